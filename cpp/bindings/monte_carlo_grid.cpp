#include "bindings.hpp"

namespace quadhedge::bindings {
namespace {

using Count = std::optional<int>;
using Range = std::pair<double, double>;

const Part monte_carlo_grid_part([](py::module_& module) {
    py::class_<MonteCarloGrid>(module, "MonteCarloGrid")
        .def(py::init<std::uint64_t, Count, Count, std::vector<Range>, Count,
                      std::optional<Range>>());
});

}  // namespace
}  // namespace quadhedge::bindings
