// The nodes drift with the forward, and a step moves to either neighbour with a chance of 1/6,
// which matches five moments. With kinks corrected, the error is of fourth order in the nodes'
// spacing. Exercise between ex-dates adds one of third order.
#include "pricing/trinomial.hpp"

#include "kernels/trinomial.hpp"
#include "numerics/aligned.hpp"
#include "pricing/periods.hpp"

namespace quadhedge::detail {
namespace {

/// By the time the log price has this variance, a put is sure to bring its strike and a call its
/// share. The lattice ends there.
constexpr double kMostVariance = 160;
/// Spots share a lattice within this many deviations of the first.
constexpr double kSharedReach = 10;

/// For values with the kinks of `weight` × max(gain, 0). The two nodes around each get the terms of
/// Euler and Maclaurin, so that sums over the nodes are integrals to fourth order.
void correct_kinks(int count, const double* gain, double weight, double* values) {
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

/// 1 if the time value is a parabola over a node from the exercise boundary. It fades to 0 as the
/// drift outruns the diffusion, or where the chance of a move is under 1/6.
double boundary_resolution(const VanillaOption& o, const LatticePeriod& period) {
    const double h = period.spacing, variance = o.volatility * o.volatility * period.clock_length();
    if (3.001 * variance < period.steps * h * h) return 0;
    const double drift = (o.rate - o.dividend) * (period.end - period.start);
    return std::clamp(2 - 4 * std::abs(drift) * h / variance, 0.0, 1.0);
}

/// Gamma jumps at the boundary, so differences across it fail. But theta is zero there.
void mend_at_boundary(const VanillaOption& o, int exercised_side, Valuation& v) {
    v.gamma = std::max(v.gamma + 2 * v.theta / std::pow(o.volatility * o.spot, 2), 0.0);
    v.theta = 0;
    v.delta = o.sign - exercised_side * std::sqrt(2 * v.gamma * (v.price - o.intrinsic()));
}

TrinomialSteps steps_of(const VanillaOption& o, const LatticePeriod& period) {
    const double h = period.spacing, dt = (period.end - period.start) / period.steps;
    const double chance =
        o.volatility * o.volatility * period.clock_length() / (2 * period.steps * h * h);
    const double discount = std::exp(-o.rate * dt), half = std::sinh(h / 2);
    const double growth = (o.rate - o.dividend) * dt;
    const double delay = o.sign * dt * boundary_resolution(o, period);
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
        option_.volatility = volatility;
        option_.years = std::min(option_.years, kMostVariance / (volatility * volatility));
        const double yield =
            option_.american ? std::min(option_.yield_gained(), 0.0) : option_.yield_gained();
        last_discount_ = std::exp(-yield * (options->years - option_.years));
        const auto [least, most] = std::minmax_element(
            options, options + count, [](const auto& a, const auto& b) { return a.spot < b.spot; });
        periods_ = lattice_periods(option_, terms_, least->spot, most->spot);
        roll_back();
        read(options, count, greeks, out);
        for (std::size_t i = 0; i < count; ++i) {
            const VanillaOption& o = options[i];
            Valuation& v = out[i];
            if (is_exercised(o.spot, v.price)) {
                v = exercised_now(o);
                continue;
            }
            v.price = std::max(v.price, o.american ? o.intrinsic() : 0.0);
            if (!greeks) continue;
            v.theta = theta_if_kept(o, v);
            const int side = exercised_side(i, 1);
            if (side != 0 && boundary_resolution(option_, periods_.front()) == 1)
                mend_at_boundary(o, side, v);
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
            const double dt = period->clock_length() / steps.count;
            const double sharpness =
                expiry ? 0 : std::sqrt(3 * dt / (option_.years - period->clock_end));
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
        values_.resize(n);
        const bool exercised = o.american && o.sign > 0;
        if (expiry && exercised) cash = 0;
        for (int j = 0; j < n; ++j) gain[j] = std::max(prices[j] - cash, 0.0);
        if (expiry) {
            for (int j = 0; j < n; ++j) {
                values_[j] = last_discount_ * std::max(o.sign * (gain[j] - o.strike), 0.0);
                gain[j] = prices[j] - cash - o.strike;
            }
            correct_kinks(n, gain, last_discount_, values_.data());
        } else {
            kernels_.interpolate(nodes_, later_.data(), n, gain, values_.data());
        }
        if (prices[0] < cash) {  // those prices fall to zero, which is a kink too
            const double node = cash * nodes.spacing;
            double near_zero[] = {0, node};
            if (!expiry) kernels_.interpolate(nodes_, later_.data(), 2, near_zero, near_zero);
            const double slope = expiry ? std::min(o.sign, 0.0) * last_discount_
                                        : (near_zero[1] - near_zero[0]) / node;
            for (int j = 0; j < n; ++j) gain[j] = prices[j] - cash;
            correct_kinks(n, gain, slope, values_.data());
        }
        if (exercised && !expiry && cash > 0) {
            for (int j = 0; j < n; ++j) {
                gain[j] = prices[j] - o.strike - values_[j];
                values_[j] += std::max(gain[j], 0.0);
            }
            correct_kinks(n, gain, 1, values_.data());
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
            double first = (v[1] - v[2]) / (2 * h), second = (v[1] + v[2] - 2 * v[0]) / (h * h);
            if (exercised_side(i, 2) == 0) {
                first += (first - (v[3] - v[4]) / (4 * h)) / 3;
                second += (second - (v[3] + v[4] - 2 * v[0]) / (4 * h * h)) / 3;
            }
            out[i].delta = first / spot;
            out[i].gamma = (second - first) / spot / spot;
        }
    }

    bool is_exercised(double spot, double value) const {
        const double gain = option_.sign * (spot - option_.strike);
        return option_.exercised_for_yield() && gain > 0 && value <= gain + 1e-11 * (spot + gain);
    }

    /// 1 or −1 if option i is exercised one or two `nodes` above or below its spot, and else 0.
    int exercised_side(std::size_t i, std::size_t nodes) const {
        const std::size_t below = 5 * i + 2 * nodes, above = below - 1;
        return is_exercised(stencil_prices_[above], stencils_[above]) -
               is_exercised(stencil_prices_[below], stencils_[below]);
    }

    const TrinomialKernels& kernels_ = trinomial_kernels();
    const PricingTerms& terms_;
    VanillaOption option_{};
    double last_discount_ = 1;  // from the expiry to the end of the lattice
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
