// GARCH types: nodes in ln h, with the next state interpolated among them.
#include <algorithm>
#include <numeric>

#include "chains/families.hpp"
#include "chains/garch_moves.hpp"
#include "chains/quadrature_rows.hpp"
#include "chains/variance_grid.hpp"
#include "numerics/checks.hpp"
#include "numerics/lagrange.hpp"

namespace quadhedge::detail {
namespace {

/// The nodes' spacing in ln h at level 0, for this tolerance. Fits to real prices just meet it, and
/// a miss costs a second chain.
constexpr double kSpacing = 0.25, kSpacingTolerance = 3e-7;
/// Past this spacing the stencil no longer converges, however loose the tolerance.
constexpr double kWidestSpacing = 0.8;
/// Of the chain that only finds the range of the states, by linear interpolation.
constexpr double kPilotSpacing = 0.125;
/// The work of a step grows with the square of the nodes' density, so refinement ends at these.
constexpr int kMostLevels = 4, kMostNodes = 320;
/// A row ends where the innovation's transform is below this at level 0, and at the loosest.
constexpr double kFadedTransform = 1e-7, kLoosestFade = 1e-4;
/// At the latest it ends at these radians per deviation: with a density, and with residuals.
constexpr double kMostRowRadians = 36, kMostAtomicRadians = 16;
/// Queries are covered from this share of the starting or the stationary state up to this multiple.
constexpr double kLowestCovered = 1.0 / 6, kHighestCovered = 10;
/// Levels are compared at the start and at these multiples of the typical state.
constexpr double kCalmSample = 1 / 2.7, kWildSample = 3.7;
/// Nodes crowd under the cap, by VarianceGrid's factor, where the state has this chance of reaching
/// it, or where one step has so many moves that it may.
constexpr double kCrowding = 0.6, kCapChance = 1e-7;
constexpr int kLongStep = 20;
/// Of the tolerance, for an entry that is interpolated between high frequencies.
constexpr double kInterpolatedShare = 0.01;
/// Of the waves in all the rows' quadratures, which take about a point for each.
constexpr double kMostRadians = 2e6;
/// Above this deviation of one return, the quadrature misses part of the price's second moment.
constexpr double kWildestDeviation = 1.2;
/// The tolerance covers the states that have this chance at some date.
constexpr double kCoreChance = 5e-5;

class GarchChain final : public MarkovChain {
  public:
    /// A `width` of 2 interpolates linearly. `precision` is QuadratureRows::high_precision.
    GarchChain(const VarianceRecursion& model, const VarianceGrid& nodes, int width,
               const std::vector<GarchMove>& moves, const std::vector<double>& limits,
               std::pair<double, double> covered, double precision = 0)
        : nodes_(nodes),
          width_(width),
          covered_(covered),
          cap_(model.cap()),
          max_variance_(model.max_variance()),
          chances_(Matrix::Zero(nodes.size(), nodes.size())) {
        for (int i = 0; i < nodes.size(); ++i) add_node(i, moves[i], limits[i]);
        core_ = {static_cast<int>(nodes.place(covered.first)),
                 std::min(static_cast<int>(nodes.place(covered.second)) + 2, size())};
        seconds_ = rows_.seconds();
        rows_.high_precision = precision;
    }

    void transform(const Lanes& z, Entry* out) const override { rows_.transform(*this, z, out); }
    Transform along(double damping, double spacing, std::size_t blocks) const override {
        return rows_.along(*this, damping, spacing, blocks);
    }
    std::vector<double> state(int node) const override { return {nodes_.states()[node]}; }
    int width() const override { return width_; }

    std::size_t locate(std::size_t count, const double* states, int* first,
                       double* weights) const override {
        std::size_t outside = 0;
        nodes_.place(count, states, weights);
        for (std::size_t i = count; i-- > 0;) {  // backwards, since the places lie in `weights`
            outside += states[i] < covered_.first || states[i] > covered_.second;
            const double x = weights[i];
            first[i] = std::clamp(static_cast<int>(x) + 1 - width_ / 2, 0, nodes_.size() - width_);
            if (width_ == kStencil) {
                lagrange<kStencil>(x - first[i], weights + i * kStencil);
            } else {
                weights[2 * i + 1] = std::min(x - first[i], 1.0);
                weights[2 * i] = 1 - weights[2 * i + 1];
            }
        }
        return outside;
    }

