#include "bindings.hpp"
#include "optimisation/selection.hpp"

namespace quadhedge::bindings {
namespace {

ErrorCovariance covariance(const Model& model, const std::vector<Payoff>& payoffs,
                           const Setup& setup, const Method& method) {
    const Unlocked unlocked;
    Claims claims;
    for (const Payoff& payoff : payoffs) claims.push_back(Access::open(payoff));
    return error_covariance(Problem(model, setup), claims, method);
}

Array quantities(const ErrorCovariance& of, std::optional<int> most,
                 const std::vector<double>& spreads, std::optional<double> risk_aversion) {
    std::vector<double> best;
    {
        const Unlocked unlocked;
        best = best_quantities(of, most, spreads, risk_aversion);
    }
    return to_array(best.data(), {static_cast<py::ssize_t>(best.size())});
}

const Part static_hedge_part([](py::module_& module) {
    module.def("check_selection", &check_selection);
    py::class_<ErrorCovariance>(module, "ErrorCovariance")
        .def(py::init(&covariance))
        .def_property_readonly("matrix",
                               [](const ErrorCovariance& c) {
                                   return to_array(c.matrix.data(),
                                                   {c.matrix.rows(), c.matrix.cols()});
                               })
        .def_readonly("paths", &ErrorCovariance::paths)
        .def_readonly("warning", &ErrorCovariance::warning)
        .def("quantities", &quantities);
});

}  // namespace
}  // namespace quadhedge::bindings
