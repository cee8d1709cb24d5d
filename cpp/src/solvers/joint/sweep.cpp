#include "solvers/joint/sweep.hpp"

#include <algorithm>

#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

constexpr std::size_t kRowsPerTask = 16;

Spectrum for_each_regime(const Spectrum& spectrum, int regimes) {
    Spectrum repeated;
    repeated.reserve(spectrum.size() * regimes);
    for (const Complex& c : spectrum) repeated.insert(repeated.end(), regimes, c);
    return repeated;
}

}  // namespace

Step::Step(const Frame& frame, int step) : frame_(frame), step_(step) {
    for (int a = 0; a < frame.assets; ++a)
        carry_[a] = std::exp(frame.market().moves * frame.market().shift(step, a));
}

void Step::expect(const Complex* factors, int asset, Complex* values) {
    const int n = frame_.regimes, moves = frame_.market().moves, stride = frame_.assets + 1;
    const double* chances = frame_.weights.model().transition().data.data();
    for (int move = 0; move < moves; ++move) {
        for (int j = 0; j < n; ++j) moved_[j] = factors[j * stride + asset + 1] * values[j];
        for (int i = 0; i < n; ++i) {
            Complex sum = 0;
            for (int j = 0; j < n; ++j) sum += chances[i * n + j] * moved_[j];
            // Subnormal numbers are slow.
            values[i] = std::abs(sum.real()) + std::abs(sum.imag()) < 1e-250 ? 0 : sum;
        }
    }
}

const Complex* Step::fields(const Complex* factors, const Complex* next) {
    const RegimeWeights& weights = frame_.weights;
    const int n = frame_.regimes, d = frame_.assets;
    for (int asset = -1; asset < d; ++asset) {
        for (int j = 0; j < n; ++j) sums_[asset + 1][j] = weights.next_gamma(step_, j) * next[j];
        expect(factors, asset, sums_[asset + 1]);
    }
    for (int i = 0; i < n; ++i) {
        const double *rho = weights.rho(step_, i), *inverse = weights.b_inverse(step_, i);
        Complex value = sums_[0][i], gains[kMostAxes];  // E[γ' ξ C']
        for (int a = 0; a < d; ++a) {
            gains[a] = carry_[a] * sums_[a + 1][i] - sums_[0][i];
            value -= rho[a] * gains[a];
        }
        fields_[i * (d + 1)] = value *= 1 / weights.gamma(step_, i);
        for (int a = 0; a < d; ++a) {
            Complex held = -rho[a] * value;
            for (int c = 0; c < d; ++c) held += inverse[a * d + c] * gains[c];
            fields_[i * (d + 1) + a + 1] = held;
        }
    }
    return fields_;
}

Sweep::Sweep(const Frame& frame, const Transfer& transfer, const Spectrum& payoff,
             const Spectrum& square)
    : frame_(frame),
      transfer_(transfer),
      modes_(transfer.modes),
      value_(for_each_regime(payoff, frame.regimes)),
      moment_(for_each_regime(square, frame.regimes)) {}

std::vector<Spectrum> Sweep::back(int step, int kept, const Modes& shown) {
    const int n = frame_.regimes, per_regime = frame_.assets + 1;
    const std::size_t stride = factors_per_mode(frame_);
    const Modes modes{modes_.axes, kept};
    if (kept < modes_.size) {
        for (Spectrum* spectrum : {&value_, &moment_}) {
            if (spectrum->empty()) continue;
            Spectrum fewer(modes.count() * n);
            for_shared_modes(modes_, modes, std::vector<double>(kept / 2),
                             [&](std::size_t from, std::size_t to, double) {
                                 std::copy_n(spectrum->data() + from * n, n, fewer.data() + to * n);
                             });
            *spectrum = std::move(fewer);
        }
        modes_ = modes;
    }
    std::vector<Spectrum> out(shown.size > 0 ? stride : 0);
    for (Spectrum& field : out) field.resize(shown.count());
    const auto sweep_row = [&](Step& recursion, Modes::Waves w) {
        const Complex* factors = transfer_.factors.data() + transfer_.modes.start(w) * stride;
        const std::size_t first = modes.start(w), first_shown = shown.has(w) ? shown.start(w) : 0;
        const int columns_shown = shown.has(w) ? shown.size / 2 : 0;
        for (int k = 0; k < kept / 2; ++k, factors += stride) {
            Complex* value = value_.data() + (first + k) * n;
            const Complex* fields = recursion.fields(factors, value);
            for (int i = 0; i < n; ++i) value[i] = fields[i * per_regime];
            for (std::size_t f = 0; f < stride && k < columns_shown; ++f)
                out[f][first_shown + k] = fields[f];
            if (!moment_.empty()) recursion.expect(factors, -1, moment_.data() + (first + k) * n);
        }
    };
    const std::size_t tasks = (modes.rows() + kRowsPerTask - 1) / kRowsPerTask;
    const double work = static_cast<double>(modes.count() * stride) * frame_.market().moves;
    parallel_for(tasks, 1e-8 * work, [&](std::size_t task) {
        Step recursion(frame_, step);
        const std::size_t end = std::min(modes.rows(), (task + 1) * kRowsPerTask);
        for (std::size_t row = task * kRowsPerTask; row < end; ++row)
            if (modes.has(modes.waves(row))) sweep_row(recursion, modes.waves(row));
    });
    return out;
}

}  // namespace quadhedge::detail::joint
