// The market in which a hedge is solved or paths are drawn.
#pragma once

#include <array>
#include <cstddef>
#include <initializer_list>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace quadhedge {

inline constexpr int max_steps = 10000;
inline constexpr int max_regimes = 32;
inline constexpr int max_assets = 50;

/// One number, or one per asset or per step.
struct Values : std::vector<double> {
    Values() = default;
    Values(double value) : std::vector<double>(1, value) {}
    Values(std::initializer_list<double> values) : std::vector<double>(values) {}
    Values(std::vector<double> values) : std::vector<double>(std::move(values)) {}
};

/// A matrix, row by row.
using Rows = std::vector<std::vector<double>>;

/// A number for each of some dates, which run from 1 to the last.
using ByStep = std::map<int, double>;

/// What a model knows beyond the price. Building one allocates nothing.
class State {
  public:
    /// The model's default: the stationary law, or the stationary variance.
    State() = default;
    /// The index of the regime that produced the last return.
    State(int regime) : size_(1), is_index_(true) { values_[0] = regime; }
    /// The variance of the next period's log-return.
    State(double variance) : size_(1) { values_[0] = variance; }
    /// The probabilities of the regimes.
    State(std::initializer_list<double> probabilities)
        : State(probabilities.begin(), probabilities.size()) {}
    State(const std::vector<double>& probabilities)
        : State(probabilities.data(), probabilities.size()) {}
    State(const double* values, std::size_t size);

    std::size_t size() const { return size_; }
    bool is_index() const { return is_index_; }
    double operator[](std::size_t i) const { return values_[i]; }

  private:
    std::array<double, max_regimes> values_{};
    std::size_t size_ = 0;
    bool is_index_ = false;
};

/// Time is in years. Rates and dividend yields are yearly and continuously compounded.
struct Setup {
    Values spot;
    double maturity = 0;
    int steps = 0;
    Values rate = 0.0;      ///< one number, or one per step
    Values dividend = 0.0;  ///< one number, one per asset, or for one asset one per step
    State state;
    std::optional<double> capital;             ///< by default the optimal one
    std::optional<std::vector<int>> tradable;  ///< the assets that may be held; by default all
    double memory_budget = 4e9;                ///< bytes; larger work is refused
    /// The share of the money traded that each trade costs, opening and closing included.
    double cost = 0;
    /// With a cost, the hedge minimises the expected cost plus this / 2 times the variance of the
    /// error. By default 1 / the costless rmse.
    std::optional<double> risk_aversion = std::nullopt;
    double holding = 0;  ///< the shares held before the first trade
    /// For one asset. The price moves as usual until that date, and then falls by the cash, which
    /// the shares held over that step receive. A price under the cash pays what it has.
    ByStep cash_dividends = {};
    /// For one asset. The return until that date has an added Gaussian jump of this deviation in
    /// the log price. It changes neither the expected price nor the model's state.
    ByStep earnings = {};
};

}  // namespace quadhedge
