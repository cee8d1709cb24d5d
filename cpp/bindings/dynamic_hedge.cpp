#include "bindings.hpp"
#include "solvers/dynamic/accounts.hpp"
#include "solvers/dynamic/handle.hpp"

namespace quadhedge::bindings {
namespace {

/// `state` and `past` are None, one, or one per point.
py::tuple dynamic_positions(const DynamicHedge& hedge, int step, const Array& spot,
                            const Given& state, const Given& past) {
    const DynamicSolution& solution = DynamicAccess::open(hedge);
    const Timeline& timeline = solution.timeline();
    const std::size_t size = timeline.state.size(), count = spot.size();
    const Query at{step, count, spot.data(), state ? state->data() : timeline.state.data(),
                   state && static_cast<std::size_t>(state->size()) != size ? size : 0};
    Array held(spot.size() * solution.claims().count());
    double* out = held.mutable_data();
    std::size_t outside = 0;
    {
        const Unlocked unlocked;
        solution.claims()[0].check(at, timeline.steps - 1);
        std::vector<Flags> flags(count);
        solution.claims().recall(at, past ? past->data() : nullptr,
                                 past && past->size() != step ? step : 0, flags.data());
        outside = solution.positions(at, flags.data(), out);
    }
    return py::make_tuple(held, outside);
}

/// The errors, the money traded by block, and the count of extrapolated positions.
py::tuple option_account(const DynamicHedge& hedge, bool delta_vega, const Source& source,
                         double capital, double cost, bool observe_state,
                         const py::object& progress) {
    const DynamicSolution& solution = DynamicAccess::open(hedge);
    const OptionRule optimal = [&](const Query& at, const Flags* flags, double* out) {
        return solution.positions(at, flags, out);
    };
    Array errors(static_cast<py::ssize_t>(source.paths));
    double* out = errors.mutable_data();
    OptionTotals totals;
    {
        const Unlocked unlocked(progress);
        totals =
            run_option_account(solution.claims(), delta_vega ? delta_vega_rule(solution) : optimal,
                               source, capital, cost, observe_state, out);
    }
    return py::make_tuple(errors, totals.traded, totals.outside);
}

const Part dynamic_hedge_part([](py::module_& module) {
    py::class_<DynamicHedge>(module, "DynamicHedge")
        .def(py::init([](const Model& model, const Payoff& payoff,
                         const std::vector<Payoff>& instruments, const Setup& setup,
                         const Method& method) {
            const Unlocked unlocked;
            return dynamic_hedge(model, payoff, instruments, setup, method);
        }))
        .def_property_readonly("shares", &DynamicHedge::shares)
        .def_property_readonly("quantities", &DynamicHedge::quantities)
        .def_property_readonly("hedges",
                               [](const DynamicHedge& h) { return DynamicAccess::hedges(h); })
        .def("rmse",
             [](const DynamicHedge& hedge) {
                 const Unlocked unlocked;
                 return hedge.rmse();
             })
        .def("position", &dynamic_positions)
        .def("account", &option_account);
});

}  // namespace
}  // namespace quadhedge::bindings
