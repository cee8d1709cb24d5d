#include "solvers/costs/price_grid.hpp"

namespace quadhedge::detail {
namespace {

/// Deviations of the log price at maturity that are covered on each side.
constexpr double kReach = 5;
/// No log price is covered further out, where the payoff could overflow.
constexpr double kFurthest = 20;
/// Nodes in one deviation of the log-return to the claim's next event, which is the scale on which
/// the band varies. A solve's time is proportional to it.
constexpr double kNodesPerDeviation = 2;
/// Bounds the time of a date, where one state is far calmer than the others.
constexpr double kMostCells = 3000;

}  // namespace

PriceGrid::PriceGrid(const Timeline& timeline, const StateGrid& states, const StepLaws& laws,
                     const std::vector<std::vector<bool>>& kinked)
    : states_(states.size()), axes_(timeline.steps) {
    log_forward_ = log_arrival_ = {std::log(timeline.spot[0])};
    double leverage = 1;  // a fall by cash widens the log price's spread by the ratio of the prices
    for (int k = 0; k < timeline.steps; ++k) {
        const double arrival =
            log_forward_[k] + timeline.moves * (timeline.carry(k, 0) - timeline.shift(k, 0));
        const double kept = 1 - timeline.cash(k + 1) * std::exp(-arrival);
        log_arrival_.push_back(arrival), log_forward_.push_back(arrival + std::log(kept));
        leverage /= kept;
    }

    const std::vector<double> none(states_);
    std::vector<double> variance = none, drift = none;
    for (int k = 0; k < timeline.steps; ++k) {
        variance = add_step(laws.at(k), &StepLaw::variance, variance);
        drift = add_step(laws.at(k), &StepLaw::drift, drift);
    }
    StateStencil start;
    states.locate(timeline.state.data(), start);
    const std::vector<StepOutcome>& first = laws.usual()[start.nearest()].outcomes;
    double jump = 0;
    for (const StepOutcome& o : first) jump = std::max(jump, std::abs(o.log_gain));
    const double margin = jump + std::abs(start.mean(drift));

    for (const std::vector<bool>& events : kinked) {
        std::vector<double> to_event = none, to_maturity = none;
        for (int k = timeline.steps - 1; k >= 0; --k) {
            to_event =
                add_step(laws.usual(), &StepLaw::usual_variance, events[k + 1] ? none : to_event);
            to_maturity = add_step(laws.at(k), &StepLaw::variance, to_maturity);
            for (int s = 0; s < states_; ++s) {
                const double spread = std::sqrt(std::max(variance[s], start.mean(variance)));
                const double reach = std::min(leverage * kReach * spread + margin, kFurthest);
                const double wanted = 2 * reach * kNodesPerDeviation / std::sqrt(to_event[s]);
                const double cells = std::ceil(std::min(wanted, kMostCells));
                if (s == start.nearest()) coarseness_ = std::max(coarseness_, wanted / cells);
                const std::size_t count = static_cast<std::size_t>(cells) + 3;
                const std::size_t before = axes_[k].empty() ? 0 : nodes(k);
                axes_[k].push_back({reach, cells / (2 * reach), count, before, to_maturity[s]});
            }
        }
    }
}

}  // namespace quadhedge::detail
