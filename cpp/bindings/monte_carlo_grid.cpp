#include "bindings.hpp"

namespace quadhedge::bindings {
namespace {

const Part part([](py::module_& module) {
    py::class_<MonteCarloGrid>(module, "MonteCarloGrid").def(py::init<std::uint64_t>());
});

}  // namespace
}  // namespace quadhedge::bindings
