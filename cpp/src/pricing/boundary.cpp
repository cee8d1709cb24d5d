// A call is a put with the spot and the strike swapped, and the rate and the dividend too.
#include "pricing/boundary.hpp"

#include "kernels/early_exercise.hpp"
#include "kernels/elementary.hpp"
#include "numerics/special.hpp"
#include "pricing/europeans.hpp"

namespace quadhedge::detail {
namespace {

/// The nodes and quadratures of one level of accuracy.
class Collocation {
  public:
    /// `nodes` is even.
    Collocation(int nodes, int inner_points, int price_points) {
        // Near the zeros of a Jacobi polynomial that gives little weight to the last moments.
        for (int k = nodes - 1; k >= 0; --k) {
            const double angle = k == 0 ? 0 : kPi * (k - 0.25) / (nodes + 2.5);
            fourth_roots_.push_back((1 + std::cos(angle)) / 2);
            roots_.push_back(square(fourth_roots_.back()));
        }
        for (const double root : roots_) until_.push_back(quadrature(root * root, inner_points));
        scheme = {nodes, roots_.data(), until_.data()};
        for_prices = quadrature(1, price_points);
        for_greeks = quadrature(1, 2 * price_points + 16);
    }
    Collocation(const Collocation&) = delete;

    BoundaryScheme scheme{};
    BoundaryQuadrature for_prices{}, for_greeks{};

  private:
    /// Gauss's rule in the angle of t = τ cos², which smooths the square roots at both ends.
    BoundaryQuadrature quadrature(double time_left, int points) {
        const Quadrature gauss = gauss_legendre(points);
        const std::size_t n = roots_.size();
        double* const times = tables_.emplace_back(points * (3 + n)).data();
        double *const roots = times + points, *const weights = roots + points;
        double* const depths = weights + points;
        for (int j = 0; j < points; ++j) {
            const double angle = gauss.nodes[j] * kPi / 2;
            roots[j] = std::sqrt(time_left) * std::cos(angle);
            times[j] = square(roots[j]);
            weights[j] = gauss.weights[j] * kPi / 2 * time_left * std::sin(2 * angle);
            const double root_left = std::sqrt(time_left) * std::sin(angle);
            for (std::size_t k = 0; k < n; ++k)
                depths[j * n + k] = root_left * lagrange(k, std::sqrt(root_left));
        }
        return {points, times, roots, weights, depths};
    }

    double lagrange(std::size_t k, double x) const {
        double product = 1;
        for (const double other : fourth_roots_)
            if (other != fourth_roots_[k]) product *= (x - other) / (fourth_roots_[k] - other);
        return product;
    }

