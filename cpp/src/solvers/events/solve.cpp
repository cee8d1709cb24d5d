// A book with contracts on the path. Values and positions are linear in the claim, so they are the
// sums of those of its contracts and of its European part. That part is a contract too, if it has
// an ex-date in its life.
#include <algorithm>
#include <map>

#include "numerics/checks.hpp"
#include "numerics/heap.hpp"
#include "payoffs/ex_dividend.hpp"
#include "simulation/measured_risk.hpp"
#include "solvers/convolution/solve.hpp"
#include "solvers/events/scales.hpp"
#include "solvers/events/solve.hpp"
#include "solvers/events/solved_curves.hpp"

namespace quadhedge::detail {
namespace {

/// A user's function is followed this many times as far as the price can go from the spot.
constexpr double kFollowedReaches = 2, kFurthest = 30;

/// For a risk that is measured on paths, where a position's error counts only by its square.
constexpr double kPathsTolerance = 3e-4;
/// For the computed risk that controls such a measurement.
constexpr double kControlTolerance = 1e-6;

struct Held {
    double factor;
    std::optional<std::size_t> slot;  // in a path's memory, unless it stands for payments
    std::shared_ptr<const Contract> contract;
    std::shared_ptr<const SolvedCurves> curves;
    double error = 0;  // besides that of its curves
};

/// Keeps alive the contracts that solved curves point to, which may be another solution's.
using Contracts = std::shared_ptr<std::vector<std::shared_ptr<const Contract>>>;

class ContractsSolution final : public Solution {
  public:
    ContractsSolution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim,
                      std::shared_ptr<const Solution> european, std::vector<Held> held,
                      Contracts all, double tolerance)
        : Solution(std::move(problem), std::move(claim)),
          european_(std::move(european)),
          all_(std::move(all)),
          held_(std::move(held)) {
        // Contracts on one grid come together, so that the states are located in it once.
        std::stable_sort(held_.begin(), held_.end(), [](const Held& a, const Held& b) {
            return a.curves->later_grid().chain().size() < b.curves->later_grid().chain().size();
        });
        finish();
        diagnose(tolerance);
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        std::size_t outside = 0;
        in_chunks(query, [&](LocatedStates& points, std::size_t from) {
            const Query& part = points.chunk();
            Sums sums;
            if (european_)
                sums.outside =
                    european_->evaluate(part, {sums.value, nullptr, nullptr, nullptr, sums.stake});
            for (std::size_t i = 0; i < part.count; ++i) sums.stake[i] *= part.spot[i];
            const double nothing = 0;
            for (const Held& held : held_)
                held.curves->add(*held.contract, held.factor, points,
                                 held.slot ? Memories{part.memory + *held.slot, part.memory_stride}
                                           : Memories{&nothing, 0},
                                 sums);
            outside += sums.outside;
            if (!points.grid()) points.locate(held_.back().curves->grid());
            const Discretisation& grid = *points.grid();
            for (std::size_t i = 0, at = from; i < part.count; ++i, ++at) {
                if (answer.value) answer.value[at] = sums.value[i];
                if (answer.neutral) answer.neutral[at] = sums.stake[i] / part.spot[i];
                if (answer.alpha)
                    answer.alpha[at] =
                        (sums.stake[i] + points.rho[i] * sums.value[i]) / part.spot[i];
                if (answer.rho) answer.rho[at] = points.rho[i];
                if (answer.gamma)
                    answer.gamma[at] =
                        std::exp(grid.weights().log_scale(query.step)) / points.by_gamma[i];
            }
        });
        return outside;
    }

    void prepare() const override {
        if (european_) european_->prepare();
        for (const Held& held : held_) held.curves->prepare();
    }

    bool accurate_at(int step) const override {
        return (!european_ || european_->accurate_at(step)) &&
               !any([&](const Held& held) { return !held.curves->accurate_at(step); });
    }

    bool needs_past(int step) const override {
        return any([&](const Held& held) {
            const bool owed = step < held.contract->expiry() ||
                              (step == held.contract->expiry() && step == problem().timeline.steps);
            return owed && held.contract->needs_past(step);
        });
    }

    bool exercisable() const override {
        return any([](const Held& held) { return held.contract->exercisable(); });
    }

    bool measures_risk() const override { return !lone_contract() || risk().rmse_std_error; }

    bool settle(const Query& query, double* memory, double* paid) const override {
        const std::size_t slots = memory_size();
        if (slots == 0) return Solution::settle(query, memory, paid);
        if (query.step == 0) {
            for (const Held& held : held_)
                for (std::size_t i = 0; held.slot && i < query.count; ++i)
                    memory[i * slots + *held.slot] = held.contract->start(query.spot[i]);
            return false;
        }
        if (!Solution::settle(query, memory, paid)) std::fill_n(paid, query.count, 0.0);
        const bool last = query.step == problem().timeline.steps;
        in_chunks(query, [&](LocatedStates& points, std::size_t from) {
            const Query& part = points.chunk();
            for (const Held& held : held_) {
                if (!held.slot || (!held.contract->acts(query.step) && !last)) continue;
                double cash[kPositionChunk] = {}, *own = memory + from * slots + *held.slot;
                if (held.contract->acts(query.step)) {
                    double kept[kPositionChunk];
                    if (held.contract->exercisable())
                        held.curves->going_on(*held.contract, part, {own, slots}, kept);
                    held.contract->observe(query.step, {part.count, part.spot, kept, own, slots},
                                           cash);
                }
                for (std::size_t i = 0; i < part.count; ++i) {
                    paid[from + i] += held.factor * cash[i];
                    if (last) own[i * slots] = held.factor * cash[i];
                }
            }
        });
        return true;
    }

