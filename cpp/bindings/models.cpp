#include "bindings.hpp"
#include "models/garch.hpp"
#include "quadhedge/stochastic_volatility.hpp"

namespace quadhedge::bindings {
namespace {

using Vector = std::vector<double>;

/// `function` returns a float array as long as its arguments.
PairFunction from_python(py::object function) {
    return [held = share(std::move(function))](std::size_t count, const double* h, const double* e,
                                               double* out) {
        const py::gil_scoped_acquire lock;
        const auto size = static_cast<py::ssize_t>(count);
        const Array result = (*held)(to_array(h, {size}), to_array(e, {size}));
        std::copy_n(result.data(), count, out);
    };
}

/// A model whose arguments convert as they are.
template <class Named, class... Arguments>
Model make(Arguments... arguments) {
    return Named(arguments...);
}

/// The same after a `mu`, which may be None.
template <class Named, class Mu, class... Arguments>
Model drifting(const std::optional<Mu>& mu, Arguments... arguments) {
    return mu ? Named(*mu, arguments...) : Named(std::nullopt, arguments...);
}

template <class Named>
constexpr auto named_garch = &make<Named, double, double, double, double, const GarchOptions&>;

const Part models_part([](py::module_& module) {
    py::class_<Model>(module, "Model")
        .def_property_readonly("assets", &Model::assets)
        .def_property_readonly("in_excess",
                               [](const Model& model) { return Access::open(model)->in_excess(); })
        .def("resolve_state",
             [](const Model& model, const py::object& state) {
                 return Access::open(model)->resolve(to_state(state));
             })
        .def("filter", [](const Model& model, const Array& prices, const py::object& state,
                          const Vector& rate, const Vector& dividend) {
            const Dynamics& dynamics = *Access::open(model);
            const State start = to_state(state);
            const py::ssize_t dates = prices.size() / dynamics.assets();
            Vector states;
            {
                const Unlocked unlocked;
                states = filter_prices(dynamics, dates, prices.data(), start, rate, dividend);
            }
            return to_array(states.data(), {dates, dynamics.state_size()});
        });

    module.def("black_scholes", [](const std::optional<Vector>& mu, const Vector& sigma,
                                   const std::variant<double, Rows>& corr) {
        return std::visit([&](const auto& c) { return drifting<BlackScholes>(mu, sigma, c); },
                          corr);
    });
    module.def("variance_gamma", [](const std::optional<Vector>& mu, const Vector& sigma, double nu,
                                    const Vector& theta, const std::variant<double, Rows>& corr) {
        return std::visit(
            [&](const auto& c) { return drifting<VarianceGamma>(mu, sigma, nu, theta, c); }, corr);
    });
    module.def("nig", &drifting<NormalInverseGaussian, double, double, double, double>);
    module.def("merton", &drifting<Merton, double, double, double, double, double>);
    module.def("heston", &make<Heston, std::optional<double>, double, double, double, double>);
    module.def("bates", &make<Bates, std::optional<double>, double, double, double, double, double,
                              double, double>);
    module.def("kou", &drifting<Kou, double, double, double, double, double, double>);
    module.def(
        "empirical",
        [](int assets, const Array& log_returns, const Array& weights, double period) -> Model {
            return Empirical(assets, to_vector(log_returns), to_vector(weights), period);
        });
    module.def("regimes",
               [](const Rows& transition, const std::vector<Model>& regimes, double period,
                  bool hidden) -> Model {
                   const RegimeSwitching model(transition, regimes, period);
                   return hidden ? model.hidden() : Model(model);
               });

    py::class_<StudentT>(module, "StudentT").def(py::init<double, double>());
    py::class_<GarchOptions>(module, "GarchOptions")
        .def(py::init([](double risk_premium, std::optional<double> mean,
                         std::optional<StudentT> student, const Array& residuals,
                         std::optional<double> max_variance, double period) {
            return GarchOptions{risk_premium,         mean,         student,
                                to_vector(residuals), max_variance, period};
        }));
    module.def("ngarch", named_garch<NGarch>);
    module.def("gjr", named_garch<GjrGarch>);
    module.def("egarch", named_garch<EGarch>);
    module.def("heston_nandi", named_garch<HestonNandi>);
    module.def("general_garch",
               [](py::object log_return, py::object update, const GarchOptions& options) {
                   return Access::model(general_garch(from_python(std::move(log_return)),
                                                      from_python(std::move(update)), options));
               });
    module.def("max_variance",
               [](const Model& model) { return Access::open(model)->variance_cap(); });
});

}  // namespace
}  // namespace quadhedge::bindings
