#include "solvers/costs/band_table.hpp"

#include "kernels/elementary.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// Nodes in a task: enough to repay a query of the costless hedge, and few enough to share out.
constexpr std::size_t kTableChunk = 64;
constexpr double kSecondsPerOutcome = 1e-7;
/// Of the largest position. The ends of a band that is narrower are not searched for more closely.
constexpr double kNegligibleShare = 1e-4;

/// The costless hedge at a run of prices that share a date and a state, in discounted money.
class CostlessRun {
  public:
    /// At the log prices `x` + `shift`, with the flags of `phase`. On `arrival` the date's events
    /// happen first, and the value includes what they pay. The prices are then those before any
    /// fall by a cash dividend, and so is the money held.
    void read(const Solution& costless, int date, const std::vector<double>& state, int phase,
              std::size_t count, const double* x, double shift, bool arrival) {
        const Timeline& timeline = costless.problem().timeline;
        const std::size_t flags = costless.memory_size();
        const double cash = arrival ? timeline.cash(date) : 0;
        double before[kTableChunk], spot[kTableChunk], paid[kTableChunk];
        for (std::size_t i = 0; i < count; ++i) log_spot[i] = x[i] + shift;
        elementary_kernels().exp(count, log_spot, before);
        std::copy_n(before, count, spot);
        for (std::size_t i = 0; cash > 0 && i < count; ++i)
            log_spot[i] = std::log(spot[i] = ex_dividend(before[i], cash));
        for (std::size_t i = 0; i < count * flags; ++i) memory[i] = phase >> (i % flags) & 1;
        const Query query{date, count, spot, state.data(), 0, true, log_spot, memory, flags};
        if (!arrival || !costless.settle(query, memory, paid)) std::fill_n(paid, count, 0.0);
        if (date < timeline.steps) {
            costless.evaluate(query, {value, nullptr, nullptr, nullptr, held});
        } else {
            std::fill_n(value, count, 0.0), std::fill_n(held, count, 0.0);
        }
        const double discount = timeline.discount(date);
        for (std::size_t i = 0; i < count; ++i) {
            value[i] = discount * (value[i] + paid[i]);
            held[i] *= discount * before[i];
        }
    }

    double log_spot[kTableChunk] = {}, value[kTableChunk], held[kTableChunk],
           memory[kTableChunk * kMostFlags];
};

/// For each phase and each date up to maturity, whether the claim can pay or change there. Once all
/// the flags are set, only payments and expiries are left.
std::vector<std::vector<bool>> event_dates(const Solution& costless) {
    const Timeline& timeline = costless.problem().timeline;
    std::vector<bool> due(timeline.steps + 1);
    due.back() = true;
    for (const Payment& payment : costless.schedule().payments) due[payment.date] = true;
    for (const DatedTerm& dated : costless.schedule().contracts) due[*dated.date] = true;
    std::vector<bool> watched = due;
    for (int k = 1; k < timeline.steps && costless.memory_size() > 0; ++k) {
        double memory[kMostFlags] = {}, paid = 0;
        const Query query{k,       1,      timeline.spot.data(),  timeline.state.data(), 0, false,
                          nullptr, memory, costless.memory_size()};
        watched[k] = due[k] || costless.settle(query, memory, &paid);
    }
    std::vector<std::vector<bool>> dates(std::size_t{1} << costless.memory_size(), watched);
    dates.back() = due;
    return dates;
}

/// `axes` and `nodes` are those of one date, and `x` is counted as the axes are.
CostToGo interpolate(const PriceAxis* axes, const std::vector<CostToGo>& nodes, double x,
                     const StateStencil& mix) {
    CostToGo sum;
    for (int j = 0; j < mix.count; ++j) {
        const Stencil stencil = axes[mix.node[j]].stencil(x);
        for (int i = 0; i < 4; ++i) {
            const CostToGo& node = nodes[stencil.first + i];
            const double weight = mix.weight[j] * stencil.weight[i];
            sum.band.add(weight, node.band);
            for (int power = 0; power < kBandTerms; ++power) {
                sum.cost[power] += weight * node.cost[power];
                sum.objective[power] += weight * node.objective[power];
            }
        }
    }
    return sum;
}

}  // namespace

BandTable::BandTable(const Solution& costless, double cost, double aversion)
    : costless_(costless),
      timeline_(costless.problem().timeline),
      tradeoff_{cost, aversion, 0},
      phases_(1 << costless.memory_size()),
      states_(costless.problem().dynamics->state_grid(costless.diagnostics().state_range)),
      laws_(costless.problem(), states_),
      prices_(timeline_, states_, laws_, event_dates(costless)) {
    double bytes = 0;
    for (int k = 0; k < timeline_.steps; ++k)
        bytes += static_cast<double>(prices_.nodes(k) * sizeof(Node));
    require_memory(bytes, timeline_.memory_budget, "the no-trade band", "lower steps");
    costless.prepare();
    scale_tradeoff();
    nodes_.resize(timeline_.steps);
    std::vector<CostToGo> later, now;
    for (int k = timeline_.steps - 1; k >= 0; --k, later.swap(now)) solve_date(k, later, now);
}

int BandTable::phase_of(const double* memory) const {
    int phase = 0;
    for (int flag = 0; 1 << flag < phases_; ++flag) phase |= (memory[flag] != 0) << flag;
    return phase;
}

std::vector<BandTable::Run> BandTable::runs(int date) const {
    std::vector<Run> all;
    for (int phase = 0; phase < phases_; ++phase) {
        for (int s = 0; s < states_.size(); ++s) {
            const std::size_t count = prices_.axes(date, phase)[s].count;
            for (std::size_t first = 0; first < count; first += kTableChunk)
                all.push_back({phase, s, first, std::min(kTableChunk, count - first)});
        }
    }
    return all;
}

