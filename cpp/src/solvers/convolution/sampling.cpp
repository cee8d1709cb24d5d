// From a user's function to a PiecewisePayoff: its range, its kinks and jumps, and its linear ends.
#include <algorithm>

#include "solvers/convolution/piecewise_payoff.hpp"

namespace quadhedge::detail {
namespace {

/// With nine points each, these see any feature wider than a thousandth of a deviation or so.
constexpr int kSeeds = 1024;
/// Enough for a thousand jumps. What is still unresolved then is reported.
constexpr std::size_t kMostPanels = 60000;
/// Of the log price. A price this far away can still be cubed.
constexpr double kFurthestSample = 200;

class Function {
  public:
    Function(const Claim& claim, double anchor) : claim_(claim), anchor_(anchor) {}

    std::vector<double> operator()(std::vector<double> x) const {
        for (double& price : x) price = anchor_ * std::exp(price);
        std::vector<double> values(x.size());
        claim_.evaluate(x.size(), 1, x.data(), values.data());
        return values;
    }

  private:
    const Claim& claim_;
    double anchor_;
};

/// The size of a call is the spot, and that of a digital is `digital` times its payout.
double size_within(const Function& f, double half_width, double digital) {
    constexpr int kCount = 257;
    std::vector<double> x(kCount);
    for (int i = 0; i < kCount; ++i) x[i] = half_width * (2.0 * i / (kCount - 1) - 1);
    const std::vector<double> values = f(x);
    double slope = 0;
    for (int i = 1; i < kCount; ++i)
        slope = std::max(
            slope, std::abs(values[i] - values[i - 1]) / (std::exp(x[i]) - std::exp(x[i - 1])));
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    return std::max(std::min(slope, digital * (*most - *least)), std::abs(values[kCount / 2]));
}

/// How far to sample in one direction, so that what lies beyond does not count within `cover`.
/// Adds to `miss` what still does.
double extent(const Function& f, const TailBound& reach, int sign, double cover, double tolerance,
              double size, double& miss) {
    double distance = std::min(reach.distance(0.01 * tolerance), kFurthestSample);
    for (;; distance = std::min(1.15 * distance, kFurthestSample)) {
        const auto values = f({sign * cover, sign * (cover + distance)});
        // The chance of a rise is weighted by the price already.
        const double lost =
            std::abs(values[1]) * std::exp(reach.log_chance(distance) - (sign > 0 ? distance : 0));
        if (lost <= 0.1 * tolerance * std::max(size, std::abs(values[0]))) break;
        if (distance < kFurthestSample) continue;
        miss += lost;
        break;
    }
    return cover + distance;
}

Line through(double x0, double f0, double x1, double f1) {
    const double slope = (f1 - f0) / (std::exp(x1) - std::exp(x0));
    return {f0 - slope * std::exp(x0), slope};
}

/// Takes from `begin` on the panels that lie on one line, and gives that line, or else the chord of
/// the first panel. Returns the first panel that is not taken.
template <class Iterator>
Iterator take_line(Iterator begin, Iterator end, bool rising, Line& line) {
    const int outer = rising ? 0 : Panel::kPoints - 1, inner = Panel::kPoints - 1 - outer;
    const double x = begin->point(outer), f = begin->values[outer];
    for (Iterator panel = begin; panel != end; ++panel) {
        const double far = panel->point(inner), g = panel->values[inner];
        const Line chord = rising ? through(x, f, far, g) : through(far, g, x, f);
        if (panel == begin) line = chord;
        for (int i = 0; i < Panel::kPoints; ++i) {
            const double price = std::exp(panel->point(i));
            if (!(std::abs(panel->values[i] - chord(price)) <=
                  1e-14 * (std::abs(chord.constant) + std::abs(chord.slope * price))))
                return panel;
        }
        line = chord;
    }
    return end;
}

PiecewisePayoff trimmed(const std::vector<Panel>& panels) {
    PiecewisePayoff shape;
    const auto first = take_line(panels.begin(), panels.end(), true, shape.left);
    shape.right = shape.left;
    if (first == panels.end()) return shape;
    const auto last =
        take_line(panels.rbegin(), std::make_reverse_iterator(first), false, shape.right).base();
    shape.panels.assign(first, last);
    shape.low = first->low;
    shape.high = first == last ? shape.low : (last - 1)->high;
    return shape;
}

}  // namespace

Sampled sample_function(const Claim& claim, const Discretisation& grid, double anchor) {
    const Function f(claim, anchor);
    const double spread = grid.spread(), tolerance = grid.tolerance(0);
    // Most of the reach is the drift when that is large beside the deviation.
    const auto cover = [&](const TailBound& reach) {
        return std::min(std::max({5 * spread, std::min(0.7, 50 * spread),
                                  std::min(reach.distance(0.3), 1.0) + 3 * spread}),
                        kFurthestSample);
    };
    Sampled result{{}, -cover(grid.fall()), cover(grid.rise()), 0, 0, false};
    double& size = result.size = size_within(f, std::min(3 * spread, 1.0), grid.digital_size());
    if (size == 0) size = size_within(f, result.high, grid.digital_size());
    const double low = -extent(f, grid.fall(), -1, -result.low, tolerance, size, result.miss);
    const double high = extent(f, grid.rise(), 1, result.high, tolerance, size, result.miss);

    // The seeds are narrowest around the spot.
    std::vector<Panel> seeds;
    const double from = std::asinh(low / (2 * spread)), to = std::asinh(high / (2 * spread));
    const auto edge = [&](int i) {
        return 2 * spread * std::sinh(from + (to - from) * i / kSeeds);
    };
    for (int i = 0; i < kSeeds; ++i) seeds.push_back({edge(i), edge(i + 1)});
    const double unit = std::min(1e-6 * tolerance, 1e-12) * grid.finest();
    const auto good = [&](const Panel& p) {
        return p.miss() * p.width() <= unit * size || p.miss() <= 1e-14 * p.largest();
    };
    const std::vector<Panel> panels = subdivide(
        seeds, [&](const auto&, const auto& x, auto& out) { out = f(x); }, good, kMostPanels);

    for (const Panel& panel : panels) {
        const double change = std::abs(panel.values.back() - panel.values.front());
        if (size == 0) size = change;
        if (panel.width() < 1e-6 * spread && change > 1e4 * size * panel.width())
            result.jumps = true;
        const double reach = panel.low > 0 ? grid.rise().log_chance(panel.low) - panel.low
                                           : grid.fall().log_chance(-panel.high);
        if (!good(panel)) result.miss += panel.miss() * panel.width() / spread * std::exp(reach);
    }
    result.shape = trimmed(panels);
    return result;
}

}  // namespace quadhedge::detail
