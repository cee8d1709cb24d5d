// The nodes drift with the forward, and a step moves to either neighbour with a chance of 1/6,
// which matches five moments. With kinks corrected, the error is then of fourth order in the
// spacing. Exercise between ex-dates adds an error of second order, which two lattices extrapolate
// away. Each period between ex-dates has nodes of its own, over the prices that can be reached by
// its end.
#include "pricing/trinomial.hpp"

#include "kernels/trinomial.hpp"
#include "numerics/aligned.hpp"

namespace quadhedge::detail {
namespace {

/// Beyond this deviation the prices at the nodes would overflow. The value has all but stopped
/// rising.
constexpr double kMostDeviation = 25;
/// Closer nodes would turn rounding into gamma.
constexpr double kLeastSpacing = 2e-6;
constexpr double kMostNodes = 3000;
/// Spots share a lattice within this many deviations of the first.
constexpr double kSharedReach = 10;
double knob(const char* name, double usual) {
    const char* v = getenv(name);
    return v ? atof(v) : usual;
}

/// From one ex-date to the next, on the coarser of the two lattices.
struct Period {
    double start, end;
    double cash;  // paid at the end
    int steps = 0;
    double spacing = 0;
    double log_low = 0, log_high = 0;  // the prices to cover, at the start
};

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
        choose_periods();
        choose_steps();
        choose_ranges(least->spot, most->spot);
        const bool extrapolated = option_.exercised_for_yield();
        coarse_.resize(count);
        if (extrapolated) {
            roll_back(1);
            read(options, count, greeks, coarse_.data());
        }
        roll_back(2);
        read(options, count, greeks, out);
        for (std::size_t i = 0; i < count; ++i) {
            VanillaOption o = options[i];
            o.volatility = option_.volatility;
            Valuation& v = out[i];
            if (extrapolated && is_exercised(o.spot, v.price)) {
                v = exercised_now(o);
                continue;
            }
            const bool at_boundary = extrapolated && greeks && nears_exercise(i);
            if (extrapolated) v.price += (v.price - coarse_[i].price) / 3;
            if (extrapolated && !at_boundary) {
                v.delta += (v.delta - coarse_[i].delta) / 3;
                v.gamma += (v.gamma - coarse_[i].gamma) / 3;
            }
            v.price = std::max(v.price, o.american ? o.intrinsic() : 0.0);
            v.theta = theta_if_kept(o, v);
            if (at_boundary && o.deviation() > 100 * kLeastSpacing) {
                // Gamma jumps at the boundary, so differences miss it. But theta is zero there.
                v.gamma += 2 * v.theta / std::pow(o.volatility * o.spot, 2);
                v.theta = 0;
            }
        }
    }

  private:
    void choose_periods() {
        periods_.clear();
        double start = 0;
        for (const CashDividend& paid : terms_.cash) {
            if (!option_.sees(paid)) break;
            const double end =
                paid.years > option_.years - kSameMoment ? option_.years : paid.years;
            if (!periods_.empty() && end < start + kSameMoment)
                periods_.back().cash += paid.cash;
            else
                periods_.push_back({start, end, paid.cash});
            start = periods_.back().end;
        }
        if (start < option_.years) periods_.push_back({start, option_.years, 0});
        // The error near today's exercise boundary is not smooth, so the first moments get finer
        // nodes.
        static const double zooms[] = {knob("ZF", 2), knob("ZR", 1)}, ratio = knob("ZQ", 12);
        for (int zoom = 0; option_.exercised_for_yield() && zoom < zooms[terms_.rough]; ++zoom) {
            const double end = periods_.front().start = periods_.front().end / ratio;
            periods_.insert(periods_.begin(), {0, end, 0});
        }
    }

