// Early exercise. The memory is 1 once the holder has exercised.
#include <algorithm>

#include "access.hpp"
#include "kernels/samples.hpp"
#include "payoffs/contract.hpp"
#include "payoffs/linearise.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge {
namespace detail {
namespace {

/// Steps of the secant rule that place a boundary within a cell. The value is continuous there, so
/// its error is the square of the boundary's.
constexpr int kSecantSteps = 3;

/// A larger yield in one step is a dividend, just before which exercise leaves a sharp kink.
constexpr double kGentleYield = 2e-3;

struct AmericanTerms {
    std::shared_ptr<const Claim> payoff;
    std::vector<int> dates;
};

class Exercisable final : public Contract {
  public:
    static constexpr bool kRemembersFlag = true;

    Exercisable(const char* name, const Life& life, const AmericanTerms& terms)
        : Exercisable(name, life, terms,
                      linearise(*terms.payoff, life.timeline.spot[0], life.reach)) {}

    bool exercisable() const override { return true; }
    double start(double) const override { return 0; }

    void observe(int date, const Observed& paths, double* paid) const override {
        terms_.payoff->evaluate(paths.count, 1, paths.spot, paid);
        for (std::size_t i = 0; i < paths.count; ++i) {
            const bool now =
                paths.memory(i) == 0 && (date == expiry() || paid[i] > paths.going_on[i]);
            (now ? paths.memory(i) : paid[i]) = now ? 1 : 0;
        }
    }

    Span span() const override {
        // The boundary can lie anywhere, so all that the spot reaches is held.
        const double spot = std::log(timeline_.spot[0] / scale_);
        if (unit_.knots.empty()) return {spot, spot};
        return {std::min(spot, std::log(unit_.knots.front().strike)),
                std::max(spot, std::log(unit_.knots.back().strike))};
    }

    void apply(const Stop& stop) const override {
        Curve& curve = stop.curves[0];
        curve.pay(-kInfinity, unit_, 1);
        if (stop.date == expiry()) return;
        const std::vector<Piece> paid = std::move(curve.pieces);
        curve.pieces = {{-kInfinity, 0}};
        for (std::size_t i = 0; i < paid.size(); ++i)
            choose(stop, paid[i], i + 1 < paid.size() ? paid[i + 1].from : kInfinity);
        // Far out, both choices are lines: the constants decide at 0, and the slopes at infinity.
        const bool lowest = paid.front().cash.constant - curve.left.constant > stop.noise;
        const bool highest = paid.back().cash.slope - curve.right.slope > stop.noise;
        if ((lowest && curve.pieces.front().curve) || (highest && curve.pieces.back().curve))
            curve.truncated = true;
    }

    /// A convex payoff that could be taken a step later is within that step's carry of going on.
    bool gentle(int date) const override {
        const bool convex =
            unit_.knots.size() == 1 && unit_.knots[0].jump == 0 && unit_.knots[0].kink > 0;
        return convex && acts(date + 1) && timeline_.cash(date + 1) == 0 &&
               timeline_.jump_variance(date, date + 1) == 0 &&
               timeline_.yield(date, date + 1) < kGentleYield;
    }

    std::vector<double> signature() const override {
        if (unit_.knots.size() != 1) return {};
        std::vector<double> numbers{unit_.left.constant, unit_.left.slope, unit_.knots[0].kink,
                                    unit_.knots[0].jump};
        numbers.insert(numbers.end(), dates().begin(), dates().end());
        return numbers;
    }

    Reading reading(int, int, double exercised) const override {
        return {0, scale_, exercised == 0 ? weight_ : 0};
    }

  private:
    Exercisable(const char* name, const Life& life, const AmericanTerms& terms,
                const Polyline& payoff)
        : Contract(name, life, terms.dates, size_near(payoff, life)),
          terms_(terms),
          scale_(scale_of(payoff, life)),
          weight_(size_in(payoff, scale_)),
          unit_{{payoff.left.constant / weight_, payoff.left.slope * scale_ / weight_}, {}} {
        for (const Knot& knot : payoff.knots)
            unit_.knots.push_back(
                {knot.strike / scale_, knot.kink * scale_ / weight_, knot.jump / weight_});
    }