    /// The highest chance of each node over the next `moves` moves, from any of the `starts`.
    std::vector<double> peak_chances(const std::vector<double>& starts, int moves) const {
        std::vector<double> now(size()), peak(size());
        for (const double h : starts) now[static_cast<int>(std::round(nodes_.place(h)))] = 1;
        for (int move = 0; move <= moves; ++move) {
            std::vector<double> next(size());
            for (int i = 0; i < size(); ++i) {
                peak[i] = std::max(peak[i], now[i]);
                const int end = now[i] > 1e-30 ? first_[i] + offset_[i + 1] - offset_[i] : 0;
                for (int j = first_[i]; j < end; ++j) next[j] += now[i] * chances_(i, j);
            }
            now.swap(next);
        }
        return peak;
    }

    /// The chance that a variance in use before maturity is the highest one.
    double chance_of_top(const Timeline& timeline) const {
        if (timeline.state[0] >= nodes_.top()) return 1;
        std::vector<double> later(size()), now(size());
        for (int move = 1; move < timeline.total_moves(); ++move, later.swap(now)) {
            for (int i = 0; i < size(); ++i) {
                now[i] = topping_[i] * (1 - later.back());
                for (int j = first_[i]; j < first_[i] + offset_[i + 1] - offset_[i]; ++j)
                    now[i] += chances_(i, j) * later[j];
            }
        }
        int first = 0;
        double weights[kStencil], chance = 0;
        locate(1, timeline.state.data(), &first, weights);
        for (int s = 0; s < width_; ++s) chance += weights[s] * later[first + s];
        return std::clamp(chance, 0.0, 1.0);
    }

    void describe(const Timeline& timeline, Diagnostics& diagnostics) const override {
        const double chance = chance_of_top(timeline);
        diagnostics.state_range = covered_;
        diagnostics.max_variance = max_variance_;
        diagnostics.cap_probability = chance;
        if (nodes_.top() < cap_ && chance > *diagnostics.tolerance)
            diagnostics.warnings.push_back(text(
                "the state passes ", roughly(nodes_.top()), " with probability ", roughly(chance),
                ", and is capped there, which moves the price: lower max_variance"));
    }

  private:
    void add_node(int i, const GarchMove& move, double limit) {
        std::vector<int> first(move.y.size());
        std::vector<double> weights(move.y.size() * width_);
        locate(first.size(), move.next.data(), first.data(), weights.data());
        const auto [column, count] = rows_.add(move.y, move.probability, first, weights, width_);
        add_row(column, count, limit);
        topping_.push_back(0);
        for (std::size_t q = 0; q < first.size(); ++q) {
            if (move.next[q] >= nodes_.top()) topping_.back() += move.probability[q];
            for (int s = 0; s < width_; ++s)
                chances_(i, first[q] + s) += move.probability[q] * weights[q * width_ + s];
        }
    }

    VarianceGrid nodes_;
    int width_;
    std::pair<double, double> covered_;
    double cap_, max_variance_;
    Matrix chances_;               // T(0)
    std::vector<double> topping_;  // the chance of reaching the top in one move
    QuadratureRows rows_;
};

class GarchChainFamily final : public ChainFamily {
  public:
    GarchChainFamily(const Problem& problem, const VarianceRecursion& model, double tolerance)
        : model_(model), tolerance_(tolerance) {
        const Timeline& timeline = problem.timeline;
        const double start = timeline.state[0];
        wild = true;
        find_top(start);
        find_range(timeline);
        const std::vector<GarchMove> ends = rough_moves(model_, {low_, typical_, top_});
        finest = ends[0].deviation();
        spread = ends[1].deviation() * std::sqrt(timeline.total_moves());
        if (!(finest > 1e-12))
            fail("the return's deviation is ", finest, " at the state ", low_,
                 ": give a model and a state whose volatility is above zero");
        // The layer under the cap is about half as thick as one move of ln h there.
        layer_ = 0;
        for (std::size_t q = 0; q < ends[2].next.size(); ++q)
            layer_ += ends[2].probability[q] * std::abs(std::log(ends[2].next[q] / top_));
        layer_ = std::clamp(layer_ / 2, 0.005, 0.5);
        samples = {{start},
                   {std::max(typical_ * kCalmSample, covered_.first)},
                   {std::min(typical_ * kWildSample, covered_.second)}};
    }

