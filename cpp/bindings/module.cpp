#include <chrono>
#include <thread>

#include "bindings.hpp"
#include "kernels/dispatch.hpp"

namespace quadhedge::bindings {
namespace {

std::vector<void (*)(py::module_&)>& parts() {
    static std::vector<void (*)(py::module_&)> all;
    return all;
}

/// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack. From a
/// destructor or a parallel region that would abort the process, so the thread sleeps instead.
template <class Take>
auto take_gil(Take take) {
    try {
        return take();
    } catch (...) {
        for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
}

class Locked {
  public:
    Locked() : state_(take_gil(PyGILState_Ensure)) {}
    Locked(const Locked&) = delete;
    ~Locked() { PyGILState_Release(state_); }

  private:
    PyGILState_STATE state_;
};

}  // namespace

Part::Part(void (*define)(py::module_&)) { parts().push_back(define); }

Unlocked::Unlocked(py::handle progress)
    : monitor_([progress](double share_done) {
          const Locked lock;
          if (PyErr_CheckSignals() != 0) throw py::error_already_set();
          if (!progress.is_none() && share_done >= 0) progress(share_done);
      }),
      thread_(PyEval_SaveThread()) {}

Unlocked::~Unlocked() {
    take_gil([&] { PyEval_RestoreThread(thread_); });
}

std::shared_ptr<py::object> share(py::object object) {
    return {new py::object(std::move(object)), [](py::object* held) {
                const Locked lock;
                delete held;
            }};
}

Array to_array(const double* values, std::vector<py::ssize_t> shape) {
    Array array(std::move(shape));
    if (array.size() > 0) std::copy_n(values, array.size(), array.mutable_data());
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
