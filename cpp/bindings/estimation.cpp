#include "bindings.hpp"
#include "estimation/garch_scores.hpp"
#include "estimation/rosenblatt.hpp"
#include "estimation/smoother.hpp"

namespace quadhedge::bindings {
namespace {

using Vector = std::vector<double>;

/// Runs `work(dynamics, history)` without the GIL.
template <class Work>
auto on_history(const Model& model, const py::object& state, const Array& returns, double dt,
                Work work) {
    const Dynamics& dynamics = *Access::open(model);
    const History history{static_cast<std::size_t>(returns.size() / dynamics.assets()), dt,
                          returns.data(), dynamics.resolve(to_state(state))};
    const Unlocked unlocked;
    return work(dynamics, history);
}

Array flat(const Vector& values) {
    return to_array(values.data(), {static_cast<py::ssize_t>(values.size())});
}

const Part estimation_part([](py::module_& parent) {
    py::module_ module = parent.def_submodule("estimation");
    module.def("mean_return",
               [](const Model& model, double dt) { return Access::open(model)->law()->mean(dt); });
    module.def("log_densities",
               [](const Model& model, const py::object& state, const Array& returns, double dt) {
                   return flat(on_history(model, state, returns, dt, [](auto& m, auto& history) {
                       return Filtered(m, history, true).log_densities;
                   }));
               });
    module.def("residuals", [](const Model& model, const py::object& state, const Array& returns) {
        return flat(on_history(model, state, returns, 0, [](auto& m, auto& history) {
            return residuals(m, history, Filtered(m, history, false));
        }));
    });
    module.def("garch_scores",
               [](const Model& model, const py::object& state, const Array& returns) {
                   const Vector scores = on_history(model, state, returns, 0, &garch_scores);
                   return to_array(scores.data(), {kGarchScores, returns.size()});
               });
    module.def("smooth", [](const Model& model, const py::object& state, const Array& returns) {
        const Smoothed s = on_history(model, state, returns, model.period(),
                                      [](auto& m, auto& x) { return Smoothed(m, x); });
        const py::ssize_t n = s.sums.rows(), d = s.sums.cols();
        return py::make_tuple(s.log_likelihood, to_array(s.switches.data(), {n, n}),
                              to_array(s.sums.data(), {n, d}),
                              to_array(s.products.data(), {n, d, d}));
    });
    module.def("rosenblatt",
               [](const Model& model, const py::object& state, const Array& returns, double dt) {
                   return flat(on_history(model, state, returns, dt, &rosenblatt));
               });
    module.def("cramer_von_mises",
               [](const Array& values) { return cramer_von_mises(to_vector(values)); });
    module.def("draw_history", [](const Model& model, const py::object& state, std::size_t moves,
                                  double dt, std::uint64_t seed, std::uint64_t index) {
        const Dynamics& dynamics = *Access::open(model);
        const Vector returns =
            draw_history(dynamics, moves, dt, dynamics.resolve(to_state(state)), seed, index);
        return to_array(returns.data(), {static_cast<py::ssize_t>(moves), dynamics.assets()});
    });
});

}  // namespace
}  // namespace quadhedge::bindings
