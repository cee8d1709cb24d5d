#include "strategies/cost_rules.hpp"

#include "bindings.hpp"

namespace quadhedge::bindings {
namespace {

const Part cost_rules_part([](py::module_& module) {
    module.def(
        "cost_rule",
        [](const Hedge& hedge, const std::string& name, const std::vector<double>& sigma,
           bool forecast, bool per_path, double cost, std::optional<double> aversion) {
            const CostRuleKind kind = name == "leland"        ? CostRuleKind::leland
                                      : name == "zakamouline" ? CostRuleKind::zakamouline
                                                              : CostRuleKind::whalley_wilmott;
            Volatility volatility{sigma.empty() ? Volatility::kLongRun : Volatility::kGiven, sigma};
            if (forecast) volatility.kind = Volatility::kForecast;
            if (per_path) volatility.kind = Volatility::kPerPath;
            const Unlocked unlocked;
            return cost_rule(Access::open(hedge), kind, volatility, cost, aversion);
        },
        py::arg("hedge"), py::arg("name"), py::arg("sigma"), py::arg("forecast"),
        py::arg("per_path"), py::arg("cost"), py::arg("aversion"));
});

}  // namespace
}  // namespace quadhedge::bindings
