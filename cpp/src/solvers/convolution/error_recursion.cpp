#include "solvers/convolution/error_recursion.hpp"

#include <map>
#include <mutex>

#include "kernels/bilinear.hpp"
#include "numerics/checks.hpp"
#include "numerics/prefetch.hpp"
#include "numerics/real_fft.hpp"
#include "numerics/threads.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {
namespace {

/// The series of one run of dates. Each run takes the transforms afresh, so more is quicker.
constexpr double kErrorRunBytes = 48e6;
/// Of series that are stored and multiplied.
constexpr double kSecondsPerErrorByte = 4e-9;

/// The `count` blocks of a series, which lie `stride` apart.
struct Strided {
    const Lanes* first;
    std::size_t stride, count;
};

/// One thread's, from one product to the next.
struct Scratch {
    std::vector<double> samples;
    const RealFft* fft = nullptr;
};

/// Multiplies real series on grids of points. Many threads may use it at once.
class Multiplier {
  public:
    /// Writes the first `kept` blocks of factor × a × b, at most those that it has, to `out`, which
    /// may overlap the series.
    void multiply(Strided a, Strided b, double factor, std::size_t kept, Lanes* out,
                  Scratch& scratch) {
        const int points =
            size_for(kLanes * std::max({a.count + b.count + kept, 2 * a.count, 2 * b.count}));
        if (!scratch.fft || scratch.fft->size() != points) scratch.fft = &transform(points);
        const RealFft& fft = *scratch.fft;
        std::vector<double>& samples = scratch.samples;
        const std::size_t size = points;
        const bool same = a.first == b.first;
        samples.resize(std::max(samples.size(), same ? size : 2 * size));
        double *const x = samples.data(), *const y = same ? x : x + size;
        fft.sum(a.first, a.stride, a.count, x);
        if (!same) fft.sum(b.first, b.stride, b.count, y);
        // The transforms count each term twice, but for the constant one.
        const double x_mean = a.first->re[0], y_mean = b.first->re[0];
        for (std::size_t m = 0; m < size; ++m) x[m] = (x[m] + x_mean) * (y[m] + y_mean);
        fft.project(x, factor / 2, out, 1, kept);
        out->re[0] /= 2;
    }

  private:
    /// One of a few an octave, since each has tables to build.
    static int size_for(std::size_t least) {
        const double step = std::ldexp(0.25, std::ilogb(static_cast<double>(least)));
        return RealFft::size_for(step * std::ceil(static_cast<double>(least) / step));
    }

    const RealFft& transform(int size) {
        const std::lock_guard<std::mutex> lock(mutex_);
        return transforms_.try_emplace(size, size).first->second;
    }

    std::mutex mutex_;
    std::map<int, RealFft> transforms_;
};

/// What one date adds to W, in a `unit`.
class Additions {
  public:
    Additions() = default;
    /// It takes the place of that date's `spectra`.
    Additions(const Discretisation& grid, const Expansion& expansion,
              const SquaredExpansion& squares, int date, double unit, Spectra& spectra,
              Multiplier& multiplier) {
        const std::vector<Lanes>& payment = expansion.paid[date];
        Scratch scratch;
        for (int i = 0; i < grid.chain().size(); ++i) {
            const Terms* terms = spectra.terms(date, i);
            const std::size_t blocks = spectra.blocks(date, i), wanted = squares.blocks[date];
            if (!payment.empty() && blocks > 0) {
                const std::size_t paid = std::min(payment.size(), blocks + wanted);
                auto& product = payments_.emplace_back(std::min(wanted, blocks + paid));
                multiplier.multiply({&terms->value, 2, blocks}, {payment.data(), 1, paid},
                                    2 * std::exp(grid.weights().log_scale(date)) / unit,
                                    product.size(), product.data(), scratch);
            }
            add_hedge(grid, squares, date, unit, terms, blocks, spectra.reuse(date, i), multiplier,
                      scratch);
        }
    }

    /// At a date without a payment. It takes the blocks from `room` on, as many as room_for() says.
    Additions(const Discretisation& grid, const SquaredExpansion& squares, int date, double unit,
              const ResampledSeries& series, Lanes* room, Multiplier& multiplier) {
        Scratch scratch;
        std::vector<Terms> buffer;
        for (int i = 0; i < grid.chain().size(); ++i, room += hedges_.back().count)
            add_hedge(grid, squares, date, unit, series.slopes(date, i, buffer),
                      series.blocks(date, i), room, multiplier, scratch);
    }

