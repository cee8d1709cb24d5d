// What plots need of the core.
#include "bindings.hpp"
#include "simulation/calls.hpp"
#include "strategies/variance.hpp"

namespace quadhedge::bindings {
namespace {

const Part report_part([](py::module_& module) {
    module.def("black_scholes_curve", [](const Hedge& hedge, const Array& spots) {
        Array values(spots.shape(0)), shares({spots.shape(0), spots.shape(1)});
        double *value_data = values.mutable_data(), *share_data = shares.mutable_data();
        const std::size_t count = values.size();
        bool exact = false;
        {
            const Unlocked unlocked;
            exact = black_scholes_curve(Access::open(hedge), count, spots.data(), value_data,
                                        share_data);
        }
        return py::make_tuple(values, shares, exact);
    });
    module.def("call_chances", [](const Hedge& hedge) {
        const Unlocked unlocked;
        return std::pair(call_chances(*Access::open(hedge)), kCallPaths);
    });
    module.def("covariance_to_maturity", [](const Hedge& hedge) {
        const Problem& problem = Access::open(hedge)->problem();
        const Timeline& timeline = problem.timeline;
        Array covariance({timeline.assets, timeline.assets});
        double* out = covariance.mutable_data();
        {
            const Unlocked unlocked;
            Outlook(problem, {Volatility::kForecast, {}})
                .to_maturity({{0, 1, timeline.spot.data(), timeline.state.data(), 0}}, out);
        }
        return covariance;
    });
});

}  // namespace
}  // namespace quadhedge::bindings
