#include "quadhedge/tree.hpp"

#include "bindings.hpp"

namespace quadhedge::bindings {
namespace {

py::dict solve(const std::vector<int>& parents, const Array& probabilities, const Array& prices,
               const Array& discount, const Array& payoff, std::optional<double> capital) {
    using namespace py::literals;
    const Tree tree{parents, to_vector(probabilities), to_vector(prices), to_vector(discount)};
    const std::vector<double> paid = to_vector(payoff);
    TreeHedge hedge;
    {
        const Unlocked unlocked;
        hedge = solve_tree(tree, paid, capital);
    }
    const auto per_node = [&](const std::vector<double>& v) {
        return to_array(v.data(), {prices.shape(0)});
    };
    const auto per_asset = [&](const std::vector<double>& v) {
        return to_array(v.data(), {prices.shape(), prices.shape() + prices.ndim()});
    };
    return py::dict("price"_a = hedge.price, "rmse"_a = hedge.rmse,
                    "gamma"_a = per_node(hedge.gamma), "b"_a = per_asset(hedge.b),
                    "alpha"_a = per_asset(hedge.alpha), "value"_a = per_node(hedge.value),
                    "weights"_a = per_node(hedge.weights), "wealth"_a = per_node(hedge.wealth),
                    "positions"_a = per_asset(hedge.positions),
                    "negative_nodes"_a = hedge.negative_nodes);
}

const Part tree_part([](py::module_& module) {
    module.def("tree_paths", &tree_paths);
    module.def("solve_tree", &solve);
});

}  // namespace
}  // namespace quadhedge::bindings