    static std::size_t room_for(const Discretisation& grid, const SquaredExpansion& squares,
                                int date, const ResampledSeries& series) {
        std::size_t blocks = 0;
        for (int i = 0; i < grid.chain().size(); ++i)
            blocks += std::min(squares.blocks[date], 2 * series.blocks(date, i));
        return blocks;
    }

    void fetch(std::size_t index) const {
        for (const Strided& hedge : hedges_)
            if (index < hedge.count) prefetch(hedge.first + index, sizeof(Lanes));
    }

    /// Adds their block number `index` to the values of `block`.
    void add_to(Block& block, std::size_t index) const {
        for (std::size_t i = 0; i < hedges_.size(); ++i)
            if (index < hedges_[i].count) block.add(static_cast<int>(i), hedges_[i].first[index]);
        for (std::size_t i = 0; i < payments_.size(); ++i)
            if (index < payments_[i].size()) block.add(static_cast<int>(i), payments_[i][index]);
    }

  private:
    /// Writes the next state's −a² / B to `out`, which may overlap its `terms`.
    void add_hedge(const Discretisation& grid, const SquaredExpansion& squares, int date,
                   double unit, const Terms* terms, std::size_t blocks, Lanes* out,
                   Multiplier& multiplier, Scratch& scratch) {
        if (hedges_.empty()) hedges_.reserve(grid.chain().size());
        const double b = grid.weights().second_moment(date)[hedges_.size()];
        const double factor = -std::exp(grid.weights().log_scale(date + 1)) / unit / b;
        const auto size = [&](std::size_t at) { return absolute_sum(terms[at].slope); };
        const std::size_t length = trimmed(blocks, size, squares.negligible * b);
        const std::size_t kept = std::min(squares.blocks[date], 2 * length);
        if (length > kShortBlocks) {
            const Strided slope{&terms->slope, 2, length};
            multiplier.multiply(slope, slope, factor, kept, out, scratch);
        } else if (length > 0) {
            bilinear_kernels().square(length, terms, factor, kept, out);
        }
        hedges_.push_back({out, 1, kept});
    }

    std::vector<Strided> hedges_;               // −a² / B, by state
    std::vector<std::vector<Lanes>> payments_;  // 2 c γ C, for the series c of the date's payment
};

/// γ C² at the start, from the `spectra` of date 0.
double hedged_square(const Discretisation& grid, const FourierBasis& basis,
                     const SeriesByDate& spectra) {
    const Start start(grid);
    const double u =
        spectra.sum(0, -basis.origin / basis.period, start.first, start.width, start.shares).first;
    return std::exp(grid.weights().log_scale(0)) * u * u / start.moments.gamma;
}

/// W − `hedged`, from the series `w` [block][state] of date 0, which is in a `unit`.
MeanSquare at_start(const Discretisation& grid, const FourierBasis& basis, double hedged,
                    const std::vector<Lanes>& w, double unit) {
    const Start start(grid);
    const std::size_t states = grid.chain().size(), terms = w.size() / states * kLanes;
    const double turns = -basis.origin / basis.period;
    double sum = 0, size = 0, tail = 0;
    for (std::size_t j = 0; j < terms; ++j) {
        Complex c;
        for (int s = 0; s < start.width; ++s) {
            const Lanes& at = w[j / kLanes * states + start.first + s];
            c += unit * start.shares[s] * Complex(at.re[j % kLanes], at.im[j % kLanes]);
        }
        const double term = (c * std::polar(1.0, 2 * kPi * turns * static_cast<double>(j))).real();
        sum += term;
        size += std::abs(c.real()) + std::abs(c.imag());
        if (4 * j >= 3 * terms) tail += term;
    }
    return {sum - hedged, rounding_share(grid.timeline()) * size, std::abs(tail)};
}

double bytes_at(const MarkovChain& chain, const Expansion& expansion,
                const SquaredExpansion& squares, int date) {
    const std::size_t product = expansion.paid[date].empty() ? 0 : squares.blocks[date];
    return static_cast<double>(product * sizeof(Lanes)) * chain.size() + expansion.bytes(date);
}

}  // namespace

