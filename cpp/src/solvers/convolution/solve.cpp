// Convolution for one asset: the answers to queries, from a claim's lines and pieces.
#include <algorithm>

#include "kernels/elementary.hpp"
#include "kernels/positions.hpp"
#include "numerics/checks.hpp"
#include "simulation/measured_risk.hpp"
#include "solvers/convolution/decomposition.hpp"
#include "solvers/convolution/located_states.hpp"
#include "solvers/convolution/risk.hpp"
#include "solvers/convolution/solve.hpp"

namespace quadhedge::detail {
namespace {

class ConvolutionSolution final : public Solution {
  public:
    ConvolutionSolution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim,
                        Decomposition parts)
        : Solution(std::move(problem), std::move(claim)), parts_(std::move(parts)) {
        // Those of the payoff's own grid come last, since its ρ and γ are the ones reported.
        std::stable_partition(
            parts_.pieces.begin(), parts_.pieces.end(),
            [&](const ScaledFunction& p) { return &p.function->grid() != &grid(); });
        finish();
        diagnose();
    }

    std::size_t evaluate(const Query& query, const Answer& answer) const override {
        std::size_t chunk = kPositionChunk, outside = 0;
        for (const ScaledFunction& piece : parts_.pieces)
            chunk = std::min(chunk, LocatedStates::room(piece.function->grid(), query));
        chunk = std::min(chunk, LocatedStates::room(grid(), query));
        for (std::size_t from = 0; from < query.count; from += chunk)
            outside += evaluate_chunk(query, answer, from, std::min(chunk, query.count - from));
        return outside;
    }

    void prepare() const override {
        for (const ScaledFunction& piece : parts_.pieces) piece.function->prepare();
    }

    bool accurate_at(int step) const override {
        return step >= timeline().steps || std::all_of(parts_.pieces.begin(), parts_.pieces.end(),
                                                       [&](const ScaledFunction& piece) {
                                                           return piece.function->accurate_at(step);
                                                       });
    }

  private:
    const Discretisation& grid() const { return *parts_.grid; }
    const Timeline& timeline() const { return problem().timeline; }

    std::size_t evaluate_chunk(const Query& query, const Answer& answer, std::size_t from,
                               std::size_t count) const {
        const int k = query.step;
        const double* spot = query.spot + from;
        double logs[kPositionChunk], turns[kPositionChunk], value[kPositionChunk],
            slope[kPositionChunk];
        if (!query.log_spot) elementary_kernels().log(count, spot, logs);
        const double* log_spot = query.log_spot ? query.log_spot + from : logs;
        Positions positions;
        Line owed;
        for (const auto& [date, line] : parts_.lines)
            if (date > k) owed = {owed.constant + line.constant, owed.slope + line.slope};
        position_kernels().start(count, owed.constant, owed.slope, positions);

        LocatedStates states(query.part(from, count, 1));
        for (const ScaledFunction& piece : parts_.pieces) {
            const ValueFunction& function = *piece.function;
            if (k >= function.last_date()) continue;
            states.locate(function.grid());
            const double shift = grid().carry(k) - std::log(piece.anchor);
            const auto scaled = [&](const Line& line) {
                return Holding{piece.weight * line.constant,
                               piece.weight * line.slope / piece.anchor};
            };
            const Window window{
                function.basis().origin - shift,    1 / function.basis().period,
                piece.weight * std::exp(shift / 2), scaled(function.lines(k).left),
                scaled(function.lines(k).inner),    scaled(function.lines(k).right)};
            position_kernels().place(count, log_spot, window, turns);
            function.read(k, query.bulk, count, turns, states.stencils, value, slope);
            position_kernels().add(count, spot, log_spot, window, value, slope, states.by_gamma,
                                   states.by_b, states.rho, positions);
        }
        states.locate(grid());
        const auto at = [&](double* out) { return out ? out + from : nullptr; };
        const double dividends = shares_needed(timeline(), 0, k, timeline().steps);
        position_kernels().finish(count, spot, positions, grid().discount(k), dividends, states.rho,
                                  at(answer.value), at(answer.alpha), at(answer.neutral));
        if (answer.rho) std::copy_n(states.rho, count, answer.rho + from);
        for (std::size_t i = 0; answer.gamma && i < count; ++i)
            answer.gamma[from + i] = std::exp(grid().weights().log_scale(k)) / states.by_gamma[i];
        const Sampled* sampled = sampled_after(k);
        if (!sampled) return states.outside;
        const double centre = std::log(timeline().spot[0]) + grid().carry(0) - grid().carry(k);
        const auto unsampled = std::count_if(log_spot, log_spot + count, [&](double x) {
            return x < centre + sampled->low || x > centre + sampled->high;
        });
        return std::max(states.outside, static_cast<std::size_t>(unsampled));
    }

