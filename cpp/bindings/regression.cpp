#include "bindings.hpp"

namespace quadhedge::bindings {
namespace {

const Part regression_part([](py::module_& module) {
    py::class_<Regression>(module, "Regression").def(py::init<std::uint64_t, std::optional<int>>());
});

}  // namespace
}  // namespace quadhedge::bindings