    std::shared_ptr<const MarkovChain> at_level(int level) const override {
        const double scale = std::pow(kChainRefinement, level) *
                             std::pow(kSpacingTolerance / tolerance_, 1.0 / kStencil);
        const VarianceGrid nodes(low_, top_, std::min(kSpacing / scale, kWidestSpacing), crowding_,
                                 layer_);
        if (level > kMostLevels || (level > 0 && nodes.size() > kMostNodes)) return nullptr;
        // A row ends at the frequency that both this return and the calmest next one damp away.
        const double most =
            (model_.innovations().discrete() ? kMostAtomicRadians : kMostRowRadians) *
            std::sqrt(scale);
        const double fading = fading_frequency(
            model_.innovations(),
            std::min(kFadedTransform / std::pow(scale, kStencil), kLoosestFade), most);
        const std::vector<double> states = nodes.states();
        const std::vector<GarchMove> rough = rough_moves(model_, states);
        std::vector<double> calmest, limits, frequencies;
        for (const GarchMove& move : rough)
            calmest.push_back(
                std::clamp(*std::min_element(move.next.begin(), move.next.end()), low_, top_));
        const std::vector<GarchMove> after = rough_moves(model_, calmest);
        for (std::size_t i = 0; i < states.size(); ++i) {
            const double now = rough[i].deviation();
            limits.push_back(std::min(most / now, fading / std::min(now, after[i].deviation())));
            frequencies.push_back(std::min(limits[i] * rough[i].steepness(), 4 * most));
        }
        const auto [lowest, highest] = model_.innovations().range();
        const double radians =
            (highest - lowest) * std::accumulate(frequencies.begin(), frequencies.end(), 0.0);
        if (radians > kMostRadians && !model_.innovations().discrete()) {
            if (level > 0) return nullptr;
            fail("the innovations reach ", roughly(highest),
                 " deviations, too far for this tolerance: lower StudentT's cutoff, raise its df, "
                 "or give a looser tolerance (Convolution's, or --tolerance)");
        }
        return std::make_shared<GarchChain>(model_, nodes, kStencil,
                                            fine_moves(model_, states, frequencies, top_), limits,
                                            covered_, kInterpolatedShare * tolerance_);
    }

    std::shared_ptr<const MarkovChain> bounding() const override {
        return pilot(VarianceGrid(low_, top_, kPilotSpacing));
    }

  private:
    std::shared_ptr<const GarchChain> pilot(const VarianceGrid& nodes) const {
        return std::make_shared<GarchChain>(model_, nodes, 2, rough_moves(model_, nodes.states()),
                                            std::vector<double>(nodes.size(), kInfinity), covered_);
    }

    void find_top(double start) {
        std::vector<double> states{start};
        while (states.back() < model_.cap() && states.size() < 80)
            states.push_back(std::min(2 * states.back(), model_.cap()));
        const std::vector<GarchMove> moves = rough_moves(model_, states);
        if (moves[0].deviation() > kWildestDeviation)
            fail("state is ", start, ", at which one period's return has the deviation ",
                 moves[0].deviation(), ": give the variance of a decimal log-return");
        for (std::size_t i = 0; i < states.size() && moves[i].deviation() <= kWildestDeviation; ++i)
            top_ = states[i];
    }

    /// By a chain over far more states than the model can visit.
    void find_range(const Timeline& timeline) {
        const double start = timeline.state[0], steady = model_.stationary_state();
        const double floor = std::min(start, steady > 0 ? steady : start) * 1e-6;
        covered_ = {start, start};
        const VarianceGrid nodes(std::max(floor, start * 1e-14), top_, kPilotSpacing);
        const auto chain = pilot(nodes);
        const std::vector<double> states = nodes.states();
        const auto range = [&](const std::vector<double>& peak, double chance) {
            int first = 0, last = nodes.size() - 1;
            while (peak[first] < chance) ++first;
            while (peak[last] < chance) --last;
            return std::pair(states[first], states[last]);
        };
        const int moves = std::min(timeline.total_moves(), 10000);
        const std::vector<double> peak = chain->peak_chances({start}, moves);
        const auto likely = range(peak, kCoreChance / 2);
        const double centre = std::clamp(steady > 0 ? steady : start, likely.first, likely.second);
        typical_ = std::max(start, std::isfinite(steady) ? centre : start);
        covered_ = {std::min(likely.first, kLowestCovered * std::min(start, centre)),
                    std::min(std::max(likely.second, kHighestCovered * typical_), top_)};
        low_ = range(chain->peak_chances({covered_.first, start}, moves), 1e-3 * tolerance_).first;
        low_ = std::min(low_, covered_.first) / 1.2;
        crowding_ = peak.back() > kCapChance || timeline.moves > kLongStep ? kCrowding : 0;
    }

    const VarianceRecursion& model_;
    double tolerance_;
    double low_ = 0, top_ = 0, typical_ = 0, crowding_ = 0, layer_ = 1;
    std::pair<double, double> covered_;
};

}  // namespace

std::unique_ptr<ChainFamily> garch_chains(const Problem& problem, const VarianceRecursion& model,
                                          double tolerance) {
    return std::make_unique<GarchChainFamily>(problem, model, tolerance);
}

}  // namespace quadhedge::detail
