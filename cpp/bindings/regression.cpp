#include "bindings.hpp"

namespace quadhedge::bindings {
namespace {

const Part part([](py::module_& module) {
    py::class_<Regression>(module, "Regression").def(py::init<std::uint64_t, std::optional<int>>());
});

}  // namespace
}  // namespace quadhedge::bindings