    /// The steps do not depend on the volatility, so that the price is smooth in it.
    void choose_steps() {
        const VanillaOption& o = option_;
        static const double NE[] = {knob("EF", 100), knob("ER", 10)},
                            NA[] = {knob("AF", 300), knob("AR", 40)},
                            NL[] = {knob("LF", 24), knob("LR", 6)};
        const double carry = std::max(std::abs(o.rate), std::abs(o.dividend)) * o.years;
        const double for_exercise = NA[terms_.rough] * std::clamp(carry / 0.05, 0.5, 16.0);
        for (Period& period : periods_) {
            const double length = period.end - period.start;
            const double wanted =
                length * (o.exercised_for_yield()
                              ? std::max(for_exercise / std::sqrt(period.end * o.years),
                                         NL[terms_.rough] / period.end)
                              : NE[terms_.rough] / period.end);
            period.steps = std::max(2, static_cast<int>(std::ceil(wanted)));
            const double finest = std::min<double>(period.steps, 16 * wanted);
            period.spacing = std::max(o.volatility * std::sqrt(3 * length / finest), kLeastSpacing);
        }
    }

    /// Follows the lowest and the highest likely path through the dividends.
    void choose_ranges(double least_spot, double most_spot) {
        const VanillaOption& o = option_;
        const double variance = o.volatility * o.volatility, carry = o.rate - o.dividend;
        double paid = 0;
        for (const Period& period : periods_) paid += period.cash;
        // A far strike stays in reach, so that a small price keeps its first digits.
        const double to_strike = std::log((o.strike + paid) / o.spot) - carry * o.years;
        const double far = std::min(std::abs(to_strike) / o.deviation() + 2.5, 10.0);
        const double reach = terms_.rough ? 4.5 : std::max(far, 5.5);
        double low = std::log(least_spot), high = std::log(most_spot);
        for (std::size_t k = 0; k < periods_.size(); ++k) {
            Period& period = periods_[k];
            const double length = period.end - period.start;
            const double spread =
                reach * o.volatility * (std::sqrt(period.end) - std::sqrt(period.start));
            period.log_low = low - spread;
            period.log_high = high + spread + variance * length;
            period.spacing =
                std::max(period.spacing, 2 * (period.log_high - period.log_low) / kMostNodes);
            const double drift = (carry - variance / 2) * length;
            low = period.log_low + drift;
            high = period.log_high + drift;
            if (period.cash == 0 || k + 1 == periods_.size()) continue;
            // Far enough under the strike and the next dividend, the value is linear in the price.
            const double top = std::max(std::exp(high) - period.cash, 1e-3 * period.cash);
            double bend = o.strike > 0 ? std::min(o.strike, top) : top;
            if (periods_[k + 1].cash > 0) bend = std::min(bend, periods_[k + 1].cash);
            const double left = o.years - period.end;
            const double linear =
                bend * std::exp(-3 * o.volatility * std::sqrt(left) - std::max(carry, 0.0) * left);
            const double bottom = std::exp(low) - period.cash;
            low = std::log(bottom > 0.01 * period.cash ? bottom : std::max(bottom, linear));
            high = std::log(top);
        }
    }

    /// Leaves today's values in `values_`. A `fineness` of 2 halves the spacing.
    void roll_back(int fineness) {
        const VanillaOption& o = option_;
        for (auto period = periods_.rbegin(); period != periods_.rend(); ++period) {
            const double h = period->spacing / fineness;
            const int count = period->steps * fineness * fineness;
            const double dt = (period->end - period->start) / count;
            const double chance = o.volatility * o.volatility * dt / (2 * h * h);
            const double discount = std::exp(-o.rate * dt), half = std::sinh(h / 2);
            const TrinomialSteps steps{
                count,
                (o.rate - o.dividend) * dt - std::log1p(4 * chance * half * half),
                discount * chance,
                discount * (1 - 2 * chance),
                o.exercised_for_yield() ? o.sign : 0,
                o.strike};
            // The first spot is a node.
            const double log_spot = std::log(o.spot);
            const double lowest = log_spot + h * (std::floor((period->log_low - log_spot) / h) - 2);
            const int needed = static_cast<int>((period->log_high - lowest) / h) + 4;
            const PriceNodes nodes{std::max(2, (needed + kLanes - 1) / kLanes) * kLanes, lowest, h};
            values_at_end({nodes.count, lowest + count * steps.drift, h}, period->cash,
                          period == periods_.rbegin());
            nodes_ = nodes;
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
    std::vector<Period> periods_;
    PriceNodes nodes_{};  // of `values_`
    AlignedVector values_, later_, scratch_;
    std::vector<double> stencil_prices_, stencils_;
    std::vector<Valuation> coarse_;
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