    /// Scaled by their strikes, all puts are one put, and all calls one call.
    static double scale_of(const Polyline& payoff, const Life& life) {
        return payoff.knots.size() == 1 ? payoff.knots[0].strike : life.timeline.spot[0];
    }
    static double size_in(const Polyline& payoff, double scale) {
        const double size = size_of(payoff, scale);
        return size > 0 ? size : 1;
    }

    /// An option on one share is judged by the spot or its strike, whichever is less.
    static double size_near(const Polyline& payoff, const Life& life) {
        const double scale = scale_of(payoff, life);
        return size_in(payoff, scale) * std::min(life.timeline.spot[0] / scale, 1.0);
    }

    /// Cuts the curve where exercise wins, on one straight piece of the payoff that ends at `to`.
    static void choose(const Stop& stop, const Piece& paid, double to) {
        const Axis& axis = stop.axis;
        Curve& curve = stop.curves[0];
        // Where waiting costs nothing, a gain is far more often a ripple than a negative weight's.
        const Line& end = paid.from == -kInfinity ? curve.left : curve.right;
        const bool idle = paid.cash.constant - end.constant <= stop.noise &&
                          paid.cash.slope - end.slope <= stop.noise;
        const Line worth{paid.cash.constant - stop.noise - (idle ? curve.ripples.constant : 0),
                         paid.cash.slope - (idle ? curve.ripples.slope : 0)};
        const auto gain = [&](double y) {
            const Interpolation at(axis, y);
            const int nearest = std::min(axis.above(y), axis.size - 1);
            return at.inside() ? worth(std::exp(y)) - at(curve.value.data())
                               : worth(axis.levels[nearest]) - curve.value[nearest];
        };
        const auto turn = [&](double from, bool exercise) {
            if (!exercise && curve.pieces.back().curve) return;
            curve.cut(exercise ? Piece{from, {}, paid.cash} : Piece{from, 0});
        };
        if (to <= axis.origin || paid.from >= axis.end()) return;
        const double from = std::max(paid.from, axis.origin), at_from = gain(from);
        const int first = axis.above(from), last = axis.above(to);
        const auto gain_at = [&](int point) {
            return worth(axis.levels[point]) - curve.value[point];
        };
        bool exercise = at_from > 0;
        turn(from > axis.origin ? from : -kInfinity, exercise);
        for (int point = first; point <= last; ++point) {
            point += static_cast<int>(
                sample_kernels().first_change(last - point, axis.levels + point, worth.constant,
                                              worth.slope, curve.value.data() + point, exercise));
            if (point == axis.size) return;
            const double next = point < last ? axis[point] : to;
            const double now = point < last ? gain_at(point) : gain(to);
            const double before = point > first ? gain_at(point - 1) : at_from;
            if ((now > 0) == exercise) continue;
            exercise = !exercise;
            turn((before > 0) == exercise
                     ? next
                     : root(gain, point > first ? axis[point - 1] : from, before, next, now),
                 exercise);
        }
    }

    /// Where `f` changes sign between a and b.
    template <class Function>
    static double root(const Function& f, double a, double at_a, double b, double at_b) {
        for (int step = 0;; ++step) {
            const double y = a + (b - a) * at_a / (at_a - at_b);
            if (step == kSecantSteps) return y;
            const double at_y = f(y);
            if ((at_y > 0) == (at_a > 0)) {
                a = y, at_a = at_y;
            } else {
                b = y, at_b = at_y;
            }
        }
    }

    AmericanTerms terms_;
    double scale_, weight_;
    Polyline unit_;  // the payoff over the weight, of the price over the scale
};

}  // namespace
}  // namespace detail

American::American(const Payoff& payoff, const Dates& dates)
    : Payoff(detail::around("American", detail::Access::open(payoff), [&](auto inner) {
          using namespace detail;
          return path_claim<Exercisable>(
              "American", AmericanTerms{inner, checked_dates("American", dates)}, inner);
      })) {}

}  // namespace quadhedge
