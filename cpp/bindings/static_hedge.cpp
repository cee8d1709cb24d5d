#include "bindings.hpp"
#include "solvers/static_hedge/error_covariance.hpp"
#include "solvers/static_hedge/quantities.hpp"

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
        best = static_quantities(of, most, spreads, risk_aversion);
    }
    return to_array(best.data(), {static_cast<py::ssize_t>(best.size())});
}

/// Not a copy, since it may fill most of the memory budget.
Array matrix_view(const py::object& owner) {
    const Matrix& matrix = owner.cast<const ErrorCovariance&>().matrix;
    return Array({matrix.rows(), matrix.cols()}, matrix.data(), owner);
}

const Part static_hedge_part([](py::module_& module) {
    module.def("check_selection", &check_selection);
    py::class_<ErrorCovariance>(module, "ErrorCovariance")
        .def(py::init(&covariance))
        .def_property_readonly("matrix", &matrix_view)
        .def_readonly("paths", &ErrorCovariance::paths)
        .def_readonly("warning", &ErrorCovariance::warning)
        .def("quantities", &quantities);
});

}  // namespace
}  // namespace quadhedge::bindings