// Once no position repays half of its round trip, a lower aversion leaves the band as it is, and
// would only let the errors of interpolation decide its ends.
void BandTable::scale_tradeoff() {
    double exposure = 0, x[kTableChunk];
    CostlessRun today;
    for (const Run& run : runs(0)) {
        const PriceAxis& axis = prices_.axes(0, run.phase)[run.state];
        for (std::size_t i = 0; i < run.count; ++i) x[i] = axis.node(run.first + i);
        today.read(costless_, 0, states_.node(run.state), run.phase, run.count, x,
                   prices_.log_forward(0), false);
        for (std::size_t i = 0; i < run.count; ++i) {
            // A position grows with the price, so far above the spot only its shares count.
            const double money = std::abs(today.held[i]) * std::exp(-std::max(x[i], 0.0));
            largest_position_ = std::max(largest_position_, money);
            exposure = std::max(exposure, std::abs(today.held[i]) * axis.variance);
        }
    }
    const double holding = std::abs(costless_.problem().holding) * timeline_.spot[0];
    exposure = std::max(exposure, holding * prices_.axes(0, 0)->variance);
    largest_position_ = std::max(largest_position_, holding);
    tradeoff_.negligible = kNegligibleShare * largest_position_;
    if (exposure > 0) tradeoff_.aversion = std::max(tradeoff_.aversion, tradeoff_.cost / exposure);
}

void BandTable::solve_date(int date, const std::vector<CostToGo>& later,
                           std::vector<CostToGo>& now) {
    now.resize(prices_.nodes(date));
    nodes_[date].resize(now.size());
    const std::vector<Run> tasks = runs(date);
    const double seconds =
        kSecondsPerOutcome * static_cast<double>(now.size() * laws_.at(date)[0].outcomes.size());
    const double holding = costless_.problem().holding * timeline_.spot[0];
    parallel_for(tasks.size(), costless_.claim().serial() ? 0 : seconds, [&](std::size_t task) {
        const Run run = tasks[task];
        const PriceAxis& axis = prices_.axes(date, run.phase)[run.state];
        const std::size_t start = axis.start + run.first;
        solve_run(date, run, later, &now[start]);
        for (std::size_t i = 0; i < run.count; ++i) {
            const CostToGo& node = now[start + i];
            nodes_[date][start + i] = {
                node.band, date > 0 ? node.cost[0]
                                    : node.cost_from(holding * std::exp(axis.node(run.first + i)),
                                                     tradeoff_.cost)};
        }
    });
}

void BandTable::solve_run(int date, Run run, const std::vector<CostToGo>& later,
                          CostToGo* out) const {
    const StepLaw& law = laws_.at(date)[run.state];
    double x[kTableChunk];
    for (std::size_t i = 0; i < run.count; ++i)
        x[i] = prices_.axes(date, run.phase)[run.state].node(run.first + i);
    CostlessRun today;
    today.read(costless_, date, states_.node(run.state), run.phase, run.count, x,
               prices_.log_forward(date), false);
    const std::unique_ptr<CostlessRun[]> after(new CostlessRun[law.outcomes.size()]);
    for (std::size_t q = 0; q < law.outcomes.size(); ++q)
        after[q].read(costless_, date + 1, law.outcomes[q].state, run.phase, run.count, x,
                      law.outcomes[q].log_gain + prices_.log_arrival(date + 1), true);

    BandSearch search(law, tradeoff_);
    const std::size_t flags = costless_.memory_size();
    for (std::size_t i = 0; i < run.count; ++i) {
        for (std::size_t q = 0; q < law.outcomes.size(); ++q) {
            const StepOutcome& o = law.outcomes[q];
            const int phase = phase_of(after[q].memory + i * flags);
            // At maturity the band is the empty position, and nothing more is to come.
            search.follow(
                q, after[q].value[i], after[q].held[i],
                later.empty()
                    ? CostToGo{}
                    : interpolate(prices_.axes(date + 1, phase), later,
                                  after[q].log_spot[i] - prices_.log_forward(date + 1), o.mix));
        }
        out[i] = search.solve(today.held[i]);
    }
}

std::size_t BandTable::read(const Query& query, PointLanes* points, double* reserve) const {
    const int date = query.step;
    const Node* nodes = nodes_[date].data();
    std::size_t outside = 0;
    StateStencil mix;
    for (std::size_t i = 0; i < query.count; ++i) {
        if (i == 0 || query.state_stride > 0)
            states_.locate(query.state + i * query.state_stride, mix);
        const double x = query.log_spot[i] - prices_.log_forward(date);
        const PriceAxis* axes =
            prices_.axes(date, phase_of(query.memory + i * query.memory_stride));
        Node sum{};
        double variance = 0;
        bool beyond = false;
        for (int j = 0; j < mix.count; ++j) {
            const PriceAxis& axis = axes[mix.node[j]];
            beyond = beyond || std::abs(x) > axis.reach;
            variance += mix.weight[j] * axis.variance;
            const Stencil stencil = axis.stencil(x);
            for (int n = 0; n < 4; ++n) {
                const double weight = mix.weight[j] * stencil.weight[n];
                sum.band.add(weight, nodes[stencil.first + n].band);
                sum.reserve += weight * nodes[stencil.first + n].reserve;
            }
        }
        sum.band.write(points[i / kLanes].band, i % kLanes);
        points[i / kLanes].variance[i % kLanes] = variance;
        reserve[i] = sum.reserve;
        outside += beyond;
    }
    return outside;
}

}  // namespace quadhedge::detail
