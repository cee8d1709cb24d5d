// The nodes drift with the forward, and a step moves to either neighbour with a chance of 1/6,
// which matches five moments. With kinks corrected, the error is of fourth order in the nodes'
// spacing. Exercise between ex-dates adds one of third order.
#include "pricing/trinomial.hpp"

#include "kernels/trinomial.hpp"
#include "numerics/aligned.hpp"
#include "pricing/periods.hpp"

namespace quadhedge::detail {
namespace {

/// Beyond this deviation the prices at the nodes would overflow. The value has all but stopped
/// rising.
constexpr double kMostDeviation = 25;
/// Spots share a lattice within this many deviations of the first.
constexpr double kSharedReach = 10;

/// Adds `weight` × max(gain, 0) to `values`. The two nodes around each kink also get the terms of
/// Euler and Maclaurin, so that sums over the nodes are integrals to fourth order.
void add_positive_part(int count, const double* gain, double weight, double* values) {
    for (int j = 0; j < count; ++j) values[j] += weight * std::max(gain[j], 0.0);
    for (int j = 1; j + 2 < count; ++j) {
        if ((gain[j] > 0) == (gain[j + 1] > 0)) continue;
        const double rise = std::abs(gain[j + 1] - gain[j]), chord = std::abs(gain[j]) / rise;
        const double second = (gain[j - 1] - gain[j] - gain[j + 1] + gain[j + 2]) / 2;
        const double bend = std::clamp(gain[j] > 0 ? -second : second, -rise, rise);
        const double root = chord + bend * chord * (1 - chord) / (2 * rise);
        const double slope = rise + bend * (root - 0.5), rest = 1 - root;
        const double b2 = 1.0 / 6 - rest * root, b3 = rest * root * (0.5 - rest);
        const double mass = b2 * slope / 2 + b3 * bend / 6, upper = mass * root + b3 * slope / 3;
        values[j] += weight * (mass - upper);
        values[j + 1] += weight * upper;
    }
}

TrinomialSteps steps_of(const VanillaOption& o, const LatticePeriod& period) {
    const double h = period.spacing, dt = (period.end - period.start) / period.steps;
    const double chance = o.volatility * o.volatility * dt / (2 * h * h);
    const double discount = std::exp(-o.rate * dt), half = std::sinh(h / 2);
    const double growth = (o.rate - o.dividend) * dt;
    // The time value is a parabola near the boundary only if the drift is small over a node.
    const double smooth = std::clamp(2 - 2 * std::abs(growth) / (chance * h), 0.0, 1.0);
    const double delay = chance > 0.166 ? o.sign * dt * smooth : 0;
    return {period.steps,
            growth - std::log1p(4 * chance * half * half),
            discount * chance,
            discount * (1 - 2 * chance),
            o.exercised_for_yield() ? o.sign : 0,
            o.strike,
            delay * o.dividend,
            -delay * o.rate * o.strike};
}

/// Keeps its buffers from one option to the next.
class TrinomialLattice {
  public:
    explicit TrinomialLattice(const PricingTerms& terms) : terms_(terms) {}

    /// For options that differ only in their spots. Leaves vega alone.
    void value(const VanillaOption* options, std::size_t count, double volatility, bool greeks,
               Valuation* out) {
        option_ = *options;
        option_.volatility = std::min(volatility, kMostDeviation / std::sqrt(option_.years));
        const auto [least, most] = std::minmax_element(
            options, options + count, [](const auto& a, const auto& b) { return a.spot < b.spot; });
        periods_ = lattice_periods(option_, terms_, least->spot, most->spot);
        roll_back();
        read(options, count, greeks, out);
        for (std::size_t i = 0; i < count; ++i) {
            VanillaOption o = options[i];
            o.volatility = option_.volatility;
            Valuation& v = out[i];
            const bool any_moment = o.exercised_for_yield();
            if (any_moment && is_exercised(o.spot, v.price)) {
                v = exercised_now(o);
                continue;
            }
            v.price = std::max(v.price, o.american ? o.intrinsic() : 0.0);
            v.theta = theta_if_kept(o, v);
            if (any_moment && greeks && nears_exercise(i) &&
                o.deviation() > 100 * kLeastNodeSpacing) {
                // Gamma jumps at the boundary, so differences miss it. But theta is zero there.
                v.gamma += 2 * v.theta / std::pow(o.volatility * o.spot, 2);
                v.theta = 0;
            }
        }
    }

