// The backward recursions.
#include "solvers/monte_carlo_grid/scheme.hpp"

#include "models/linear_part.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::grid {
namespace {

/// Columns summed together, few enough for their sums to stay in registers.
constexpr int kBlock = 8;
constexpr int kColumnsPerTask = 32 * kBlock;
constexpr double kSecondsPerTerm = 5e-10;

using Pair = std::array<double, kMostAssets>;

/// A step's discounted returns are ξ = gain x + drift, where x are the simple returns.
struct Carry {
    Carry(const Timeline& timeline, int step) {
        for (int a = 0; a < timeline.assets; ++a) {
            gain[a] = std::exp(timeline.moves * timeline.shift(step, a));
            drift[a] = std::expm1(timeline.moves * timeline.shift(step, a));
        }
    }

    Pair gain{}, drift{};
};

/// A link from one state, ready for one step.
struct Addend {
    std::ptrdiff_t offset;
    double chance;  // E[w]
    double weight;  // E[w] γ'
    Pair returns;
};

/// Calls `work(state, row, first column, end column)` on pieces that tile the lattice.
void for_pieces(const Lattice& lattice, std::size_t links,
                const std::function<void(int, int, int, int)>& work) {
    const int columns = lattice.columns(), rows = lattice.rows();
    const std::size_t pieces = (columns + kColumnsPerTask - 1) / kColumnsPerTask;
    const double seconds = kSecondsPerTerm * static_cast<double>(links * lattice.nodes());
    parallel_for(pieces * rows * lattice.states(), seconds, [&](std::size_t task) {
        const int first = static_cast<int>(task % pieces) * kColumnsPerTask;
        const std::size_t line = task / pieces;
        work(static_cast<int>(line / rows), static_cast<int>(line % rows), first,
             std::min(columns, first + kColumnsPerTask));
    });
}

/// E[γ' C'], then E[γ' x C'] for each asset, at a block of columns. The sums are written
/// kColumnsPerTask apart.
template <int Assets>
void average(const std::vector<Addend>& terms, const double* values, double* out) {
    double sums[1 + Assets][kBlock] = {};
    for (const Addend& term : terms) {
        const double* next = values + term.offset;
        for (int c = 0; c <= Assets; ++c) {
            const double factor = c == 0 ? term.weight : term.returns[c - 1];
#if defined(_OPENMP) && _OPENMP >= 201307  // MSVC has OpenMP 2.0, which lacks simd
#pragma omp simd
#endif
            for (int i = 0; i < kBlock; ++i) sums[c][i] += factor * next[i];
        }
    }
    for (int c = 0; c <= Assets; ++c) std::copy_n(sums[c], kBlock, out + c * kColumnsPerTask);
}

}  // namespace

/// The first entry of each node of a table, continued as far beyond the grid as any draw goes.
class Scheme::Padded {
  public:
    /// Values continue along a line. Errors, which are not `linear`, stay as they are at the edge.
    Padded(const Scheme& scheme, const Table& table, std::size_t width, bool linear)
        : top_(scheme.transitions_.row_reach),
          left_(scheme.transitions_.column_reach),
          row_size_(scheme.lattice_.columns() + 2 * left_ + kBlock),
          state_size_((scheme.lattice_.rows() + 2 * top_) * row_size_) {
        const Lattice& lattice = scheme.lattice_;
        const int rows = lattice.rows(), columns = lattice.columns();
        require_memory(16.0 * static_cast<double>(state_size_) * lattice.states(),
                       scheme.problem_->timeline.memory_budget,
                       "following the draws beyond the grid",
                       "widen price_range or lower price_points");
        data_.resize(state_size_ * lattice.states());
        const Margin sides(lattice.prices.back(), left_, linear),
            ends(lattice.prices[0], top_, linear);
        const double* source = table.data();
        for (int state = 0; state < lattice.states(); ++state) {
            for (int row = 0; row < rows; ++row) {
                double* line = &data_[index(state, row, 0)];
                for (int i = 0; i < columns; ++i, source += width) line[i] = *source;
                sides.extend(line, columns, 1);
            }
            for (std::ptrdiff_t i = -left_; top_ > 0 && i < columns + left_; ++i)
                ends.extend(&data_[index(state, 0, 0) + i], rows, row_size_);
        }
    }

    /// Links are offsets from here.
    const double* at(int row, int column) const { return &data_[index(0, row, column)]; }
    std::ptrdiff_t offset(const Link& link) const {
        return link.state * state_size_ + link.row * row_size_ + link.column;
    }