    void exercise_gains(std::size_t index, const Query& query, double* gains) const override {
        const Held& held = *std::find_if(held_.begin(), held_.end(),
                                         [&](const Held& each) { return each.slot == index; });
        in_chunks(query, [&](LocatedStates& points, std::size_t from) {
            const Query& part = points.chunk();
            double memory[kPositionChunk] = {}, kept[kPositionChunk];
            held.curves->going_on(*held.contract, part, {memory, 1}, kept);
            held.contract->observe(held.contract->expiry(),
                                   {part.count, part.spot, kept, memory, 1}, gains + from);
            for (std::size_t i = 0; i < part.count; ++i) gains[from + i] -= kept[i];
        });
    }

  private:
    template <class Test>
    bool any(Test test) const {
        return std::any_of(held_.begin(), held_.end(), test);
    }

    /// Calls `work(points, first point)` on chunks that fit every contract's grid.
    template <class Work>
    void in_chunks(const Query& query, Work work) const {
        std::size_t size = kPositionChunk;
        for (const Held& held : held_)
            size = std::min(size, LocatedStates::room(held.curves->grid(), query));
        for (std::size_t from = 0; from < query.count; from += size) {
            LocatedStates points(query.part(from, std::min(size, query.count - from), 1));
            work(points, from);
        }
    }

    /// Whether all the risk is that of one curve at most, which the recursion can give.
    bool lone_contract() const {
        const auto& payments = schedule().payments;
        return held_.size() == 1 &&
               first_readings(*held_[0].contract, problem().timeline.spot[0]).size() <= 1 &&
               std::all_of(payments.begin(), payments.end(), [&](const Payment& payment) {
                   if (!european_) return true;
                   return payment.claim->polyline() &&
                          payment.claim->polyline()->positive().knots.empty();
               });
    }

    Risk compute_risk() const override {
        // Even unhedged, paths that may be exercised would need the tables of all dates.
        return exercisable() ? own_risk() : checked_risk(*this, own_risk());
    }

    /// The same book with no right to exercise early, whose errors on a path are much like this
    /// one's and have a computed mean square. Null unless all its contracts have such a twin.
    std::shared_ptr<const Solution> european_twin(double tolerance) const {
        std::vector<DatedTerm> terms;
        for (const auto& [date, claim] : schedule().payments) terms.push_back({1, date, claim});
        for (const DatedTerm& dated : schedule().contracts) {
            terms.push_back({dated.factor, dated.date, dated.claim->on_path()->european()});
            if (!terms.back().claim) return nullptr;
        }
        const auto twin = Schedule(book_claim(std::move(terms)), problem().timeline.steps)
                              .european(problem().timeline.steps);
        const auto solve =
            problem().timeline.cash_dividends.empty() ? solve_convolution : solve_contracts;
        return solve(std::make_shared<Problem>(problem()), {twin}, {tolerance})[0];
    }

    /// Among many states a reading is dear, and a table large. So the paths are fewer, with a
    /// control, and the European part is solved again on a coarse grid that is not kept.
    Risk risk_on_paths(double readings) const {
        const Discretisation& grid = held_[0].curves->grid();
        if (grid.exact() || grid.rough() || !exercisable()) return measured_risk(*this, readings);
        const Risk risk = risk_with_control(readings);
        release_free_memory();
        return risk;
    }

    Risk risk_with_control(double readings) const {
        // The computed risk of a far strike rests on tails that the coarse grid lacks.
        auto twin = european_twin(kControlTolerance);
        const Risk known = twin ? twin->risk() : Risk{};
        const bool controls = twin && known.warning.empty() && !known.rmse_std_error;
        twin = controls ? european_twin(kPathsTolerance) : nullptr;
        release_free_memory();
        const auto shared = std::make_shared<Problem>(problem());
        const ContractsSolution coarse(
            shared, shared_claim(),
            european_ ? solve_convolution(shared, {european_->shared_claim()}, {kPathsTolerance})[0]
                      : nullptr,
            held_, all_, kPathsTolerance);
        return measured_risk(coarse, readings, {twin.get(), known.mean_square});
    }

    Risk own_risk() const {
        if (problem().local) fail("the local rule has no computed rmse: measure it with compare");
        const Held& held = held_[0];
        double readings = problem().timeline.steps;
        for (const Held& each : held_)
            readings += each.contract->expiry() * each.contract->readings();
        if (!lone_contract()) return risk_on_paths(readings);
        if (first_readings(*held.contract, problem().timeline.spot[0]).empty()) return {};
        std::optional<Risk> risk = held.curves->risk(*held.contract);
        if (!risk) return measured_risk(*this, readings);
        risk->mean_square *= square(held.factor);
        return *risk;
    }

