#include "market/smile.hpp"

#include <algorithm>

#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

/// An atom has no time value beyond so many widths from the strike.
constexpr double kReach = 8.5;

}  // namespace

Atoms::Atoms(double first_log, double log_spacing, int count)
    : first(first_log), spacing(log_spacing), at(count) {
    for (int i = 0; i < count; ++i) at[i] = std::exp(first + i * spacing);
}

int Atoms::below(double x) const {
    return static_cast<int>(std::clamp<double>(std::ceil((x - first) / spacing), 0, size()));
}

// Not by kernels/black.hpp, which has neither the slope in the strike nor the density, and would
// take again the logarithms that evenly spaced atoms have at hand.
SmilePoint time_value(double mean, double strike, double log_ratio, double width) {
    const double sign = mean < strike ? 1 : -1, d2 = log_ratio / width - width / 2;
    const double chance = normal_cdf(sign * d2);
    return {sign * (mean * normal_cdf(sign * (d2 + width)) - strike * chance), -sign * chance,
            std::exp(-(kLogTwoPi + d2 * d2) / 2) / (strike * width)};
}

Smile::Smile(Atoms atoms, std::vector<double> weights, double width)
    : atoms_(std::move(atoms)), weights_(std::move(weights)), width_(width) {
    const int n = atoms_.size();
    for (auto* sums : {&mass_below_, &mean_below_, &mass_above_, &mean_above_}) sums->resize(n + 1);
    for (int i = 0, j = n - 1; i < n; ++i, --j) {
        mass_below_[i + 1] = mass_below_[i] + weights_[i];
        mean_below_[i + 1] = mean_below_[i] + weights_[i] * atoms_.at[i];
        mass_above_[j] = mass_above_[j + 1] + weights_[j];
        mean_above_[j] = mean_above_[j + 1] + weights_[j] * atoms_.at[j];
    }
}

SmilePoint Smile::bare(double strike) const {
    const auto i = std::lower_bound(atoms_.at.begin(), atoms_.at.end(), strike) - atoms_.at.begin();
    if (strike < 1) return {strike * mass_below_[i] - mean_below_[i], mass_below_[i], 0};
    return {mean_above_[i] - strike * mass_above_[i], -mass_above_[i], 0};
}

double Smile::bare_price(double strike) const { return std::max(bare(strike).price, 0.0); }

SmilePoint Smile::at(double strike) const {
    SmilePoint sum = bare(strike);
    const double x = std::log(strike), reach = width_ * (kReach + width_ / 2);
    for (int i = atoms_.below(x - reach), end = atoms_.below(x + reach); i < end; ++i) {
        const SmilePoint one =
            time_value(atoms_.at[i], strike, atoms_.first + i * atoms_.spacing - x, width_);
        sum.price += weights_[i] * one.price;
        sum.slope += weights_[i] * one.slope;
        sum.density += weights_[i] * one.density;
    }
    return sum;
}

Smile Smile::shrunk(double share) const {
    double mean = 0;
    for (int i = 0; i < atoms_.size(); ++i)
        mean += weights_[i] * std::exp(share * (atoms_.first + i * atoms_.spacing));
    return {Atoms(share * atoms_.first - std::log(mean), share * atoms_.spacing, atoms_.size()),
            weights_, share * width_};
}

Smile Smile::widened(double variance) const {
    return {atoms_, weights_, std::sqrt(square(width_) + variance)};
}

Smile Smile::raised_to(const Smile& earlier) const {
    // The larger of two convex prices is convex, and its kinks are the new weights.
    const std::vector<double>& at = atoms_.at;
    const int n = atoms_.size();
    std::vector<double> lack(n), weights = weights_;
    for (int i = 1; i + 1 < n; ++i)
        lack[i] = std::max(earlier.bare_price(at[i]) - bare_price(at[i]), 0.0);
    for (int i = 0; i + 1 < n; ++i) {
        const double slope = (lack[i + 1] - lack[i]) / (at[i + 1] - at[i]);
        weights[i] += slope;
        weights[i + 1] -= slope;
    }
    for (double& weight : weights) weight = std::max(weight, 0.0);
    return {atoms_, std::move(weights), std::max(width_, earlier.width_)};
}

}  // namespace quadhedge::detail