  private:
    /// The distances of the nodes beyond an axis, in units of its first or its last gap.
    struct Margin {
        Margin(const Axis& axis, std::ptrdiff_t reach, bool linear) : below(reach), above(reach) {
            for (std::ptrdiff_t i = 0; linear && i < reach; ++i) {
                below[i] = axis.share(-axis.step * static_cast<double>(i + 1));
                above[i] = axis.share(axis.step * static_cast<double>(i + 2)) - 1;
            }
        }

        void extend(double* first, int count, std::ptrdiff_t stride) const {
            double* last = first + (count - 1) * stride;
            const double start = first[stride] - *first, end = *last - last[-stride];
            for (std::size_t i = 0; i < below.size(); ++i) {
                const std::ptrdiff_t away = static_cast<std::ptrdiff_t>(i + 1) * stride;
                first[-away] = *first + below[i] * start;
                last[away] = *last + above[i] * end;
            }
        }

        std::vector<double> below, above;
    };

    std::ptrdiff_t index(int state, int row, int column) const {
        return state * state_size_ + (row + top_) * row_size_ + column + left_;
    }

    std::ptrdiff_t top_, left_, row_size_, state_size_;
    std::vector<double> data_;
};

Scheme::Scheme(std::shared_ptr<const Problem> problem, Lattice lattice, const DrawRange& sample)
    : problem_(std::move(problem)),
      lattice_(std::move(lattice)),
      transitions_(*problem_, lattice_, sample),
      weights_(transitions_.weights(*problem_)),
      width_(1 + problem_->timeline.assets) {}

// A node takes the mean over its cell, so that a jump counts wherever in the cell it falls. The
// points are symmetric in the price, which leaves a linear payoff as it is.
Table Scheme::payoff(const Claim& claim) const {
    const int d = problem_->timeline.assets, parts = d > 1 ? 4 : 16, points = 16;
    const std::size_t nodes = lattice_.nodes(), columns = lattice_.columns();
    std::vector<double> prices(nodes * d), values(nodes);
    Table table(nodes * width_ * lattice_.states());
    for (int point = 0; point < points; ++point) {
        poll();
        for (int a = 0; a < d; ++a) {
            const Axis& axis = lattice_.prices[a];
            const double side = ((a == 0 ? point % parts : point / parts) + 0.5) / parts - 0.5;
            const double factor =
                std::exp(problem_->timeline.carried(problem_->timeline.steps, a)) *
                (1 + side * std::tanh(axis.step));
            std::vector<double> along(axis.count);
            for (int i = 0; i < axis.count; ++i) along[i] = factor * axis.node(i);
            for (std::size_t n = 0; n < nodes; ++n)
                prices[n * d + a] = along[a == d - 1 ? n % columns : n / columns];
        }
        claim.evaluate(nodes, d, prices.data(), values.data());
        for (std::size_t n = 0; n < nodes; ++n) table[n * width_] += values[n] / points;
    }
    for (std::size_t i = nodes * width_; i < table.size(); ++i)
        table[i] = table[i - nodes * width_];
    return table;
}

Table Scheme::step_back(int step, const Table& later) const {
    const Timeline& timeline = problem_->timeline;
    const double discount = cash_needed(timeline, step, step + 1);
    const Carry carry(timeline, step);
    const Padded values(*this, later, width_, true);
    std::vector<std::vector<Addend>> terms(lattice_.states());
    for (std::size_t state = 0; state < terms.size(); ++state) {
        terms[state].reserve(transitions_.links[state].size());
        for (const Link& link : transitions_.links[state]) {
            const double factor = discount * weights_.next_gamma(step, link.state);
            terms[state].push_back({values.offset(link), link.sums[0], factor * link.sums[0],
                                    Pair{factor * link.sums[1], factor * link.sums[2]}});
        }
    }
    Table table(later.size());
    for_pieces(lattice_, transitions_.link_count(), [&](int state, int row, int first, int end) {
        double sums[1 + kMostAssets][kColumnsPerTask];
        for (int column = first; column < end; column += kBlock)
            (timeline.assets > 1 ? average<2> : average<1>)(terms[state], values.at(row, column),
                                                            &sums[0][0] + column - first);
        double* const runs[] = {sums[0], sums[1], sums[2]};
        (timeline.assets > 1 ? regress<2> : regress<1>)(weights_.at(step, state), carry.gain.data(),
                                                        carry.drift.data(), end - first, runs);
        double* out = &table[lattice_.index(state, row, first) * width_];
        for (int i = 0; i < end - first; ++i)
            for (std::size_t c = 0; c < width_; ++c) *out++ = sums[c][i];
    });
    return table;
}