    void diagnose(double tolerance) {
        diagnostics_ = european_ ? european_->diagnostics() : held_[0].curves->grid().diagnostics();
        diagnostics_.tolerance = tolerance;
        const double spot = problem().timeline.spot[0];
        double error = 0, allowed = 0, low = spot, high = spot;
        int terms = 0, states = 0;
        for (const Held& held : held_) {
            const Resolution& at = held.curves->resolution();
            error += std::abs(held.factor) * (held.curves->error(*held.contract) + held.error);
            allowed += std::abs(held.factor) * tolerance * held.contract->size();
            terms = std::max(terms, static_cast<int>(at.blocks) * kLanes);
            states = std::max(states, at.grid->chain().size());
            for (const Reading& reading : first_readings(*held.contract, spot)) {
                low = std::min(low, reading.scale * std::exp(at.origin - at.grid->carry(0)));
                high = std::max(
                    high, reading.scale * std::exp(at.origin + at.period - at.grid->carry(0)));
            }
        }
        diagnostics_.grid = {terms};
        if (states > 1) diagnostics_.grid.push_back(states);
        diagnostics_.price_range = {{low, high}};
        diagnostics_.error += error;
        if (!(error <= allowed))
            diagnostics_.warnings.push_back(
                text("the price may be off by ", roughly(error), ", where the tolerance allows ",
                     roughly(allowed),
                     ": the grid cannot resolve this contract under this model; accept that with a "
                     "looser tolerance"));
    }

    std::shared_ptr<const Solution> european_;
    Contracts all_;
    std::vector<Held> held_;
};

}  // namespace

Solutions solve_contracts(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                          const Convolution& method) {
    const Timeline& timeline = problem->timeline;
    const auto chains = std::make_shared<ChainLevels>(problem, method.tolerance);
    const Distances margins = chains->usual().margins();
    const double fallen =
        -std::log1p(-std::min(timeline.cash(0, timeline.steps) / timeline.spot[0], 0.99));
    const double reach =
        std::min(kFollowedReaches * (std::max(margins.rise, margins.fall) + fallen), kFurthest);

    const auto all = std::make_shared<Contracts::element_type>();
    std::vector<std::vector<Held>> held(claims.size());
    std::map<std::pair<std::string, std::vector<double>>, std::vector<Held*>> sharers;
    Claims europeans;
    std::vector<bool> has_european;
    for (std::size_t i = 0; i < claims.size(); ++i) {
        const Schedule schedule(claims[i], timeline.steps);
        const int last = schedule.payments.empty() ? 0 : schedule.payments.back().date;
        const bool stops = timeline.cash(0, last) > 0;
        has_european.push_back(last > 0 && !stops);
        if (has_european[i]) europeans.push_back(schedule.european(timeline.steps));
        held[i].reserve(schedule.contracts.size() + 1);
        for (const DatedTerm& dated : schedule.contracts) {
            const PathClaim& terms = *dated.claim->on_path();
            const Life life{timeline, *dated.date, reach};
            const bool pays = timeline.cash(0, life.expiry) > 0;
            const auto& contract = all->emplace_back(terms.bind(life));
            if (pays && contract->rescales()) {
                const AtScales own = solve_at_scales(chains, contract, life);
                held[i].push_back(
                    {dated.factor, held[i].size(), own.contract, own.curves, own.error});
                continue;
            }
            std::vector<double> signature = contract->signature();
            const bool shares = !signature.empty();
            if (pays) signature.push_back(contract->scale(0));
            signature.push_back(shares ? *dated.date : static_cast<double>(all->size()));
            sharers[{shares ? terms.name() : "", signature}].push_back(
                &held[i].emplace_back(Held{dated.factor, held[i].size(), contract, {}}));
        }
        if (!stops) continue;
        const auto& payments =
            all->emplace_back(payments_contract(schedule.payments, {timeline, last, reach}));
        held[i].push_back(
            {1, {}, payments, std::make_shared<SolvedCurves>(chains, Sharers{payments.get()})});
    }
    for (const auto& [signature, group] : sharers) {
        Sharers contracts;
        for (const Held* each : group) contracts.push_back(each->contract.get());
        const auto curves = std::make_shared<SolvedCurves>(chains, std::move(contracts));
        for (Held* each : group) each->curves = curves;
    }

    const Solutions plain = solve_convolution(problem, europeans, method);
    auto next = plain.begin();
    Solutions solutions;
    for (std::size_t i = 0; i < claims.size(); ++i) {
        const auto european = has_european[i] ? *next++ : nullptr;
        solutions.push_back(held[i].empty() ? european
                                            : std::make_shared<ContractsSolution>(
                                                  problem, claims[i], european, std::move(held[i]),
                                                  all, chains->tolerance()));
    }
    return solutions;
}

}  // namespace quadhedge::detail
