#include "bindings.hpp"
#include "payoffs/asian.hpp"

namespace quadhedge::bindings {
namespace {

/// `function` takes prices [row][asset], stored by columns, and returns a float array with an entry
/// per row.
Payoff python_payoff(py::object function) {
    return Access::payoff(
        function_claim([held = share(std::move(function))](std::size_t count, int assets,
                                                           const double* prices, double* out) {
            const py::gil_scoped_acquire lock;
            py::array_t<double, py::array::f_style> rows({count, static_cast<std::size_t>(assets)});
            double* column = rows.mutable_data();
            for (int a = 0; a < assets; ++a, column += count)
                for (std::size_t i = 0; i < count; ++i) column[i] = prices[i * assets + a];
            const Array result = (*held)(rows);
            std::copy_n(result.data(), count, out);
        }));
}

template <class Named, class... Arguments>
Payoff make_payoff(const Arguments&... arguments) {
    return Named(arguments...);
}

using Level = std::optional<double>;
using Steps = std::optional<std::vector<int>>;

Dates to_dates(const Steps& steps) { return steps ? Dates(*steps) : Dates(); }

template <class Named>
Payoff barrier(const Payoff& payoff, Level below, Level above, double rebate, const Steps& dates) {
    return Named(payoff, below, above, rebate, to_dates(dates));
}

const Part payoffs_part([](py::module_& module) {
    py::class_<Payoff>(module, "Payoff")
        .def("at", &Payoff::at)
        .def_property_readonly("plain", [](const Payoff& p) { return Access::open(p)->plain(); })
        .def("levels",
             [](const Payoff& payoff, const Array& rows) -> std::optional<Array> {
                 const Claim& claim = *Access::open(payoff);
                 const int assets = static_cast<int>(rows.shape(1));
                 claim.check_assets(assets);
                 const auto level = claim.level();
                 if (!level) return {};
                 Array out(rows.shape(0));
                 for (py::ssize_t i = 0; i < rows.shape(0); ++i)
                     out.mutable_data()[i] = (*level)(assets, rows.data() + i * assets);
                 return out;
             })
        .def("evaluate", [](const Payoff& payoff, const Array& rows) {
            const Claim& claim = *Access::open(payoff);
            const int assets = static_cast<int>(rows.shape(1));
            claim.check_assets(assets);
            Array out(rows.shape(0));
            claim.evaluate(rows.shape(0), assets, rows.data(), out.mutable_data());
            return out;
        });
    module.def("call", &make_payoff<Call, double>);
    module.def("put", &make_payoff<Put, double>);
    module.def("digital_call", &make_payoff<DigitalCall, double>);
    module.def("digital_put", &make_payoff<DigitalPut, double>);
    module.def("spread", &make_payoff<Spread, double>);
    module.def("basket", &make_payoff<Basket, std::vector<double>, Payoff>);
    module.def("best_of", &make_payoff<BestOf, Payoff>);
    module.def("worst_of", &make_payoff<WorstOf, Payoff>);
    module.def("knock_out", &barrier<KnockOut>);
    module.def("knock_in", &barrier<KnockIn>);
    module.def("asian", [](const Payoff& payoff, const Steps& dates,
                           const std::vector<double>& fixed, int columns) {
        return Access::payoff(asian_claim(payoff, to_dates(dates), fixed, columns));
    });
    module.def("lookback_put", &make_payoff<LookbackPut, Level, Level>);
    module.def("lookback_call", &make_payoff<LookbackCall, Level, Level>);
    module.def("american", [](const Payoff& payoff, const Steps& dates) -> Payoff {
        return American(payoff, to_dates(dates));
    });
    module.def(
        "autocall",
        [](const std::vector<double>& initial, const std::vector<int>& dates, double coupon,
           const std::vector<double>& call_level, double coupon_level, bool memory, double barrier,
           const Steps& barrier_dates, double notional, int missed, bool knocked_in) -> Payoff {
            return Autocall(initial, dates, coupon,
                            {call_level, coupon_level, memory, barrier, barrier_dates, notional,
                             missed, knocked_in});
        });
    module.def("function_payoff", &python_payoff);
    module.def("sum_payoff", [](const std::vector<std::pair<double, Payoff>>& parts, double cash) {
        std::vector<Term> terms{{1, polyline_claim({{cash, 0}, {}})}};
        for (const auto& [factor, payoff] : parts) terms.push_back({factor, Access::open(payoff)});
        return Access::payoff(sum_claim(std::move(terms)));
    });
});

}  // namespace
}  // namespace quadhedge::bindings
