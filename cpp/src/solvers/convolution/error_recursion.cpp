#include "solvers/convolution/error_recursion.hpp"

#include "kernels/bilinear.hpp"
#include "numerics/checks.hpp"
#include "numerics/fft.hpp"
#include "numerics/large_array.hpp"
#include "numerics/threads.hpp"
#include "solvers/convolution/mixture.hpp"

namespace quadhedge::detail {
namespace {

/// The series of one run of dates. Each run takes the transforms afresh, so more is quicker.
constexpr double kRunBytes = 48e6;
/// Of series that are stored and multiplied.
constexpr double kSecondsPerByte = 4e-9;
/// States that share one batch of transforms, and so the longest one's grid.
constexpr int kBatch = 8;

/// Real series on one grid of points, where they can be multiplied.
class Samples {
  public:
    /// For products of series of `first` and `second` blocks, of which `kept` blocks are wanted.
    Samples(int rows, std::size_t first, std::size_t second, std::size_t kept)
        : rows_(rows),
          kept_(std::min(kept, first + second)),
          size_(fft_size(kLanes * std::max({first + second + kept_, 2 * first, 2 * second}))),
          half_(size_ / 2 + 1),
          spectrum_(rows_ * half_),
          values_(new double[rows_ * size_]) {}

    void set(int row, std::size_t block, const Lanes& terms) {
        Complex* to = &spectrum_[row * half_ + block * kLanes];
        for (int lane = 0; lane < kLanes; ++lane)
            to[lane] = {terms.re[lane] / 2, terms.im[lane] / 2};
        if (block == 0) to[0] *= 2;
    }

    /// Multiplies each row by itself, or by the last one.
    void multiply(bool by_last) {
        inverse_fft({size_}, rows_, spectrum_.data(), values_.get());
        for (std::size_t row = 0; row < rows_; ++row) {
            const double* other = &values_[(by_last ? rows_ - 1 : row) * size_];
            for (std::size_t m = 0; m < size_; ++m) values_[row * size_ + m] *= other[m];
        }
        forward_fft({size_}, rows_, values_.get(), spectrum_.data());
        for (std::size_t row = 0; row < rows_; ++row) spectrum_[row * half_] /= 2;
    }

    /// Adds `factor` times a row's product to the blocks that lie `stride` apart from `out` on.
    void add_to(int row, double factor, Lanes* out, std::size_t stride) const {
        factor *= 2 / static_cast<double>(size_);
        for (std::size_t b = 0; b < kept_; ++b, out += stride) {
            const Complex* from = &spectrum_[row * half_ + b * kLanes];
            for (int lane = 0; lane < kLanes; ++lane) {
                out->re[lane] += factor * from[lane].real();
                out->im[lane] += factor * from[lane].imag();
            }
        }
    }

  private:
    std::size_t rows_, kept_, size_, half_;
    std::vector<Complex> spectrum_;
    std::unique_ptr<double[]> values_;
};

/// Whether a series is squared sooner term by term than on a grid, in rough processor cycles.
bool squares_directly(std::size_t blocks, std::size_t kept, int rows) {
    constexpr std::size_t kPerPair = 8, kPerBlock = 200, kPerBatch = 10000;
    kept = std::min(kept, 2 * blocks);
    return blocks <= kShortBlocks && kPerPair * kept * (4 * blocks - kept) <
                                         kPerBlock * (2 * blocks + kept) + kPerBatch / rows;
}

/// What one date adds to W, as [block][state].
class Additions {
  public:
    Additions(const Discretisation& grid, const Spectra& spectra, int date, std::size_t kept,
              Lanes* out)
        : weights_(grid.weights()),
          spectra_(spectra),
          states_(grid.chain().size()),
          date_(date),
          kept_(kept),
          out_(out) {}

    /// −a² / B. A state's last terms are dropped while they move the money held by `negligible`.
    void add_hedge(double negligible) const {
        const double scale = std::exp(weights_.log_scale(date_ + 1));
        const double* second_moment = weights_.second_moment(date_);
        for (int base = 0; base < states_; base += kBatch) {
            const int rows = std::min(kBatch, states_ - base);
            std::size_t lengths[kBatch];
            for (int r = 0; r < rows; ++r) {
                const Terms* terms = spectra_.terms(date_, base + r);
                const auto size = [&](std::size_t b) { return absolute_sum(terms[b].slope); };
                lengths[r] = trimmed(spectra_.blocks(date_, base + r), size,
                                     negligible * second_moment[base + r]);
            }
            const std::size_t longest = *std::max_element(lengths, lengths + rows);
            if (squares_directly(longest, kept_, rows)) {
                for (int r = 0, i = base; r < rows; ++r, ++i)
                    bilinear_kernels().add_square(lengths[r], spectra_.terms(date_, i),
                                                  -scale / second_moment[i], kept_, out_ + i,
                                                  states_);
                continue;
            }
            Samples slopes(rows, longest, longest, kept_);
            for (int r = 0; r < rows; ++r)
                for (std::size_t b = 0; b < lengths[r]; ++b)
                    slopes.set(r, b, spectra_.terms(date_, base + r)[b].slope);
            slopes.multiply(false);
            for (int r = 0, i = base; r < rows; ++r, ++i)
                slopes.add_to(r, -scale / second_moment[i], out_ + i, states_);
        }
    }

