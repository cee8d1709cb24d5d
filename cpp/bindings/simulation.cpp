#include "bindings.hpp"
#include "models/heston_next.hpp"
#include "simulation/account.hpp"
#include "strategies/strategies.hpp"

namespace quadhedge::bindings {
namespace {

using Rules = std::vector<std::shared_ptr<Rule>>;

py::ssize_t extent(std::size_t size) { return static_cast<py::ssize_t>(size); }
const double* data_of(const Given& array) { return array ? array->data() : nullptr; }

/// `function(step, spot, wealth, state, holding, past)` returns a float array with an entry per
/// path and asset. `past` is [earlier date][path][asset], and has no dates unless it `reads_past`.
class PythonRule final : public Rule {
  public:
    PythonRule(const Hedge& hedge, double price, py::object function, bool reads_past)
        : Rule(Access::open(hedge)),
          price_(price),
          reads_past_(reads_past),
          function_(share(std::move(function))) {}

    double price() const override { return price_; }
    bool serial() const override { return true; }
    bool reads_past() const override { return reads_past_; }
    std::size_t hold(const View& view, double* shares) const override {
        const py::gil_scoped_acquire lock;
        const py::ssize_t count = extent(view.at.count), d = problem().timeline.assets;
        const Array result = (*function_)(
            view.at.step, to_array(view.at.spot, {count, d}), to_array(view.wealth, {count}),
            to_array(view.at.state, {count, extent(view.at.state_stride)}),
            to_array(view.holding, {count, d}),
            to_array(view.past, {reads_past_ ? view.at.step : 0, count, d}));
        std::copy_n(result.data(), count * d, shares);
        return 0;
    }

