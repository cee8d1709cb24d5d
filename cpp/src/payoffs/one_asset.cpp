// Calls, puts, digitals and their sums.
#include <algorithm>

#include "numerics/checks.hpp"
#include "payoffs/claim.hpp"
#include "quadhedge/payoffs.hpp"

namespace quadhedge {
namespace detail {
namespace {

class PolylineClaim final : public Claim {
  public:
    explicit PolylineClaim(Polyline shape) : shape_(std::move(shape)) {}

    void check_assets(int assets) const override {
        if (assets != 1 && !(shape_.knots.empty() && shape_.left.slope == 0))
            fail("payoff is on one asset but there are ", assets,
                 " assets: wrap it in Basket, BestOf or WorstOf");
    }

    void evaluate(std::size_t count, int assets, const double* prices, double* out) const override {
        // One knot at a time over a few prices, in vectors and with no branch to mispredict.
        constexpr std::size_t kChunk = 64;
        const Line left = shape_.left;
        for (std::size_t first = 0; first < count; first += kChunk, out += kChunk) {
            const std::size_t size = std::min(kChunk, count - first);
            double own[kChunk];
            for (std::size_t i = 0; i < size; ++i)
                out[i] = left(own[i] = prices[(first + i) * assets]);
            for (const Knot knot : shape_.knots) {
                for (std::size_t i = 0; i < size; ++i) {
                    const double above = own[i] > knot.strike ? 1 : 0;
                    out[i] += above * (knot.kink * (above * (own[i] - knot.strike)) + knot.jump);
                }
            }
        }
    }

    const Polyline* polyline() const override { return &shape_; }

  private:
    Polyline shape_;
};

// A strike at or below zero is allowed: inside a Basket, the "price" can be negative.
std::shared_ptr<const Claim> one_knot(Line left, double strike, double kink, double jump) {
    return polyline_claim({left, {{require_finite("strike", strike), kink, jump}}});
}

}  // namespace

Line Polyline::after(std::size_t count) const {
    Line line = left;
    for (std::size_t i = 0; i < count; ++i) {
        line.constant += knots[i].jump - knots[i].kink * knots[i].strike;
        line.slope += knots[i].kink;
    }
    return line;
}

double Polyline::operator()(double price) const {
    double value = left(price);
    for (const Knot& knot : knots)
        value += price > knot.strike ? knot.kink * (price - knot.strike) + knot.jump : 0;
    return value;
}

Polyline Polyline::positive() const {
    const auto first =
        std::find_if(knots.begin(), knots.end(), [](const Knot& knot) { return knot.strike > 0; });
    return {after(first - knots.begin()), {first, knots.end()}};
}

void Polyline::add(double factor, const Polyline& other) {
    left.constant += factor * other.left.constant;
    left.slope += factor * other.left.slope;
    for (const Knot& knot : other.knots) {
        auto place = std::lower_bound(knots.begin(), knots.end(), knot.strike,
                                      [](const Knot& k, double at) { return k.strike < at; });
        if (place == knots.end() || place->strike != knot.strike)
            place = knots.insert(place, {knot.strike, 0, 0});
        place->kink += factor * knot.kink;
        place->jump += factor * knot.jump;
        if (place->kink == 0 && place->jump == 0) knots.erase(place);
    }
}

std::shared_ptr<const Claim> polyline_claim(Polyline shape) {
    return std::make_shared<PolylineClaim>(std::move(shape));
}

}  // namespace detail

Call::Call(double strike) : Payoff(detail::one_knot({}, strike, 1, 0)) {}
Put::Put(double strike) : Payoff(detail::one_knot({strike, -1}, strike, 1, 0)) {}
DigitalCall::DigitalCall(double strike) : Payoff(detail::one_knot({}, strike, 0, 1)) {}
DigitalPut::DigitalPut(double strike) : Payoff(detail::one_knot({1, 0}, strike, 0, -1)) {}

}  // namespace quadhedge