    std::vector<double> fourth_roots_, roots_;
    std::vector<BoundaryQuadrature> until_;
    std::vector<std::vector<double>> tables_;
};

constexpr int kLevels = 5;

const Collocation& collocation(int level) {
    static const Collocation all[kLevels] = {
        {4, 4, 10}, {6, 6, 16}, {10, 10, 18}, {14, 12, 28}, {20, 16, 48}};
    return all[level];
}

/// The premium, and so its error, grows with what exercise earns over the option's life.
int level_of(const VanillaOption& o, bool rough) {
    const double rate = o.yield_gained() * o.years, dividend = o.yield_lost() * o.years;
    const double earned = rate - std::min(dividend, 0.0), deviation = o.deviation();
    // A boundary that starts under the strike has a bend, and one that settles early has a plateau.
    const bool bends = dividend > rate;
    const bool settles = std::abs(rate - dividend) > 0.7 * deviation || deviation > 1.5;
    if (earned > 0.3) return earned > 1 ? 4 : 3;
    return (rough ? 0 : 1) + (earned > (bends ? 0.002 : 0.08)) + (settles && earned > 0.005);
}

/// Newton's method stops at steps of these sizes. Vega is a difference of prices, and needs more.
constexpr double kRoughStep = 1e-2, kFineStep = 5e-4, kStepForGreeks = 1e-6;

/// For each option. NaN if the boundary was not found.
std::vector<ExercisePremium> find_premiums(const std::vector<VanillaOption>& options,
                                           const BoundaryScheme& scheme,
                                           const BoundaryQuadrature& whole, double tolerance) {
    std::vector<PutBoundary> boundaries;
    std::vector<int> which(options.size());
    std::vector<double> log_spots(options.size());
    boundaries.reserve(options.size());
    for (std::size_t i = 0; i < options.size(); ++i) {
        const VanillaOption& o = options[i];
        if (i == 0 || !o.same_dynamics(options[i - 1]))
            boundaries.push_back(
                {o.yield_gained() * o.years, o.yield_lost() * o.years, o.deviation(), 0, 0, {}, 0});
        which[i] = static_cast<int>(boundaries.size()) - 1;
        log_spots[i] =
            std::clamp(o.sign > 0 ? o.strike / o.spot : o.spot / o.strike, 1e-100, 1e100);
    }
    elementary_kernels().log(log_spots.size(), log_spots.data(), log_spots.data());
    const EarlyExerciseKernels& kernels = early_exercise_kernels();
    kernels.find_boundaries(scheme, tolerance, boundaries.size(), boundaries.data());
    std::vector<ExercisePremium> premiums(options.size());
    kernels.premiums(scheme.nodes, whole, boundaries.data(), options.size(), which.data(),
                     log_spots.data(), premiums.data());
    for (std::size_t i = 0; i < options.size(); ++i)
        if (!(boundaries[which[i]].last_step <= kRoughStep))
            premiums[i].distance = premiums[i].value = std::nan("");
    return premiums;
}

/// A premium is in units of what exercise brings.
double received(const VanillaOption& o) { return o.sign > 0 ? o.spot : o.strike; }

std::vector<double> find_prices(const std::vector<VanillaOption>& options, const Collocation& rules,
                                double tolerance) {
    const auto premiums = find_premiums(options, rules.scheme, rules.for_prices, tolerance);
    std::vector<double> prices = EuropeanColumns(options).prices();
    for (std::size_t i = 0; i < options.size(); ++i) {
        const VanillaOption& o = options[i];
        const double kept = prices[i] + received(o) * std::max(premiums[i].value, 0.0);
        prices[i] = premiums[i].distance > 0 ? std::max(kept, o.intrinsic()) : o.intrinsic();
        if (std::isnan(premiums[i].distance)) prices[i] = premiums[i].distance;
    }
    return prices;
}

std::vector<Valuation> find_greeks(const std::vector<VanillaOption>& options,
                                   const Collocation& rules) {
    constexpr double kBump = 1e-4;
    const auto premiums_at = [&](double factor, const BoundaryQuadrature& whole) {
        std::vector<VanillaOption> bumped = options;
        for (VanillaOption& o : bumped) o.volatility *= factor;
        return find_premiums(bumped, rules.scheme, whole, kStepForGreeks);
    };
    const auto premiums = premiums_at(1, rules.for_greeks);
    const auto higher = premiums_at(1 + kBump, rules.for_prices),
               lower = premiums_at(1 - kBump, rules.for_prices);
    std::vector<Valuation> values = EuropeanColumns(options).valuations();
    for (std::size_t i = 0; i < options.size(); ++i) {
        const VanillaOption& o = options[i];
        const ExercisePremium& p = premiums[i];
        const double per_spot = received(o) / o.spot;
        Valuation& v = values[i];
        v.price += received(o) * p.value;
        v.delta += per_spot * (o.sign > 0 ? p.value - p.slope : p.slope);
        v.gamma += per_spot * (p.curvature - p.slope) / o.spot;
        v.vega += received(o) * (higher[i].value - lower[i].value) / (2 * kBump * o.volatility);
        v.vega = std::max(v.vega, 0.0);
        v.theta = std::min(theta_if_kept(o, v), 0.0);
        if (p.distance <= 0) v = exercised_now(o);
    }
    return values;
}

}  // namespace

void value_by_boundary(const std::vector<VanillaOption>& options, const PricingTerms& terms,
                       bool greeks, Valuation* out) {
    const double tolerance = terms.rough ? kRoughStep : kFineStep;
    OptionSubset levels[kLevels];
    for (std::size_t i = 0; i < options.size(); ++i)
        levels[level_of(options[i], terms.rough)].add(options[i], i);
    for (int level = 0; level < kLevels; ++level) {
        const auto& [chosen, places] = levels[level];
        if (chosen.empty()) continue;
        const std::vector<double> prices = find_prices(chosen, collocation(level), tolerance);
        std::vector<Valuation> values(chosen.size());
        if (greeks) values = find_greeks(chosen, collocation(level));
        for (std::size_t k = 0; k < chosen.size(); ++k) {
            values[k].price = prices[k];
            out[places[k]] = values[k];
        }
    }
}

}  // namespace quadhedge::detail