  private:
    /// Leaves today's values in `values_`.
    void roll_back() {
        const double log_spot = std::log(option_.spot);  // the first spot is a node
        for (auto period = periods_.rbegin(); period != periods_.rend(); ++period) {
            const TrinomialSteps steps = steps_of(option_, *period);
            const double h = period->spacing;
            const double lowest = log_spot + h * (std::floor((period->log_low - log_spot) / h) - 2);
            const int needed = static_cast<int>((period->log_high - lowest) / h) + 4;
            const int count = std::max(2, (needed + kLanes - 1) / kLanes) * kLanes;
            const PriceNodes at_end{count, lowest + steps.count * steps.drift, h};
            const bool expiry = period == periods_.rbegin();
            // Just before expiry, the payoff's kink is still too sharp for these nodes.
            const double dt = (period->end - period->start) / steps.count;
            const double sharpness = expiry ? 0 : std::sqrt(3 * dt / (option_.years - period->end));
            const double most_sharpness = terms_.rough ? 4 : 16;
            if (sharpness > 1)
                averages_at_end(at_end, period->cash,
                                2 * static_cast<int>(std::min(sharpness + 1, most_sharpness)));
            else
                values_at_end(at_end, period->cash, expiry);
            nodes_ = {count, lowest, h};
            kernels_.roll_back(nodes_, steps, values_.data(), scratch_.data());
        }
    }

    /// Just before `cash` is paid: from the payoff, or else from the next period's values.
    void values_at_end(const PriceNodes& nodes, double cash, bool expiry) {
        const VanillaOption& o = option_;
        const int n = nodes.count;
        if (scratch_.size() < 2 * static_cast<std::size_t>(n)) scratch_.resize(2 * n);
        double *const prices = scratch_.data(), *const gain = prices + n;
        kernels_.prices(nodes, prices);
        later_.swap(values_);
        values_.assign(n, 0.0);
        const bool exercised = o.american && o.sign > 0 && cash > 0;
        double slope_at_zero = o.sign < 0 && o.strike > 0 ? -1 : o.sign > 0 && o.strike == 0;
        if (expiry) {
            if (exercised) cash = 0;
            for (int j = 0; j < n; ++j) gain[j] = o.sign * (prices[j] - cash - o.strike);
            if (o.strike > 0) add_positive_part(n, gain, 1, values_.data());
            if (o.strike == 0 && o.sign > 0) std::copy_n(gain, n, values_.data());
        } else {
            for (int j = 0; j < n; ++j) gain[j] = prices[j] - cash;
            kernels_.interpolate(nodes_, later_.data(), n, gain, values_.data());
            if (prices[0] < cash)
                slope_at_zero = (later_[1] - later_[0]) /
                                (std::exp(nodes_.log_lowest) * std::expm1(nodes_.spacing));
        }
        if (prices[0] < cash) {  // those prices fall to zero, and not along the line below it
            for (int j = 0; j < n; ++j) gain[j] = cash - prices[j];
            add_positive_part(n, gain, slope_at_zero, values_.data());
        }
        if (exercised && !expiry) {
            for (int j = 0; j < n; ++j) gain[j] = prices[j] - o.strike - values_[j];
            add_positive_part(n, gain, 1, values_.data());
        }
    }

