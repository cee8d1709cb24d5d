#include "payoffs/ex_dividend.hpp"

#include <algorithm>

#include "payoffs/linearise.hpp"

namespace quadhedge::detail {
namespace {

Line lowered(const Line& line, double fall) { return {line(-fall), line.slope}; }

/// Each point takes the value and the risk of the level that lies `fall` below its own.
void lower_points(const Axis& axis, double fall, Curve& curve) {
    const std::vector<double> values = curve.value, risks = curve.risk;
    const double middle = axis.levels[axis.size / 2];
    for (int point = 0; point < axis.size; ++point) {
        const double level = axis.levels[point] - fall;
        const Interpolation at(axis, level > 0 ? std::log(level) : -kInfinity);
        curve.value[point] =
            at.inside() ? at(values.data()) : (level < middle ? curve.left : curve.right)(level);
        if (!risks.empty()) curve.risk[point] = at.inside() ? at(risks.data()) : 0;
    }
    curve.left = lowered(curve.left, fall), curve.right = lowered(curve.right, fall);
}

class Payments final : public Contract {
  public:
    Payments(const Life& life, const std::vector<int>& dates, std::vector<Polyline> shapes,
             double size)
        : Contract("a payoff", life, dates, size), shapes_(std::move(shapes)) {}

    bool needs_past(int) const override { return false; }
    double start(double) const override { return 0; }
    void observe(int, const Observed&, double*) const override {}

    Span span() const override {
        Span span{kInfinity, -kInfinity};
        for (const Polyline& shape : shapes_) {
            for (const Knot& knot : shape.knots) {
                const double y = std::log(knot.strike / timeline_.spot[0]);
                span = {std::min(span.low, y), std::max(span.high, y)};
            }
        }
        return span.low <= span.high ? span : Span{0, 0};
    }

    void apply(const Stop& stop) const override {
        const auto index =
            std::lower_bound(dates().begin(), dates().end(), stop.date) - dates().begin();
        Curve& curve = stop.curves[0];
        curve.pay(-kInfinity, shapes_[index], timeline_.spot[0]);
        if (stop.date == expiry()) return;
        for (Piece& piece : curve.pieces) piece.curve = 0;
    }

    Reading reading(int, int, double) const override { return {0, timeline_.spot[0], 1}; }

  private:
    std::vector<Polyline> shapes_;  // in the order of the dates
};

}  // namespace

void pay_dividend(const Contract& contract, const Stop& stop, double cash, bool exhaustible) {
    std::vector<bool> goes_on(stop.curves.size());
    for (int c = 0; c < contract.curves(); ++c) {
        const double fall = cash / contract.scale(c);
        std::vector<Piece>& pieces = stop.curves[c].pieces;
        const Piece& lowest = pieces.front();
        const Line at_zero{
            lowest.cash.constant + (lowest.curve ? stop.curves[*lowest.curve].left.constant : 0),
            0};
        for (Piece& piece : pieces) {
            if (piece.curve) goes_on[*piece.curve] = true;
            piece.cash = lowered(piece.cash, fall);
            if (exhaustible || &piece != &lowest)
                piece.from = std::log(std::exp(piece.from) + fall);
        }
        if (exhaustible) pieces.insert(pieces.begin(), {-kInfinity, {}, at_zero});
    }
    for (int c = 0; c < static_cast<int>(goes_on.size()); ++c)
        if (goes_on[c]) lower_points(stop.axis, cash / contract.scale(c), stop.curves[c]);
}

std::unique_ptr<Contract> payments_contract(const std::vector<Payment>& payments,
                                            const Life& life) {
    const double spot = life.timeline.spot[0];
    std::vector<int> dates;
    std::vector<Polyline> shapes;
    double size = 0;
    for (const auto& [date, claim] : payments) {
        dates.push_back(date);
        size += size_of(shapes.emplace_back(linearise(*claim, spot, life.reach)), spot);
    }
    return std::make_unique<Payments>(life, dates, std::move(shapes), size > 0 ? size : spot);
}

}  // namespace quadhedge::detail