    /// 2 c γ C, for the series c of this date's payment.
    void add_payment(const std::vector<Lanes>& payment) const {
        for (int base = 0; base < states_ && !payment.empty(); base += kBatch) {
            const int rows = std::min(kBatch, states_ - base);
            const std::size_t longest = spectra_.blocks(date_, base);  // later states keep no more
            const std::size_t paid = std::min(payment.size(), longest + kept_);
            Samples values(rows + 1, longest, paid, kept_);
            for (int r = 0; r < rows; ++r)
                for (std::size_t b = 0; b < spectra_.blocks(date_, base + r); ++b)
                    values.set(r, b, spectra_.terms(date_, base + r)[b].value);
            for (std::size_t b = 0; b < paid; ++b) values.set(rows, b, payment[b]);
            values.multiply(true);
            for (int r = 0; r < rows; ++r)
                values.add_to(r, 2 * std::exp(weights_.log_scale(date_)), out_ + base + r, states_);
        }
    }

  private:
    const Weights& weights_;
    const Spectra& spectra_;
    int states_, date_;
    std::size_t kept_;
    Lanes* out_;
};

/// W − γ C², from the series `w` [block][state] and the `spectra` of date 0.
MeanSquare at_start(const Discretisation& grid, const FourierBasis& basis, const Spectra& spectra,
                    const std::vector<Lanes>& w) {
    const Start start(grid);
    const std::size_t states = grid.chain().size(), terms = w.size() / states * kLanes;
    const double turns = -basis.origin / basis.period;
    double sum = 0, size = 0, tail = 0;
    for (std::size_t j = 0; j < terms; ++j) {
        Complex c;
        for (int s = 0; s < start.width; ++s) {
            const Lanes& at = w[j / kLanes * states + start.first + s];
            c += start.shares[s] * Complex(at.re[j % kLanes], at.im[j % kLanes]);
        }
        const double term = (c * std::polar(1.0, 2 * kPi * turns * static_cast<double>(j))).real();
        sum += term;
        size += std::abs(c.real()) + std::abs(c.imag());
        if (4 * j >= 3 * terms) tail += term;
    }
    const double u = spectra.sum(0, turns, start.first, start.width, start.shares).first;
    const double hedged = std::exp(grid.weights().log_scale(0)) * u * u / start.moments.gamma;
    return {sum - hedged, rounding_share(grid.timeline()) * size, std::abs(tail)};
}

double bytes_at(const MarkovChain& chain, const Expansion& expansion,
                const SquaredExpansion& squares, int date) {
    return static_cast<double>(squares.blocks[date] * sizeof(Lanes)) * chain.size() +
           expansion.bytes(date);
}

}  // namespace

std::vector<Lanes> square_of(const std::vector<Lanes>& series) {
    std::vector<Lanes> squared(2 * series.size());
    Samples samples(1, series.size(), series.size(), squared.size());
    for (std::size_t b = 0; b < series.size(); ++b) samples.set(0, b, series[b]);
    samples.multiply(false);
    samples.add_to(0, 1, squared.data(), 1);
    return squared;
}

MeanSquare mean_square_error(const Discretisation& grid, const Expansion& expansion,
                             const SquaredExpansion& squares) {
    const MarkovChain& chain = grid.chain();
    const Weights& weights = grid.weights();
    const std::size_t states = chain.size();
    const double budget = grid.timeline().memory_budget;
    std::vector<Lanes> u, w;
    LargeArray<Lanes> added;  // kept from run to run, since new pages must be cleared
    std::size_t room = 0;
    for (int last = expansion.dates(), first = last;; last = first) {
        double bytes = 0;
        while (first > 0 && bytes < std::min(kRunBytes, budget / 4)) {
            const double more = bytes_at(chain, expansion, squares, --first);
            require_memory(3 * more, budget, "rmse", "estimate it with compare");
            bytes += more;
        }
        const Spectra spectra(grid, expansion, first, last, &u);
        std::vector<std::size_t> starts{0};  // of each date's additions
        for (int k = first; k < last; ++k)
            starts.push_back(starts.back() + squares.blocks[k] * states);
        if (starts.back() > room) added = {}, added = LargeArray<Lanes>(room = starts.back());
        parallel_for(last - first, kSecondsPerByte / 2 * bytes, [&](std::size_t task) {
            const int k = last - 1 - static_cast<int>(task);
            Lanes* out = &added[starts[k - first]];
            std::fill_n(out, squares.blocks[k] * states, Lanes{});
            const Additions additions(grid, spectra, k, squares.blocks[k], out);
            additions.add_hedge(squares.negligible);
            additions.add_payment(expansion.paid[k]);
        });
        w.resize(squares.blocks[first] * states);
        const auto work = [&](Block& block, std::size_t b) {
            std::copy_n(&w[b * states], states, block.value());
            for (int k = last; k-- > first;) {
                if (b >= squares.blocks[k]) continue;
                if (b < squares.paid[k + 1].size())
                    block.add(squares.paid[k + 1][b], weights.gamma(k + 1),
                              std::exp(weights.log_scale(k + 1)));
                block.expect(grid.timeline().jump_variance(k + 1));
                const Lanes* more = &added[starts[k - first] + b * states];
                for (std::size_t i = 0; i < states; ++i) add_scaled(1, more[i], block.value()[i]);
            }
            std::copy_n(block.value(), states, &w[b * states]);
        };
        for_blocks(chain, grid.timeline(), 2 * expansion.basis.damping, expansion.basis.spacing(),
                   squares.blocks[first], (last - first) / 2.0, work);
        if (first == 0) return at_start(grid, expansion.basis, spectra, w);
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
        seconds += step + kSecondsPerByte * bytes;
        transforms += transform * std::min(bytes / kRunBytes, 1.0);
    }
    return seconds + std::max(transforms, back(0, expansion.most_blocks(0, expansion.dates())));
}

}  // namespace quadhedge::detail