std::vector<Table> Scheme::tables(const Claim& claim) const {
    const int steps = problem_->timeline.steps;
    std::vector<Table> result(steps);
    result.back() = step_back(steps - 1, payoff(claim));
    for (int k = steps - 2; k >= 0; --k) result[k] = step_back(k, result[k + 1]);
    return result;
}

double Scheme::price(const Claim& claim) const {
    Table table = payoff(claim);
    for (int k = problem_->timeline.steps - 1; k >= 0; --k) table = step_back(k, table);
    return value_now(table);
}

double Scheme::value_now(const Table& first) const {
    const Timeline& timeline = problem_->timeline;
    double value = 0;
    evaluate(first, {0, 1, timeline.spot.data(), timeline.state.data(), 0}, {&value});
    return value;
}

// e = E[e' + γ' (C' − C − money held × ξ)²]. The square is taken at the nodes, with the returns
// that lead exactly to them: nothing cancels, and a linear payoff has no error.
Table Scheme::errors_back(int step, const Table& now, const Table& later,
                          const Table& errors) const {
    const Timeline& timeline = problem_->timeline;
    const double discount = cash_needed(timeline, step, step + 1);
    const double scale = std::exp(weights_.log_scale(step) + 2 * timeline.log_discount[step]);
    const Carry carry(timeline, step);
    const Padded values(*this, later, width_, true), ahead(*this, errors, 1, false);
    std::vector<std::vector<Addend>> terms(lattice_.states());
    for (std::size_t state = 0; state < terms.size(); ++state) {
        for (const Link& link : transitions_.links[state]) {
            Pair xi{std::expm1(link.row * lattice_.prices[0].step)};
            xi[timeline.assets - 1] = std::expm1(link.column * lattice_.prices.back().step);
            for (int a = 0; a < kMostAssets; ++a) xi[a] = carry.gain[a] * xi[a] + carry.drift[a];
            terms[state].push_back({values.offset(link), link.sums[0],
                                    scale * link.sums[0] * weights_.next_gamma(step, link.state),
                                    xi});
        }
    }
    Table result(errors.size());
    for_pieces(lattice_, transitions_.link_count(), [&](int state, int row, int first, int end) {
        const std::size_t start = lattice_.index(state, row, first);
        const int count = end - first;
        double value[kColumnsPerTask], held[kMostAssets][kColumnsPerTask],
            sum[kColumnsPerTask] = {};
        for (int i = 0; i < count; ++i) {
            const double* entries = &now[(start + i) * width_];
            value[i] = entries[0], held[0][i] = entries[1];
            held[1][i] = timeline.assets > 1 ? entries[2] : 0;
        }
        for (const Addend term : terms[state]) {
            const double* next = values.at(row, first) + term.offset;
            const double* error = ahead.at(row, first) + term.offset;
            for (int i = 0; i < count; ++i) {
                const double miss = discount * next[i] - value[i] - held[0][i] * term.returns[0] -
                                    held[1][i] * term.returns[1];
                sum[i] += term.chance * error[i] + term.weight * miss * miss;
            }
        }
        std::copy_n(sum, count, &result[start]);
    });
    return result;
}

double Scheme::mean_square(const Claim& claim, const std::vector<Table>& tables) const {
    const Timeline& timeline = problem_->timeline;
    const Table last = payoff(claim);
    Table errors(last.size() / width_);
    for (int k = timeline.steps - 1; k >= 0; --k)
        errors = errors_back(k, tables[k], k + 1 < timeline.steps ? tables[k + 1] : last, errors);

    Place places[kMostAssets];
    locate(0, timeline.spot.data(), places);
    const Mixture mix = mixture(timeline.state.data());
    double own_errors[max_regimes], values[max_regimes] = {};
    for (int i = 0; i < mix.count; ++i) {
        own_errors[i] = interpolate(errors, 1, mix.first + i, places)[0];
        // A variance is known when the capital is set, so its two nodes' values leave no gap.
        if (!lattice_.variances) values[i] = interpolate(tables[0], width_, i, places)[0];
    }
    return StateMix(weights_, 0, mix.shares, mix.first, mix.count).mean_square(own_errors, values);
}

}  // namespace quadhedge::detail::grid