std::vector<Lanes> square_of(const std::vector<Lanes>& series) {
    std::vector<Lanes> squared(2 * series.size());
    Scratch scratch;
    const Strided whole{series.data(), 1, series.size()};
    Multiplier().multiply(whole, whole, 1, squared.size(), squared.data(), scratch);
    return squared;
}

MeanSquare mean_square_error(const Discretisation& grid, const Expansion& expansion,
                             const SquaredExpansion& squares,
                             const std::optional<ResampledSeries>& resampled) {
    const MarkovChain& chain = grid.chain();
    const Weights& weights = grid.weights();
    const std::size_t states = chain.size();
    const double budget = grid.timeline().memory_budget;
    std::vector<Lanes> u, w;
    const double unit = unit_of(squares.paid);  // of w
    Multiplier multiplier;
    for (int last = expansion.dates(), first = last;; last = first) {
        double bytes = 0;
        while (first > 0 && bytes < std::min(kErrorRunBytes, budget / 4)) {
            const double more = bytes_at(chain, expansion, squares, --first);
            require_memory(3 * more, budget, "rmse", "estimate it with compare");
            bytes += more;
        }
        std::optional<Spectra> spectra;
        std::vector<std::size_t> places{0};  // in `room`, by date
        for (int k = first; k < last && resampled; ++k)
            places.push_back(places.back() + Additions::room_for(grid, squares, k, *resampled));
        const LargeArray<Lanes> room(places.back());
        if (!resampled) spectra.emplace(grid, expansion, first, last, &u);
        const double hedged = first > 0   ? 0
                              : resampled ? hedged_square(grid, expansion.basis, *resampled)
                                          : hedged_square(grid, expansion.basis, *spectra);
        std::vector<Additions> additions(last - first);
        parallel_for(last - first, kSecondsPerErrorByte / 2 * bytes, [&](std::size_t task) {
            const int k = last - 1 - static_cast<int>(task);
            additions[k - first] =
                resampled ? Additions(grid, squares, k, unit, *resampled,
                                      room.data() + places[k - first], multiplier)
                          : Additions(grid, expansion, squares, k, unit, *spectra, multiplier);
        });
        w.resize(squares.blocks[first] * states);
        const auto work = [&](Block& block, std::size_t b) {
            std::copy_n(&w[b * states], states, block.value());
            for (int k = last; k-- > first;) {
                if (b >= squares.blocks[k]) continue;
                if (b < squares.paid[k + 1].size())
                    block.add(squares.paid[k + 1][b], weights.gamma(k + 1),
                              std::exp(weights.log_scale(k + 1)) / unit);
                additions[k - first].fetch(b);
                block.keep_states(squares.limits.states(k, b));
                block.expect(grid.timeline().jump_variance(k + 1));
                additions[k - first].add_to(block, b);
            }
            std::copy_n(block.value(), states, &w[b * states]);
        };
        for_blocks(chain, grid.timeline(), 2 * expansion.basis.damping, expansion.basis.spacing(),
                   squares.blocks[first], (last - first) / 2.0, work,
                   (resampled ? Response::kRoundedMultiple : 1) * expansion.rounded_from);
        if (first == 0) return at_start(grid, expansion.basis, hedged, w, unit);
    }
}

double mean_square_seconds(const Discretisation& grid, const Expansion& expansion,
                           const SquaredExpansion& squares) {
    const auto back = [&](double steps, std::size_t blocks) {
        return series_seconds(grid.chain(), grid.timeline(), steps, expansion.basis.spacing(),
                              static_cast<double>(blocks));
    };
    double seconds = back(0, squares.blocks[0]), transforms = 0, transform = 0, step = 0;
    std::pair<std::size_t, std::size_t> counted;  // the blocks that those two are for
    for (int k = 0; k < expansion.dates(); ++k) {
        if (const std::pair blocks(expansion.most_blocks(k, k + 1), squares.blocks[k]);
            blocks != counted) {
            counted = blocks;
            transform = back(0, blocks.first) + back(0, blocks.second);
            step = back(1, blocks.first) + back(1, blocks.second) - transform;
        }
        const double bytes = bytes_at(grid.chain(), expansion, squares, k);
        seconds += step + kSecondsPerErrorByte * bytes;
        transforms += transform * std::min(bytes / kErrorRunBytes, 1.0);
    }
    return seconds + std::max(transforms, back(0, expansion.most_blocks(0, expansion.dates())));
}

}  // namespace quadhedge::detail
