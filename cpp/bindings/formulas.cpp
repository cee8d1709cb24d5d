#include "bindings.hpp"
#include "pricing/batch.hpp"

namespace quadhedge::bindings {
namespace {

/// Each of `columns` has one number or `count`. They are the sign, spot, strike, years, rate,
/// dividend and American flag, then the volatility, or the price and a guess of the volatility.
Array run_formula(const std::string& wanted, py::ssize_t count, const std::vector<Array>& columns,
                  const CashByYears& cash, bool payable, bool rough,
                  const std::vector<std::pair<double, double>>& busy_days) {
    std::vector<PerOption> c;
    for (const Array& column : columns) {
        if (column.size() != 1 && column.size() != count) throw py::value_error("uneven columns");
        c.push_back({column.data(), column.size() != 1});
    }
    const PerOption known = c.at(7);
    OptionBatch batch{static_cast<std::size_t>(count),
                      {c[0], c[1], c[2], c[3], c[4], c[5]},
                      c[6],
                      {cash_schedule(cash), rough}};
    for (const auto& [years, extra] : busy_days) batch.terms.busy_days.push_back({years, extra});
    Array result(wanted == "greeks" ? 5 * count : count);
    double* const out = result.mutable_data();
    {
        const Unlocked unlocked;
        if (payable) require_payable(batch, cash);
        if (wanted == "prices")
            batch_prices(batch, known, out);
        else if (wanted == "greeks")
            batch_greeks(batch, known, out);
        else
            batch_volatilities(batch, known, c.at(8), out);
    }
    return result;
}

const Part formulas_part([](py::module_& module) { module.def("run_formula", &run_formula); });

}  // namespace
}  // namespace quadhedge::bindings