    /// The same from nodes that are an even `ratio` closer. Each hands its value to the four nodes
    /// around it by the weights of cubic interpolation, which keeps the first four moments.
    void averages_at_end(const PriceNodes& nodes, double cash, int ratio) {
        values_at_end({(nodes.count + 4) * ratio, nodes.log_lowest - 2 * nodes.spacing,
                       nodes.spacing / ratio},
                      cash, false);
        later_.swap(values_);
        values_.assign(nodes.count, 0.0);
        for (int offset = 1 - 2 * ratio; offset < 2 * ratio; ++offset) {
            const double x = std::abs(offset) / static_cast<double>(ratio);
            const double weight = (1 - x) * (2 - x) * (x < 1 ? (1 + x) / 2 : (3 - x) / 6) / ratio;
            for (int j = 0; j < nodes.count; ++j)
                values_[j] += weight * later_[(j + 2) * ratio + offset];
        }
    }

    /// With `greeks`, from five prices a node apart around each spot, which stay in `stencils_`.
    void read(const VanillaOption* options, std::size_t count, bool greeks, Valuation* out) {
        const std::size_t points = greeks ? 5 : 1;
        const double h = nodes_.spacing, up = std::exp(h);
        const double factors[] = {1, up, 1 / up, up * up, 1 / (up * up)};
        stencil_prices_.resize(count * points);
        stencils_.resize(count * points);
        for (std::size_t i = 0; i < count; ++i)
            for (std::size_t k = 0; k < points; ++k)
                stencil_prices_[i * points + k] = options[i].spot * factors[k];
        kernels_.interpolate(nodes_, values_.data(), count * points, stencil_prices_.data(),
                             stencils_.data());
        for (std::size_t i = 0; i < count; ++i) {
            const double *v = &stencils_[i * points], spot = options[i].spot;
            out[i].price = v[0];
            if (!greeks) continue;
            const double first = (8 * (v[1] - v[2]) - (v[3] - v[4])) / (12 * h);
            const double second = (16 * (v[1] + v[2]) - (v[3] + v[4]) - 30 * v[0]) / (12 * h * h);
            out[i].delta = first / spot;
            out[i].gamma = (second - first) / spot / spot;
        }
    }

    bool is_exercised(double spot, double value) const {
        const double gain = option_.sign * (spot - option_.strike);
        return gain > 0 && value <= gain + 1e-11 * (spot + gain);
    }

    bool nears_exercise(std::size_t i) const {
        return is_exercised(stencil_prices_[5 * i + 3], stencils_[5 * i + 3]) ||
               is_exercised(stencil_prices_[5 * i + 4], stencils_[5 * i + 4]);
    }

    const TrinomialKernels& kernels_ = trinomial_kernels();
    const PricingTerms& terms_;
    VanillaOption option_{};
    std::vector<LatticePeriod> periods_;
    PriceNodes nodes_{};  // of `values_`
    AlignedVector values_, later_, scratch_;
    std::vector<double> stencil_prices_, stencils_;
};

bool shares_lattice(const VanillaOption& first, const VanillaOption& other) {
    return first.same_dynamics(other) && first.strike == other.strike &&
           std::abs(std::log(other.spot / first.spot)) < kSharedReach * first.deviation();
}

}  // namespace

void value_on_lattice(const std::vector<VanillaOption>& options, const PricingTerms& terms,
                      bool greeks, Valuation* out) {
    TrinomialLattice lattice(terms);
    std::vector<Valuation> higher, lower;
    for (std::size_t first = 0, count = 0; first < options.size(); first += count) {
        const VanillaOption* group = &options[first];
        count = 1;
        while (terms.rough && first + count < options.size() &&
               shares_lattice(*group, group[count]))
            ++count;
        lattice.value(group, count, group->volatility, greeks, out + first);
        if (!greeks) continue;
        const double bump = 0.005 * group->volatility;
        higher.resize(count);
        lower.resize(count);
        lattice.value(group, count, group->volatility + bump, false, higher.data());
        lattice.value(group, count, group->volatility - bump, false, lower.data());
        for (std::size_t i = 0; i < count; ++i) {
            const bool kept = !group->american || out[first + i].price > group[i].intrinsic();
            out[first + i].vega = kept ? (higher[i].price - lower[i].price) / (2 * bump) : 0;
        }
    }
}

}  // namespace quadhedge::detail
