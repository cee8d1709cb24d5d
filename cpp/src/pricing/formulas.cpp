#include "quadhedge/formulas.hpp"

#include "numerics/checks.hpp"
#include "pricing/batch.hpp"

namespace quadhedge {
namespace {

using namespace detail;

/// The arguments of a formula as a batch. It points into them.
class Arguments {
  public:
    /// `given` is the volatility or the price.
    Arguments(const char* name, const Values& given, const OptionTypes& type, const Values& spot,
              const Values& strike, const Values& years, const Values& rate, const Values& dividend,
              ExerciseStyle style, const CashByYears& cash)
        : american_(style == ExerciseStyle::american) {
        for (const OptionType each : type) signs_.push_back(each == OptionType::call ? 1 : -1);
        batch.options = {column("type", signs_),   column("spot", spot),
                         column("strike", strike), column("years", years),
                         column("rate", rate),     column("dividend", dividend)};
        known = column(name, given);
        batch.american = {&american_, 0};
        batch.terms.cash = cash_schedule(cash);
        require_payable(batch, cash);
    }
    Arguments(const Arguments&) = delete;

    OptionBatch batch{1, {}, {}, {}};
    PerOption known{};

  private:
    PerOption column(const char* name, const std::vector<double>& values) {
        if (values.size() == 1) return {values.data(), 0};
        if (batch.count != 1 && values.size() != batch.count)
            fail(name, " has ", entries(values.size()), " where an earlier argument has ",
                 batch.count, ": give one value for all, or one per option");
        batch.count = values.size();
        return {values.data(), 1};
    }

    std::vector<double> signs_;
    double american_;
};

}  // namespace

std::vector<double> option_price(const OptionTypes& type, const Values& spot, const Values& strike,
                                 const Values& years, const Values& volatility, const Values& rate,
                                 const Values& dividend, ExerciseStyle style,
                                 const CashByYears& cash_dividends) {
    const Arguments given("volatility", volatility, type, spot, strike, years, rate, dividend,
                          style, cash_dividends);
    std::vector<double> prices(given.batch.count);
    batch_prices(given.batch, given.known, prices.data());
    return prices;
}

std::vector<Greeks> greeks(const OptionTypes& type, const Values& spot, const Values& strike,
                           const Values& years, const Values& volatility, const Values& rate,
                           const Values& dividend, ExerciseStyle style,
                           const CashByYears& cash_dividends) {
    const Arguments given("volatility", volatility, type, spot, strike, years, rate, dividend,
                          style, cash_dividends);
    const std::size_t n = given.batch.count;
    std::vector<double> rows(5 * n);
    batch_greeks(given.batch, given.known, rows.data());
    std::vector<Greeks> all(n);
    for (std::size_t i = 0; i < n; ++i)
        all[i] = {rows[i], rows[n + i], rows[2 * n + i], rows[3 * n + i], rows[4 * n + i]};
    return all;
}

std::vector<double> implied_volatility(const Values& price, const OptionTypes& type,
                                       const Values& spot, const Values& strike,
                                       const Values& years, const Values& rate,
                                       const Values& dividend, ExerciseStyle style,
                                       const CashByYears& cash_dividends) {
    const Arguments given("price", price, type, spot, strike, years, rate, dividend, style,
                          cash_dividends);
    std::vector<double> volatilities(given.batch.count);
    const double no_guess = 0;
    batch_volatilities(given.batch, given.known, {&no_guess, 0}, volatilities.data());
    return volatilities;
}

double option_price(OptionType type, double spot, double strike, double years, double volatility,
                    double rate, double dividend, ExerciseStyle style,
                    const CashByYears& cash_dividends) {
    return option_price(OptionTypes(type), spot, strike, years, volatility, rate, dividend, style,
                        cash_dividends)[0];
}

Greeks greeks(OptionType type, double spot, double strike, double years, double volatility,
              double rate, double dividend, ExerciseStyle style,
              const CashByYears& cash_dividends) {
    return greeks(OptionTypes(type), spot, strike, years, volatility, rate, dividend, style,
                  cash_dividends)[0];
}

double implied_volatility(double price, OptionType type, double spot, double strike, double years,
                          double rate, double dividend, ExerciseStyle style,
                          const CashByYears& cash_dividends) {
    return implied_volatility(price, OptionTypes(type), spot, strike, years, rate, dividend, style,
                              cash_dividends)[0];
}

}  // namespace quadhedge
