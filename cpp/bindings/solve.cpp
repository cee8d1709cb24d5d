#include <atomic>

#include "bindings.hpp"
#include "hedging/solution.hpp"
#include "solvers/dispatch.hpp"

namespace quadhedge::bindings {
namespace {

using namespace py::literals;
using Vector = std::vector<double>;

/// From this many points on, building a date's tables beats summing its series at each.
constexpr std::size_t kBulkPoints = 256;
constexpr std::size_t kPointsPerTask = 8192;

const double* from(const Given& array, std::size_t first) {
    return array ? array->data() + first : nullptr;
}

/// The arguments of a vectorised query. `state` and `past` are None, one, or one per point.
struct Points {
    const Solution& solution;
    int step;
    const Array& spot;
    const Given &state, &past;

    py::ssize_t count() const { return spot.size() / solution.problem().timeline.assets; }

    /// Checks them and calls `work(part, first point)` on parts of them. Returns how many lie
    /// outside the range covered. Only `valued` queries may be for the last date.
    template <class Work>
    std::size_t each(bool valued, Work work) const {
        const Timeline& timeline = solution.problem().timeline;
        const std::size_t size = timeline.state.size(), points = count();
        const std::size_t stride =
            state && static_cast<std::size_t>(state->size()) != size ? size : 0;
        const Query all{step,        points,
                        spot.data(), state ? state->data() : timeline.state.data(),
                        stride,      points >= kBulkPoints};
        const int last = timeline.steps - !valued;
        solution.check({step, 0, all.spot, timeline.state.data(), 0}, last);
        const py::ssize_t one_past = step * timeline.assets;
        const std::size_t past_stride = past && past->size() != one_past ? one_past : 0;
        std::atomic<std::size_t> outside{0};
        const Unlocked unlocked;
        const std::size_t tasks = (points + kPointsPerTask - 1) / kPointsPerTask;
        parallel_for(tasks, 1e-8 * static_cast<double>(points), [&](std::size_t task) {
            const std::size_t first = task * kPointsPerTask;
            Query part = all.part(first, std::min(kPointsPerTask, points - first), timeline.assets);
            solution.check(part, last);
            Vector memory(part.count * solution.memory_size());
            solution.recall(part, from(past, first * past_stride), past_stride, memory.data());
            part.memory = memory.data();
            part.memory_stride = solution.memory_size();
            outside += work(part, first);
        });
        return outside;
    }
};

py::tuple value(const Hedge& hedge, int step, const Array& spot, const Given& state,
                const Given& past) {
    const Points points{*Access::open(hedge), step, spot, state, past};
    Array values(points.count());
    double* out = values.mutable_data();
    const std::size_t outside = points.each(true, [&](const Query& part, std::size_t first) {
        return points.solution.values(part, out + first);
    });
    return py::make_tuple(values, outside);
}

py::tuple position(const Hedge& hedge, int step, const Array& spot, const Given& state,
                   const Given& wealth, const Given& holding, const Given& past) {
    const Points points{*Access::open(hedge), step, spot, state, past};
    Array shares(spot.size());
    double* out = shares.mutable_data();
    const int assets = points.solution.problem().timeline.assets;
    const std::size_t outside = points.each(false, [&](const Query& part, std::size_t first) {
        return points.solution.positions(part, from(wealth, first), out + first * assets,
                                         from(holding, first));
    });
    return py::make_tuple(shares, outside);
}

py::tuple band(const Hedge& hedge, int step, const Array& spot, const Given& state,
               const Given& wealth, const Given& past) {
    const Points points{*Access::open(hedge), step, spot, state, past};
    Array low(points.count()), high(points.count());
    double *lows = low.mutable_data(), *highs = high.mutable_data();
    const std::size_t outside = points.each(false, [&](const Query& part, std::size_t first) {
        return points.solution.band(part, from(wealth, first), lows + first, highs + first);
    });
    return py::make_tuple(py::make_tuple(low, high), outside);
}

/// For the contract `index`, which must be exercisable, and one state.
Array exercise_gains(const Hedge& hedge, std::size_t index, int step, const Array& spot,
                     const Given& state) {
    const Solution& solution = *Access::open(hedge);
    const Timeline& timeline = solution.problem().timeline;
    const Query query{step, static_cast<std::size_t>(spot.size()), spot.data(),
                      state ? state->data() : timeline.state.data(), 0};
    solution.check(query, timeline.steps);
    Array gains(spot.size());
    double* out = gains.mutable_data();
    {
        const Unlocked unlocked;
        solution.exercise_gains(index, query, out);
    }
    return gains;
}

/// One asset at the starting state, without arrays. None where there is something to warn of.
std::optional<double> one_position(const Hedge& hedge, int step, double spot,
                                   std::optional<double> wealth) {
    const Solution& solution = *Access::open(hedge);
    const Timeline& timeline = solution.problem().timeline;
    if (timeline.assets > 1 || solution.memory_size() > 0 || !std::isfinite(wealth.value_or(0)))
        return {};
    const Query query{step, 1, &spot, timeline.state.data(), 0};
    solution.check(query, timeline.steps - 1);
    const Unlocked unlocked;
    double shares = 0;
    const std::size_t outside = solution.positions(query, wealth ? &*wealth : nullptr, &shares);
    if (outside > 0 || !solution.accurate_at(step) || !std::isfinite(shares)) return {};
    return shares;
}

py::tuple coefficients(const Hedge& hedge, int step, const Array& spot, const Given& state,
                       const Given& past) {
    const Points points{*Access::open(hedge), step, spot, state, past};
    Array gamma(points.count()), alpha(spot.size()), rho(spot.size());
    const Answer all{nullptr, alpha.mutable_data(), rho.mutable_data(), gamma.mutable_data()};
    const std::size_t outside = points.each(false, [&](const Query& part, std::size_t first) {
        const std::size_t at = first * points.solution.problem().timeline.assets;
        return points.solution.evaluate(part,
                                        {nullptr, all.alpha + at, all.rho + at, all.gamma + first});
    });
    return py::make_tuple(py::make_tuple(gamma, alpha, rho), outside);
}

py::dict diagnostics(const Hedge& hedge) {
    const Diagnostics& d = hedge.diagnostics();
    return py::dict(
        "method"_a = d.method, "grid"_a = py::tuple(py::cast(d.grid)), "tolerance"_a = d.tolerance,
        "error"_a = d.error, "price_std_error"_a = d.price_std_error,
        "price_range"_a = py::tuple(py::cast(d.price_range)), "state_range"_a = d.state_range,
        "max_variance"_a = d.max_variance, "cap_probability"_a = d.cap_probability,
        "warnings"_a = py::tuple(py::cast(d.warnings)));
}

const Part solve_part([](py::module_& module) {
    module.attr("default_memory_budget") = Setup().memory_budget;
    py::class_<Setup>(module, "Setup")
        .def(py::init([](const Vector& spot, double maturity, int steps, const Vector& rate,
                         const Vector& dividend, const py::object& state,
                         std::optional<double> capital, std::optional<std::vector<int>> tradable,
                         double memory_budget, double cost, std::optional<double> risk_aversion,
                         double holding, ByStep cash_dividends, ByStep earnings) {
            return Setup{spot,
                         maturity,
                         steps,
                         rate,
                         dividend,
                         to_state(state),
                         capital,
                         std::move(tradable),
                         memory_budget,
                         cost,
                         risk_aversion,
                         holding,
                         std::move(cash_dividends),
                         std::move(earnings)};
        }));

    py::class_<Convolution>(module, "Convolution").def(py::init<std::optional<double>>());

    py::class_<Hedge>(module, "Hedge")
        .def_property_readonly("price", &Hedge::price)
        .def_property_readonly("shares", [](const Hedge& h) { return Access::open(h)->shares(); })
        .def_property_readonly("warnings", [](const Hedge& h) { return h.diagnostics().warnings; })
        .def_property_readonly("expected_cost", &Hedge::expected_cost)
        .def_property_readonly("risk_aversion",
                               [](const Hedge& h) { return Access::open(h)->risk_aversion(); })
        .def_property_readonly("measures_risk",
                               [](const Hedge& h) { return Access::open(h)->measures_risk(); })
        .def_property_readonly("costless",
                               [](const Hedge& hedge) {
                                   const auto inner = Access::open(hedge)->costless();
                                   return inner ? Access::hedge(inner) : hedge;
                               })
        .def("risk",
             [](const Hedge& hedge) {
                 const Unlocked unlocked;
                 const Risk& risk = Access::open(hedge)->risk();
                 return std::make_tuple(hedge.rmse(), risk.rmse_std_error, risk.warning);
             })
        .def("accurate_at",
             [](const Hedge& h, int step) { return Access::open(h)->accurate_at(step); })
        .def("diagnostics", &diagnostics)
        .def("value", &value, "step"_a, "spot"_a, "state"_a, "past"_a = py::none())
        .def("position", &position, "step"_a, "spot"_a, "state"_a, "wealth"_a,
             "holding"_a = py::none(), "past"_a = py::none())
        .def("band", &band, "step"_a, "spot"_a, "state"_a, "wealth"_a, "past"_a = py::none())
        .def("coefficients", &coefficients, "step"_a, "spot"_a, "state"_a, "past"_a = py::none())
        .def("one_position", &one_position)
        .def("exercise_gains", &exercise_gains);

    module.def("solve", [](const Model& model, const std::vector<Payoff>& payoffs,
                           const Setup& setup, const Method& method, bool local) {
        const Unlocked unlocked;
        Claims claims;
        for (const Payoff& payoff : payoffs) claims.push_back(Access::open(payoff));
        std::vector<Hedge> hedges;
        for (auto& solution :
             solve_claims(std::make_shared<Problem>(model, setup, local), claims, method))
            hedges.push_back(Access::hedge(std::move(solution)));
        return hedges;
    });
});

}  // namespace
}  // namespace quadhedge::bindings
