#include "solvers/joint/projection.hpp"

#include <algorithm>

#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Samples that are transformed together, and lines that are.
constexpr std::size_t kBatchSamples = 1 << 15, kBatchLines = 16;

/// Rises from 0 at t = 0 to 1 at t = 1, with four derivatives that vanish at both.
double smooth_step(double t) {
    return t * square(t * t) * (126 + t * (-420 + t * (540 + t * (-315 + t * 70))));
}

/// Evaluates the remainder at the middles of the cells of a fine grid, a row at a time.
class Sampler {
  public:
    Sampler(const Frame& frame, const Plan& plan, const Claim& claim, const Portfolio& portfolio)
        : claim_(claim),
          portfolio_(portfolio),
          assets_(frame.assets),
          size_(plan.samples),
          outer_(square(plan.axes.half_width)),
          inner_(square(plan.axes.half_width - kFade)),
          discount_(frame.market().discount(frame.market().steps)) {
        const Point centre = frame.centre(frame.market().steps);
        for (std::size_t i = 0; i < size_; ++i) {
            const double y = plan.axes.half_width * ((2.0 * i + 1) / size_ - 1);
            squares_.push_back(y * y);
            for (int axis = 0; axis < assets_; ++axis) {
                Point growth{};
                for (int a = 0; a < assets_; ++a)
                    growth[a] =
                        std::exp(plan.axes.colour[a][axis] * y + (axis == 0 ? centre[a] : 0));
                growth_[axis].push_back(growth);
            }
        }
    }

    /// Fills `count` rows from row `first` on. `squared` may be null.
    void fill(std::size_t first, std::size_t count, double* values, double* squared) {
        const int d = assets_;
        prices_.resize(count * size_ * d);
        places_.clear();
        fades_.clear();
        double* price = prices_.data();
        for (std::size_t row = 0; row < count; ++row) {
            const std::size_t i = (first + row) / size_, j = (first + row) % size_;
            const double across = (d == 3 ? squares_[i] : 0) + squares_[j];
            Point base = growth_[d - 2][j];
            for (int a = 0; a < d && d == 3; ++a) base[a] *= growth_[0][i][a];
            for (std::size_t k = 0; k < size_; ++k) {
                const double distance = across + squares_[k];
                if (distance >= outer_) continue;
                for (int a = 0; a < d; ++a) *price++ = base[a] * growth_[d - 1][k][a];
                places_.push_back(row * size_ + k);
                fades_.push_back(
                    distance <= inner_ ? 1 : smooth_step((outer_ - distance) / (outer_ - inner_)));
            }
        }
        std::fill_n(values, count * size_, 0.0);
        if (squared) std::fill_n(squared, count * size_, 0.0);
        if (places_.empty()) return;
        payoffs_.resize(places_.size());
        claim_.evaluate(places_.size(), d, prices_.data(), payoffs_.data());
        for (std::size_t i = 0; i < places_.size(); ++i) {
            double linear = portfolio_.cash;
            for (int a = 0; a < d; ++a) linear += portfolio_.shares[a] * prices_[i * d + a];
            const double value = (payoffs_[i] - linear) * discount_ * fades_[i];
            values[places_[i]] = value;
            if (squared) squared[places_[i]] = value * value;
        }
    }

  private:
    const Claim& claim_;
    Portfolio portfolio_;
    int assets_;
    std::size_t size_;
    double outer_, inner_, discount_;
    std::vector<Point> growth_[kMostAxes];  // [axis][node]: its factor in the prices
    std::vector<double> squares_, prices_, fades_, payoffs_;
    std::vector<std::size_t> places_;
};

/// The low modes of a fine grid that is never held whole. It comes in slabs across the first axis.
class PrunedTransform {
  public:
    PrunedTransform(const Modes& fine, const Modes& modes)
        : fine_(fine),
          modes_(modes),
          lines_(modes.count() / modes.size),
          slabs_(lines_ * fine.size) {}

