#include "solvers/monte_carlo_grid/transitions.hpp"

#include <map>
#include <unordered_map>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::grid {
namespace {

constexpr std::size_t kChunk = 8192;
/// Two offsets of this size and a state fit in one key.
constexpr std::int64_t kFarthest = 1 << 24;
/// A cell with its links and the nodes of their maps.
constexpr double kBytesPerCell = 500;
/// A variance below this share of the squared mean is mostly the rounding of the sums.
constexpr double kLeastVariance = 1e-9;
constexpr const char* kRiskless =
    "over the draws of MonteCarloGrid some holding has next to no risk, so the hedge is not "
    "defined: raise draws, or use Convolution";

/// The draws between four nodes: two columns, by two rows or two variances.
struct Cell {
    int state, row, column;
    Sums corners[2][2];
};

/// Gathers the draws from one state.
class Collector {
  public:
    explicit Collector(const Lattice& lattice)
        : lattice_(lattice), moments_(lattice.states(), Moments::Zero()) {}

    void add(const double* log_returns, double truth) {
        const int d = static_cast<int>(lattice_.prices.size());
        Sums x{1};
        for (int a = 0; a < d; ++a) x[1 + a] = std::expm1(log_returns[a]);
        ++draws_;
        const Place column = offset(lattice_.prices.back(), log_returns[d - 1]);
        const Place row = d > 1 ? offset(lattice_.prices[0], log_returns[0]) : Place{};
        const Place state = lattice_.variances ? lattice_.variances->confine(std::log(truth))
                                               : Place{static_cast<int>(truth), 0};

        const std::int64_t key = ((state.index * 2 * kFarthest) + row.index) * 2 * kFarthest;
        Cell& cell = cells_[key + column.index];
        cell.state = state.index, cell.row = row.index, cell.column = column.index;
        const double across = d > 1 ? row.share : state.share;
        for (int u = 0; u < 2; ++u) {
            for (int v = 0; v < 2; ++v) {
                const double w = (u ? across : 1 - across) * (v ? column.share : 1 - column.share);
                for (std::size_t c = 0; c < x.size(); ++c) cell.corners[u][v][c] += w * x[c];
            }
        }
        const Eigen::Vector3d vector(x.data());
        const Moments outer = vector * vector.transpose();
        moments_[state.index] += (1 - state.share) * outer;
        if (lattice_.variances) moments_[state.index + 1] += state.share * outer;
    }

    std::size_t cells() const { return cells_.size(); }

    std::vector<Link> links() const {
        std::map<std::array<int, 3>, Sums> nodes;
        const bool by_row = lattice_.prices.size() > 1;
        for (const auto& [key, cell] : cells_) {
            for (int u = 0; u < 2; ++u) {
                for (int v = 0; v < 2; ++v) {
                    if (cell.corners[u][v][0] == 0) continue;
                    Sums& sums = nodes[{cell.state + (by_row ? 0 : u), cell.row + (by_row ? u : 0),
                                        cell.column + v}];
                    for (std::size_t c = 0; c < sums.size(); ++c)
                        sums[c] += cell.corners[u][v][c] / draws_;
                }
            }
        }
        std::vector<Link> result;
        for (const auto& [at, sums] : nodes) result.push_back({at[0], at[1], at[2], sums});
        return result;
    }

    std::vector<Moments> moments() const {
        std::vector<Moments> means = moments_;
        for (Moments& next : means) next /= draws_;
        return means;
    }

  private:
    static Place offset(const Axis& axis, double log_return) {
        const double places = std::floor(log_return / axis.step);
        if (!(std::abs(places) < kFarthest - 1))
            fail("a draw moves the price by ", roughly(std::abs(places)),
                 " grid points in one step: widen price_range or lower price_points");
        return {static_cast<int>(places), axis.share(log_return - places * axis.step)};
    }

    const Lattice& lattice_;
    double draws_ = 0;
    std::vector<Moments> moments_;
    std::unordered_map<std::int64_t, Cell> cells_;
};

}  // namespace

Transitions::Transitions(const Problem& problem, const Lattice& lattice, const DrawRange& sample)
    : links(lattice.states()), moments(lattice.states()) {
    const Timeline& timeline = problem.timeline;
    const double states = lattice.states(), count = static_cast<double>(sample.count);
    // A chunk has its draws' normals, returns, totals and truths. Cells are counted as they come.
    const ThreadBudget threads(timeline.memory_budget / 4,
                               8.0 * kChunk * (3 * timeline.assets + 1));
    parallel_for(links.size(), 1e-7 * states * count, [&](std::size_t state) {
        const double index = static_cast<double>(state);
        Collector collector(lattice);
        std::vector<double> truth, returns, totals;
        for (std::size_t done = 0; done < sample.count; done += kChunk) {
            Draws draws{sample.seed, sample.first + done, std::min(kChunk, sample.count - done), 0};
            truth.assign(draws.count, lattice.variances ? lattice.variances->node(index) : index);
            totals.assign(draws.count * timeline.assets, 0.0);
            returns.resize(totals.size());
            for (int move = 0; move < timeline.moves; ++move, ++draws.move) {
                poll();
                problem.dynamics->advance(draws, timeline.dt, truth.data(), returns.data());
                for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += returns[i];
            }
            for (std::size_t i = 0; i < draws.count; ++i)
                collector.add(&totals[i * timeline.assets], truth[i]);
            require_memory(kBytesPerCell * static_cast<double>(collector.cells()) * states,
                           timeline.memory_budget, "gathering the draws on the grid",
                           "lower price_points or draws");
        }
        links[state] = collector.links();
        moments[state] = collector.moments();
    });
    for (const auto& from : links) {
        for (const Link& link : from) {
            row_reach = std::max(row_reach, std::abs(link.row));
            column_reach = std::max(column_reach, std::abs(link.column));
        }
    }
}

StepWeights Transitions::weights(const Problem& problem) const {
    const int d = problem.timeline.assets;
    const auto average = [&](const double* next_gamma, std::vector<WeightedReturns>& returns) {
        poll();
        for (std::size_t state = 0; state < moments.size(); ++state) {
            Moments total = Moments::Zero();
            for (std::size_t j = 0; j < moments.size(); ++j)
                total += next_gamma[j] * moments[state][j];
            WeightedReturns& own = returns[state];
            total /= own.mass = total(0, 0);
            own.mean = total.col(0).segment(1, d);
            total -= Moments(total.col(0) * total.row(0));
            own.covariance = total.block(1, 1, d, d);
            for (int a = 0; a < d; ++a)
                if (!(total(a + 1, a + 1) > kLeastVariance * square(own.mean[a]))) fail(kRiskless);
        }
    };
    return {problem, static_cast<int>(moments.size()), average, kRiskless};
}

std::size_t Transitions::link_count() const {
    std::size_t count = 0;
    for (const auto& from : links) count += from.size();
    return count;
}

}  // namespace quadhedge::detail::grid
