#include "chains/garch_moves.hpp"

#include <algorithm>

#include "numerics/chebyshev.hpp"
#include "numerics/panels.hpp"

namespace quadhedge::detail {
namespace {

/// Atoms that span these radians of the highest wave are replaced with this many nodes, which keeps
/// about twelve digits.
constexpr double kPanelPhase = 16;
constexpr int kPanelNodes = 24;
/// Kinks are located to this many deviations of the innovation, and a state has at most so many.
constexpr double kKinkWidth = 1e-4;
constexpr std::size_t kMostKinks = 16;
/// A rough rule merges innovations closer than this many deviations.
constexpr double kRoughWidth = 0.15;

void evaluate(const VarianceRecursion& model, const std::vector<double>& states,
              std::vector<GarchMove>& moves) {
    std::vector<double> h, e;
    for (std::size_t i = 0; i < moves.size(); ++i) {
        h.insert(h.end(), moves[i].e.size(), states[i]);
        e.insert(e.end(), moves[i].e.begin(), moves[i].e.end());
    }
    std::vector<double> y(h.size()), next(h.size());
    model.log_return(h.size(), h.data(), e.data(), y.data());
    model.raw_update(h.size(), h.data(), e.data(), next.data());
    std::ptrdiff_t at = 0;
    for (GarchMove& move : moves) {
        const std::ptrdiff_t end = at + static_cast<std::ptrdiff_t>(move.e.size());
        move.y.assign(y.begin() + at, y.begin() + end);
        move.next.assign(next.begin() + at, next.begin() + end);
        at = end;
    }
}

/// Atoms closer than `width` become one, at their mean.
Quadrature merged(const Quadrature& atoms, double width) {
    Quadrature result;
    for (std::size_t q = 0; q < atoms.nodes.size();) {
        double mass = 0, moment = 0;
        for (const double end = atoms.nodes[q] + width;
             q < atoms.nodes.size() && atoms.nodes[q] < end; ++q) {
            mass += atoms.weights[q];
            moment += atoms.weights[q] * atoms.nodes[q];
        }
        result.nodes.push_back(moment / mass);
        result.weights.push_back(mass);
    }
    return result;
}

/// Where many atoms crowd in one panel, a few nodes take their place, with the weights that give
/// the same sum for every polynomial.
Quadrature thinned(const Quadrature& atoms, double frequency, const std::vector<double>& breaks) {
    constexpr int count = kPanelNodes;
    const auto& [places, factors] = chebyshev<count>();
    double shares[count];
    Quadrature result;
    for (std::size_t begin = 0, end = 0; begin < atoms.nodes.size(); begin = end) {
        const double low = atoms.nodes[begin];
        double high =
            std::min(low + std::min(kPanelPhase / frequency, 3.0), low < 0 ? 0 : kInfinity);
        for (const double edge : breaks)
            if (edge > low) high = std::min(high, edge);
        while (end < atoms.nodes.size() && atoms.nodes[end] <= high) ++end;
        const double width = atoms.nodes[end - 1] - low;
        const std::size_t at = result.nodes.size();
        if (end - begin <= count || !(width > 0)) {
            result.nodes.insert(result.nodes.end(), &atoms.nodes[begin], atoms.nodes.data() + end);
            result.weights.insert(result.weights.end(), &atoms.weights[begin],
                                  atoms.weights.data() + end);
            continue;
        }
        for (const double place : places) result.nodes.push_back(low + place * width);
        result.weights.resize(at + count);
        for (std::size_t q = begin; q < end; ++q) {
            barycentric(count, places, factors, (atoms.nodes[q] - low) / width, shares);
            for (int i = 0; i < count; ++i) result.weights[at + i] += atoms.weights[q] * shares[i];
        }
    }
    return result;
}

/// For each state, the innovations other than zero at which its move is not smooth.
Rows find_kinks(const VarianceRecursion& model, const std::vector<double>& states, double top) {
    const auto [lowest, highest] = model.innovations().range();
    std::vector<Panel> seeds;
    for (int i = 0; i < static_cast<int>(states.size()); ++i)
        seeds.insert(seeds.end(), {{lowest, 0, i}, {1e-12, highest, i}});
    for (std::size_t i = 0; i < seeds.size(); i += 2) seeds[i].high = -1e-12;
    const auto both = [&](const std::vector<int>& which, const std::vector<double>& e,
                          std::vector<double>& out) {
        std::vector<double> h(e.size()), y(e.size());
        for (std::size_t q = 0; q < e.size(); ++q) h[q] = states[which[q]];
        model.log_return(e.size(), h.data(), e.data(), y.data());
        model.raw_update(e.size(), h.data(), e.data(), out.data());
        for (std::size_t q = 0; q < e.size(); ++q) out[q] = std::min(out[q], top) / h[q] + y[q];
    };
    const auto smooth = [](const Panel& p) { return p.miss() <= 1e-11 * p.largest(); };
    const auto good = [&](const Panel& p) { return smooth(p) || p.width() < kKinkWidth; };
    Rows kinks(states.size());
    for (const Panel& panel : subdivide(seeds, both, good, 200 * states.size())) {
        auto& found = kinks[panel.function];
        if (panel.width() < 64 * kKinkWidth && !smooth(panel) && found.size() < kMostKinks)
            found.push_back((panel.low + panel.high) / 2);
    }
    return kinks;
}

}  // namespace

double GarchMove::deviation() const {
    double mean = 0, variance = 0;
    for (std::size_t q = 0; q < y.size(); ++q) mean += probability[q] * y[q];
    for (std::size_t q = 0; q < y.size(); ++q) variance += probability[q] * square(y[q] - mean);
    return std::sqrt(variance);
}

double GarchMove::steepness() const {
    double slope = deviation();
    for (std::size_t q = 1; q < y.size(); ++q)
        if (probability[q] > 1e-7)
            slope = std::max(slope, std::abs((y[q] - y[q - 1]) / (e[q] - e[q - 1])));
    return slope;
}

std::vector<GarchMove> rough_moves(const VarianceRecursion& model,
                                   const std::vector<double>& states) {
    const Quadrature rule = merged(model.innovations().rule(0), kRoughWidth);
    std::vector<GarchMove> moves(states.size());
    for (GarchMove& move : moves) move.e = rule.nodes, move.probability = rule.weights;
    evaluate(model, states, moves);
    return moves;
}

std::vector<GarchMove> fine_moves(const VarianceRecursion& model, const std::vector<double>& states,
                                  const std::vector<double>& frequencies, double top) {
    const Innovations& law = model.innovations();
    const Rows kinks = find_kinks(model, states, top);
    std::vector<GarchMove> moves;
    Quadrature rule;
    for (std::size_t i = 0; i < states.size(); ++i) {
        const auto whole = [&](std::size_t at) { return std::ceil(frequencies[at]); };
        if (i == 0 || whole(i) != whole(i - 1) || kinks[i] != kinks[i - 1])
            rule = law.discrete() ? thinned(law.rule(0), whole(i), kinks[i])
                                  : law.rule(whole(i), kinks[i]);
        moves.push_back({rule.nodes, rule.weights, {}, {}});
    }
    evaluate(model, states, moves);
    return moves;
}

double fading_frequency(const Innovations& innovations, double level, double most) {
    if (innovations.gaussian()) return std::sqrt(-2 * std::log(level));
    if (innovations.discrete()) return most;
    const Quadrature rule = innovations.rule(most);
    // A cut Student law is symmetric, and its transform falls steadily to the ripple of the cut.
    const auto size = [&](double t) {
        double sum = 0;
        for (std::size_t q = 0; q < rule.nodes.size(); ++q)
            sum += rule.weights[q] * std::cos(t * rule.nodes[q]);
        return std::abs(sum);
    };
    double t = 5;
    while (t < most && std::max(size(t), size(t + 0.37)) > level * t) t *= 1.15;
    return std::min(t, most);
}

}  // namespace quadhedge::detail
