#include "bindings.hpp"
#include "kernels/dispatch.hpp"

namespace quadhedge::bindings {
namespace {

std::vector<void (*)(py::module_&)>& parts() {
    static std::vector<void (*)(py::module_&)> all;
    return all;
}

}  // namespace

Part::Part(void (*define)(py::module_&)) { parts().push_back(define); }

Unlocked::Unlocked(py::handle progress)
    : monitor_([progress](double share_done) {
          const py::gil_scoped_acquire lock;
          if (PyErr_CheckSignals() != 0) throw py::error_already_set();
          if (!progress.is_none() && share_done >= 0) progress(share_done);
      }) {}

std::shared_ptr<py::object> share(py::object object) {
    return {new py::object(std::move(object)), [](py::object* held) {
                const py::gil_scoped_acquire lock;
                delete held;
            }};
}

Array to_array(const double* values, std::vector<py::ssize_t> shape) {
    Array array(std::move(shape));
    std::copy_n(values, array.size(), array.mutable_data());
    return array;
}

State to_state(const py::handle& state) {
    if (state.is_none()) return {};
    if (py::isinstance<py::int_>(state)) return state.cast<int>();
    if (py::isinstance<py::float_>(state)) return state.cast<double>();
    return state.cast<std::vector<double>>();
}

PYBIND11_MODULE(_core, module) {
    module.def("instruction_set", &active_isa_name);
    module.def("thread_count", &thread_count);
    for (const auto define : parts()) define(module);
}

}  // namespace quadhedge::bindings
