#include "solvers/convolution/piecewise_payoff.hpp"

#include <algorithm>

#include "numerics/integral.hpp"

namespace quadhedge::detail {
namespace {

/// A panel this wide holds exp(x) to rounding.
constexpr double kWidestPanel = 0.2;

/// From integrals over the window to the coefficients of a real series.
std::vector<Complex> normalised(std::vector<Complex> integrals, double period) {
    for (Complex& c : integrals) c *= 2 / period;
    integrals[0] /= 2;
    return integrals;
}

/// The series of f((payoff − line) exp(−damping x)), integrated over the window.
template <class Function>
std::vector<Complex> window_series(const PiecewisePayoff& shape, const FourierBasis& basis,
                                   const Line& line, std::size_t terms, Function f) {
    FourierIntegral integral(basis.origin, basis.period, terms);
    const auto add = [&](double from, double to, const auto& payoff) {
        integral.add(from, to, [&](double x) {
            const double price = std::exp(x);
            return f((payoff(x, price) - line(price)) * std::exp(-basis.damping * x));
        });
    };
    add(basis.origin, shape.low, [&](double, double price) { return shape.left(price); });
    for (const Panel& panel : shape.panels)
        add(panel.low, panel.high, [&](double x, double) { return panel(x); });
    add(shape.high, basis.origin + basis.period,
        [&](double, double price) { return shape.right(price); });
    return normalised(integral.result(), basis.period);
}

}  // namespace

double PiecewisePayoff::operator()(double x, double price) const {
    if (x <= low || x >= high) return (x <= low ? left : right)(price);
    const auto below = [&](const Panel& panel) { return panel.high < x; };
    return (*std::partition_point(panels.begin(), panels.end() - 1, below))(x);
}

void PiecewisePayoff::clip(double from, double to) {
    const auto kept = [&](const Panel& panel) { return panel.high > from && panel.low < to; };
    const auto first = std::find_if(panels.begin(), panels.end(), kept);
    if (first == panels.end()) return;
    panels = std::vector<Panel>(first, std::find_if_not(first, panels.end(), kept));
    if (panels.front().low > low) left = {panels.front().values.front(), 0};
    if (panels.back().high < high) right = {panels.back().values.back(), 0};
    low = panels.front().low, high = panels.back().high;
}

double PiecewisePayoff::magnitude(double digital_size) const {
    const double kink = right.slope - left.slope;
    const double jump = right(std::exp(high)) - left(std::exp(high));
    double size = std::abs(kink) * std::exp(low / 2) +
                  digital_size * std::abs(panels.empty() ? jump : 0) * std::exp(-high / 2);
    for (const Panel& panel : panels)
        size = std::max(size, panel.largest() * std::exp(-panel.low / 2));
    return size;
}

void PiecewisePayoff::scale(double factor) {
    for (Line* line : {&left, &right}) line->constant *= factor, line->slope *= factor;
    for (Panel& panel : panels)
        for (double& value : panel.values) value *= factor;
}

Line PiecewisePayoff::inner(const FourierBasis& basis) const {
    return {
        left.constant - (right.constant - left.constant) / std::expm1(basis.damping * basis.period),
        right.slope + (right.slope - left.slope) / std::expm1((1 - basis.damping) * basis.period)};
}

std::vector<Complex> PiecewisePayoff::series(const FourierBasis& basis, std::size_t terms) const {
    // Less this line, the payoff is bounded on the right and vanishes on the left.
    const Line middle{left.constant, right.slope};
    const double a = basis.damping;
    std::vector<Complex> c(terms);
    if (!panels.empty()) {
        FourierIntegral integral(basis.origin, basis.period, terms);
        for (const Panel& panel : panels)
            integral.add(panel.low, panel.high, [&](double x) {
                return (panel(x) - middle(std::exp(x))) * std::exp(-a * x);
            });
        c = integral.result();
    }
    const double below = (right.slope - left.slope) * std::exp((1 - a) * low);
    const double above = (right.constant - left.constant) * std::exp(-a * high);
    // A rotation loses a bit or so, and the phases are set afresh this often.
    constexpr std::size_t kRotations = 32;
    const double to_low = basis.spacing() * (basis.origin - low),
                 to_high = basis.spacing() * (basis.origin - high);
    const Complex turn_low = std::polar(1.0, to_low), turn_high = std::polar(1.0, to_high);
    Complex at_low, at_high;
    for (std::size_t j = 0; j < terms; ++j, at_low *= turn_low, at_high *= turn_high) {
        const double count = static_cast<double>(j), u = basis.spacing() * count;
        if (j % kRotations == 0)
            at_low = std::polar(1.0, count * to_low), at_high = std::polar(1.0, count * to_high);
        c[j] += at_low * Complex(a - 1, -u) * (below / (square(a - 1) + u * u)) +
                at_high * Complex(a, -u) * (above / (a * a + u * u));
    }
    return normalised(std::move(c), basis.period);
}

Line PiecewisePayoff::chord(const FourierBasis& basis) const {
    const double from = std::exp(basis.origin), to = std::exp(basis.origin + basis.period);
    const double slope = (right(to) - left(from)) / (to - from);
    return {left(from) - slope * from, slope};
}

std::vector<Complex> PiecewisePayoff::closed_series(const FourierBasis& basis,
                                                    std::size_t terms) const {
    const Line line = chord(basis);
    const double a = basis.damping, end = basis.origin + basis.period;
    const double kink = (left.slope - line.slope) * std::exp((1 - a) * basis.origin) -
                        (right.slope - line.slope) * std::exp((1 - a) * end);
    std::vector<Complex> c = series(basis, terms);
    for (std::size_t j = 1; j < terms; ++j) {
        const double u = basis.spacing() * static_cast<double>(j);
        c[j] += 2 * kink / basis.period / Complex(a * (a - 1) - u * u, (2 * a - 1) * u);
    }
    // In the first term those two parts would cancel.
    c[0] = window_series(*this, basis, line, 1, [](double gap) { return gap; })[0];
    return c;
}

std::vector<Complex> PiecewisePayoff::squared_series(const FourierBasis& basis, const Line& line,
                                                     std::size_t terms) const {
    return window_series(*this, basis, line, terms, [](double gap) { return gap * gap; });
}

PiecewisePayoff piecewise(const Polyline& payoff, double anchor, double from, double to) {
    PiecewisePayoff shape;
    Line line{payoff.left.constant, payoff.left.slope * anchor};
    shape.left = line;
    bool started = false;
    for (const Knot& knot : payoff.knots) {
        const double x = knot.strike > 0 ? std::log(knot.strike / anchor) : -kInfinity;
        if (x > to) break;
        const int parts =
            started ? static_cast<int>(std::ceil((x - shape.high) / kWidestPanel)) : 0;
        for (int part = 0; part < parts; ++part) {
            const double width = (x - shape.high) / parts;
            Panel panel{shape.high + part * width, shape.high + (part + 1) * width};
            for (int i = 0; i < Panel::kPoints; ++i)
                panel.values[i] = line(std::exp(panel.point(i)));
            shape.panels.push_back(panel);
        }
        line.constant += knot.jump - knot.kink * knot.strike;
        line.slope += knot.kink * anchor;
        if (!(x > from)) {
            shape.left = line;
            continue;
        }
        if (!started) shape.low = x;
        shape.high = x;
        started = true;
    }
    shape.right = line;
    return shape;
}

}  // namespace quadhedge::detail