  private:
    double price_;
    bool reads_past_;
    std::shared_ptr<py::object> function_;
};

/// `moves` is the number of prices in a step, for a model that has no period.
Source drawn(const Model& model, const Setup& setup, int moves, std::uint64_t seed,
             std::uint64_t first_path, std::size_t paths) {
    const auto& dynamics = Access::open(model);
    Source source{Timeline(*dynamics, setup), paths, dynamics, seed, first_path};
    if (dynamics->period() == 0) source.subdivide(moves);
    return source;
}

/// `prices` is [path][date][asset], and must outlive the result.
Source given(const Hedge& hedge, const Array& prices) {
    Source source{Access::open(hedge)->problem().timeline,
                  static_cast<std::size_t>(prices.shape(0)), nullptr};
    source.subdivide(static_cast<int>(prices.shape(1) - 1) / source.timeline.steps);
    source.prices = prices.data();
    return source;
}

py::tuple draw(const Source& source, const py::object& progress) {
    const Paths sizes = measure(source);
    Array prices({sizes.paths, sizes.dates, sizes.assets});
    Array states({sizes.paths, sizes.dates, sizes.state_size});
    double *price_data = prices.mutable_data(), *state_data = states.mutable_data();
    {
        const Unlocked unlocked(progress);
        draw_paths(source, price_data, state_data);
    }
    return py::make_tuple(prices, states);
}

/// `sigma` has per rule None, or an array [path][asset] or [date][path][asset].
Study study_of(const Hedge& hedge, const Source& source, const Rules& rules, bool bulk,
               const Given& path_state, const std::vector<Given>& sigma) {
    Study study{*Access::open(hedge), source, rules, std::vector<double>(rules.size())};
    study.bulk = bulk;
    study.path_state = data_of(path_state);
    const std::size_t per_date = source.paths * source.timeline.assets;
    for (const Given& own : sigma)
        study.path_sigma.push_back(
            {data_of(own), own && own->size() > extent(per_date) ? per_date : 0});
    return study;
}

Array prices_of(const Hedge& hedge, const Source& source, const Rules& rules, bool bulk,
                const Given& path_state, const std::vector<Given>& sigma) {
    const Study study = study_of(hedge, source, rules, bulk, path_state, sigma);
    Array prices({rules.size(), source.paths});
    double* out = prices.mutable_data();
    {
        const Unlocked unlocked;
        own_prices(study, out);
    }
    return prices;
}

/// `capital` has per rule one number, or one per path.
py::tuple run(const Hedge& hedge, const Source& source, const Rules& rules,
              const std::vector<Array>& capital, double cost, bool observe_state, bool bulk,
              const Given& path_state, const std::vector<Given>& sigma,
              const py::object& progress) {
    Study study = study_of(hedge, source, rules, bulk, path_state, sigma);
    study.cost = cost;
    study.observe_state = observe_state;
    for (std::size_t r = 0; r < rules.size(); ++r) {
        study.capital[r] = *capital[r].data();
        study.path_capital.push_back(capital[r].size() > 1 ? capital[r].data() : nullptr);
    }
    Array errors({rules.size(), source.paths});
    double* out = errors.mutable_data();
    Totals totals;
    if (bulk) {
        const Unlocked unlocked;
        for (const auto& rule : rules) rule->prepare();
    }
    {
        const Unlocked unlocked(progress);
        totals = run_accounts(study, out);
    }
    const Matrix& traded = totals.traded;
    return py::make_tuple(errors, to_array(traded.data(), {traded.rows(), traded.cols()}),
                          totals.outside);
}

py::tuple ledger(const Hedge& hedge, const Array& prices, double cost, const Given& states) {
    const auto& solution = Access::open(hedge);
    const Timeline& timeline = solution->problem().timeline;
    Source source{timeline.until(static_cast<int>(prices.shape(1) - 1) / timeline.moves), 1,
                  nullptr};
    source.prices = prices.data();
    const Study study{*solution, source, {solution_rule(solution)}, {solution->capital()}, cost};
    Ledger rows;
    {
        const Unlocked unlocked;
        rows = replay(study, data_of(states));
    }
    return py::make_tuple(std::vector{rows.state, rows.shares, rows.trade, rows.cash, rows.wealth,
                                      rows.value, rows.payment},
                          rows.outside);
}

const Part simulation_part([](py::module_& module) {
    module.attr("serial_block_paths") = kSerialBlockPaths;
    py::class_<Source>(module, "Source")
        .def(py::init(&drawn))
        .def(py::init(&given), py::arg(), py::arg().noconvert(), py::keep_alive<1, 3>())
        .def_property_readonly("moves", [](const Source& source) { return source.timeline.moves; })
        .def("draw", &draw);

    py::class_<Rule, std::shared_ptr<Rule>>(module, "Rule")
        .def_property_readonly("price", &Rule::price)
        .def_property_readonly("warnings", [](const Rule& rule) {
            return rule.solution() ? rule.solution()->diagnostics().warnings
                                   : std::vector<std::string>();
        });
    module.def("solution_rule",
               [](const Hedge& hedge) { return solution_rule(Access::open(hedge)); });
    module.def("duan_rule", [](const Hedge& hedge) {
        const Unlocked unlocked;
        return duan_rule(Access::open(hedge));
    });
    module.def("delta_rule", [](const Hedge& hedge, const std::string& kind,
                                const std::vector<double>& sigma) {
        const Unlocked unlocked;
        return delta_rule(Access::open(hedge), {kind == "given"        ? Volatility::kGiven
                                                : kind == "forecast"   ? Volatility::kForecast
                                                : kind == "historical" ? Volatility::kPerPath
                                                                       : Volatility::kLongRun,
                                                sigma});
    });
    module.def("python_rule",
               [](const Hedge& hedge, double price, py::object function,
                  bool reads_past) -> std::shared_ptr<Rule> {
                   return std::make_shared<PythonRule>(hedge, price, std::move(function),
                                                       reads_past);
               });

    module.def("ex_dividend", &ex_dividend);
    module.def("moves_per_step",
               [](const Hedge& hedge) { return Access::open(hedge)->problem().timeline.moves; });
    module.def("shares_states", [](const Model& model, const Model& source) {
        return Access::open(model)->shares_states(*Access::open(source));
    });
    module.def("run_accounts", &run);
    module.def("own_prices", &prices_of);
    module.def("ledger", &ledger);
    module.def("mean_next_variance", [](const Hedge& hedge, double log_return) {
        const Problem& problem = Access::open(hedge)->problem();
        return mean_next_variance(*problem.dynamics, problem.timeline, log_return);
    });
});

}  // namespace
}  // namespace quadhedge::bindings