    void add(std::size_t first, std::size_t count, const double* values) {
        const std::size_t each = fine_.count() / fine_.size;
        scratch_.resize(count * each);
        forward_fft(std::vector<std::size_t>(fine_.axes - 1, fine_.size), count, values,
                    scratch_.data());
        for (std::size_t slab = 0; slab < count; ++slab)
            for (std::size_t row = 0; row < lines_ / modes_.columns(); ++row)
                std::copy_n(scratch_.data() + slab * each + fine_.start(modes_.waves(row)),
                            modes_.columns(),
                            slabs_.data() + (first + slab) * lines_ + row * modes_.columns());
    }

    Spectrum finish() const {
        // The first sample lies half a cell inside the box's corner, not at the origin.
        Spectrum phase(modes_.size), result(modes_.count());
        for (int i = 0; i < modes_.size; ++i)
            if (2 * i != modes_.size)
                phase[i] =
                    std::polar(1.0 / fine_.size, kPi * modes_.wave(i) * (1 - 1.0 / fine_.size));
        const std::size_t tasks = (lines_ + kBatchLines - 1) / kBatchLines;
        parallel_for(tasks, 2e-8 * static_cast<double>(slabs_.size()), [&](std::size_t task) {
            const std::size_t first = task * kBatchLines;
            transform_lines(first, std::min(kBatchLines, lines_ - first), phase, result);
        });
        return result;
    }

  private:
    /// Along the first axis, with real and imaginary parts as two real transforms.
    void transform_lines(std::size_t first, std::size_t count, const Spectrum& phase,
                         Spectrum& result) const {
        const std::size_t size = fine_.size, columns = fine_.columns();
        std::vector<double> parts(2 * count * size);
        for (std::size_t slab = 0; slab < size; ++slab) {
            for (std::size_t line = 0; line < count; ++line) {
                const Complex c = slabs_[slab * lines_ + first + line];
                parts[2 * line * size + slab] = c.real();
                parts[(2 * line + 1) * size + slab] = c.imag();
            }
        }
        Spectrum spectra(2 * count * columns);
        forward_fft({size}, 2 * count, parts.data(), spectra.data());
        for (std::size_t line = 0; line < count; ++line) {
            const std::size_t at = first + line;
            const Complex across = phase[at % modes_.columns()] *
                                   (modes_.axes == 3 ? phase[at / modes_.columns()] : 1);
            for (int i = 0; i < modes_.size; ++i) {
                const int wave = modes_.wave(i);
                Complex re = spectra[2 * line * columns + std::abs(wave)];
                Complex im = spectra[(2 * line + 1) * columns + std::abs(wave)];
                if (wave < 0) re = std::conj(re), im = std::conj(im);
                result[i * lines_ + at] = (re + Complex(0, 1) * im) * across * phase[i];
            }
        }
    }

    Modes fine_, modes_;
    std::size_t lines_;
    Spectrum slabs_, scratch_;
};

}  // namespace

Projection::Projection(const Frame& frame, const Plan& plan, const Claim& claim,
                       const Portfolio& portfolio, bool with_square) {
    const Modes fine{frame.assets, plan.samples}, modes{frame.assets, plan.largest()};
    const std::size_t slabs = fine.size, rows = fine.rows() / slabs, each = fine.nodes() / slabs;
    const std::size_t batch = std::max<std::size_t>(1, kBatchSamples / each);
    Sampler sampler(frame, plan, claim, portfolio);
    PrunedTransform plain(fine, modes);
    std::optional<PrunedTransform> second;
    if (with_square) second.emplace(fine, modes);
    std::vector<double> values(batch * each), squared(with_square ? values.size() : 0);
    for (std::size_t first = 0; first < slabs; first += batch) {
        poll();
        const std::size_t count = std::min(batch, slabs - first);
        sampler.fill(first * rows, count * rows, values.data(), second ? squared.data() : nullptr);
        plain.add(first, count, values.data());
        if (second) second->add(first, count, squared.data());
    }
    payoff = plain.finish();
    if (second) square = second->finish();
}

}  // namespace quadhedge::detail::joint