    /// Some user's function that is paid after this date. All are sampled over the same range.
    const Sampled* sampled_after(int date) const {
        for (const Cashflow& flow : parts_.cash.flows)
            if (flow.sampled && flow.date > date) return &*flow.sampled;
        return nullptr;
    }

    void diagnose() {
        diagnostics_ = grid().diagnostics();
        const double spot = timeline().spot[0], carried = grid().carried_spot();
        const Sampled* sampled = sampled_after(0);
        double error = 0, low = spot, high = spot;
        for (const Cashflow& flow : parts_.cash.flows) {
            if (flow.sampled) error += flow.sampled->miss;
            if (flow.date < timeline().steps) diagnostics_.tolerance = grid().early_tolerance();
        }
        int terms = 0;
        for (const ScaledFunction& piece : parts_.pieces) {
            const ValueFunction& function = *piece.function;
            const double x = std::log(carried / piece.anchor), weight = std::abs(piece.weight);
            error += weight * function.error(x, piece.size / weight);
            terms = std::max(terms, function.terms());
            low = std::min(low, spot * std::exp(function.basis().origin - x));
            high = std::max(high,
                            spot * std::exp(function.basis().origin + function.basis().period - x));
        }
        if (sampled) {
            low = spot * std::exp(sampled->low);
            high = spot * std::exp(sampled->high);
        }
        diagnostics_.grid = {terms};
        if (grid().chain().size() > 1) diagnostics_.grid.push_back(grid().chain().size());
        diagnostics_.price_range = {{low, high}};
        diagnostics_.error = error * grid().discount(0);
        const double allowed =
            *diagnostics_.tolerance * std::max(parts_.cash.size(), std::abs(price()));
        if (!(diagnostics_.error <= allowed))
            diagnostics_.warnings.push_back(
                text("the price may be off by ", roughly(diagnostics_.error),
                     ", where the tolerance allows ", roughly(allowed),
                     ": the grid cannot resolve this payoff under this model; ",
                     sampled ? "smooth its jumps, bound its growth, or " : "",
                     "accept that with a looser tolerance (Convolution's, or --tolerance)"));
    }

    Risk compute_risk() const override { return checked_risk(*this, own_risk()); }

    Risk own_risk() const {
        if (problem().local) fail("the local rule has no computed rmse: measure it with compare");
        if (parts_.pieces.empty()) return {};
        const auto within = [&](double from, double to) {
            return parts_.cash.within(grid(), from, to);
        };
        Risk risk = hedging_risk(grid(), within, parts_.cash.size());
        risk.mean_square *= square(grid().discount(0));
        return risk;
    }

    Decomposition parts_;
};

}  // namespace

Solutions solve_convolution(const std::shared_ptr<const Problem>& problem, const Claims& claims,
                            const Convolution& method) {
    Decomposer decomposer(problem, method.tolerance);
    Solutions solutions;
    for (const auto& claim : claims)
        solutions.push_back(
            std::make_shared<ConvolutionSolution>(problem, claim, decomposer.decompose(claim)));
    return solutions;
}

}  // namespace quadhedge::detail
