#include <atomic>

#include "bindings.hpp"
#include "solvers/solution.hpp"

namespace quadhedge::bindings {
namespace {

using Vector = std::vector<double>;

/// From this many points on, building a date's tables beats summing its series at each.
constexpr std::size_t kBulkPoints = 256;
constexpr std::size_t kPointsPerTask = 8192;

/// Checks the points and calls `work(part, first point)` on parts of them. Returns how many lie
/// outside the range covered. `state` is None, one state, or one per point.
template <class Work>
std::size_t for_points(const Solution& solution, int step, int last, const Array& spot,
                       const std::optional<Array>& state, Work work) {
    const Market& market = solution.problem().market;
    const std::size_t count = spot.size() / market.assets, size = market.state.size();
    const std::size_t stride = state && static_cast<std::size_t>(state->size()) != size ? size : 0;
    const double* states = state ? state->data() : market.state.data();
    const double* prices = spot.data();
    solution.check({step, 0, prices, market.state.data(), 0}, last);
    std::atomic<std::size_t> outside{0};
    const Unlocked unlocked;
    const std::size_t tasks = (count + kPointsPerTask - 1) / kPointsPerTask;
    parallel_for(tasks, 1e-8 * static_cast<double>(count), [&](std::size_t task) {
        const std::size_t first = task * kPointsPerTask;
        const Query part{step,
                         std::min(kPointsPerTask, count - first),
                         prices + first * market.assets,
                         states + first * stride,
                         stride,
                         count >= kBulkPoints};
        solution.check(part, last);
        outside += work(part, first);
    });
    return outside;
}

py::tuple value(const Hedge& hedge, int step, const Array& spot,
                const std::optional<Array>& state) {
    const Solution& solution = *Access::open(hedge);
    const Market& market = solution.problem().market;
    Array values(spot.size() / market.assets);
    double* out = values.mutable_data();
    const std::size_t outside = for_points(
        solution, step, market.steps, spot, state,
        [&](const Query& part, std::size_t first) { return solution.values(part, out + first); });
    return py::make_tuple(values, outside);
}

py::tuple position(const Hedge& hedge, int step, const Array& spot,
                   const std::optional<Array>& state, const std::optional<Array>& wealth) {
    const Solution& solution = *Access::open(hedge);
    const Market& market = solution.problem().market;
    Array shares(spot.size());
    double* out = shares.mutable_data();
    const double* held = wealth ? wealth->data() : nullptr;
    const std::size_t outside = for_points(
        solution, step, market.steps - 1, spot, state, [&](const Query& part, std::size_t first) {
            return solution.positions(part, held ? held + first : nullptr,
                                      out + first * market.assets);
        });
    return py::make_tuple(shares, outside);
}

/// One asset at the starting state, without arrays. None where there is something to warn of.
std::optional<double> one_position(const Hedge& hedge, int step, double spot,
                                   std::optional<double> wealth) {
    const Solution& solution = *Access::open(hedge);
    const Market& market = solution.problem().market;
    if (market.assets > 1 || !std::isfinite(wealth.value_or(0))) return {};
    const Query query{step, 1, &spot, market.state.data(), 0};
    solution.check(query, market.steps - 1);
    const Unlocked unlocked;
    double shares = 0;
    const std::size_t outside = solution.positions(query, wealth ? &*wealth : nullptr, &shares);
    if (outside > 0 || !solution.accurate_at(step) || !std::isfinite(shares)) return {};
    return shares;
}

py::tuple coefficients(const Hedge& hedge, int step, const Array& spot,
                       const std::optional<Array>& state) {
    const Solution& solution = *Access::open(hedge);
    const Market& market = solution.problem().market;
    Array gamma(spot.size() / market.assets), alpha(spot.size()), rho(spot.size());
    const Answer all{nullptr, alpha.mutable_data(), rho.mutable_data(), gamma.mutable_data()};
    const std::size_t outside = for_points(
        solution, step, market.steps - 1, spot, state, [&](const Query& part, std::size_t first) {
            const std::size_t at = first * market.assets;
            return solution.evaluate(part,
                                     {nullptr, all.alpha + at, all.rho + at, all.gamma + first});
        });
    return py::make_tuple(py::make_tuple(gamma, alpha, rho), outside);
}

py::dict diagnostics(const Hedge& hedge) {
    using namespace py::literals;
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
                         double memory_budget) {
            return Setup{spot,         maturity,        steps,   rate,
                         dividend,     to_state(state), capital, std::move(tradable),
                         memory_budget};
        }));

    py::class_<Convolution>(module, "Convolution").def(py::init<std::optional<double>>());

    py::class_<Hedge>(module, "Hedge")
        .def_property_readonly("price", &Hedge::price)
        .def_property_readonly("shares", [](const Hedge& h) { return Access::open(h)->shares(); })
        .def_property_readonly("warnings", [](const Hedge& h) { return h.diagnostics().warnings; })
        .def("risk",
             [](const Hedge& hedge) {
                 const Unlocked unlocked;
                 const Risk& risk = Access::open(hedge)->risk();
                 return std::make_tuple(hedge.rmse(), risk.rmse_std_error, risk.warning);
             })
        .def("accurate_at",
             [](const Hedge& h, int step) { return Access::open(h)->accurate_at(step); })
        .def("diagnostics", &diagnostics)
        .def("value", &value)
        .def("position", &position)
        .def("one_position", &one_position)
        .def("coefficients", &coefficients);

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
