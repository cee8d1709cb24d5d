// Lookbacks. The memory is the record so far, which is also the scale.
//
// With a strike K, max(highest − K, 0) is max(highest, K) − S plus the line S − K. So all four
// kinds pay the distance from a record to the last price S, and perhaps a line.
#include <algorithm>

#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"
#include "quadhedge/contracts.hpp"

namespace quadhedge {
namespace detail {
namespace {

struct LookbackTerms {
    bool highest;  // which record counts
    std::optional<double> strike, extreme;
};

class Lookback final : public Contract {
  public:
    Lookback(const char* name, const Life& life, const LookbackTerms& terms)
        : Contract(name, life, {}, life.timeline.spot[0]),
          terms_(terms),
          sign_(terms.highest ? 1 : -1),
          rest_(terms.strike ? Line{-sign_ * *terms.strike, sign_} : Line{}) {}

    bool needs_past(int date) const override { return date > 0; }

    double start(double spot) const override {
        return record(record(spot, terms_.extreme.value_or(spot)), terms_.strike.value_or(spot));
    }

    void observe(int date, const Observed& paths, double* paid) const override {
        for (std::size_t i = 0; i < paths.count; ++i) {
            const double best = paths.memory(i) = record(paths.memory(i), paths.spot[i]);
            paid[i] = date < expiry() ? 0 : sign_ * (best - terms_.strike.value_or(paths.spot[i]));
        }
    }

    Span span() const override { return {0, 0, !terms_.highest, terms_.highest, 1, true}; }

    /// Past the record, the price is the new record: the value is that at y = 0, scaled up to it.
    void apply(const Stop& stop) const override {
        Curve& curve = stop.curves[0];
        Piece short_of{0, 0}, beyond{0, {}};
        if (stop.date == expiry()) {
            short_of = {0, {}, {sign_, -sign_}};
        } else {
            const Interpolation at(stop.axis, 0);
            beyond.cash.slope = at(curve.value.data());
            if (!curve.risk.empty()) beyond.risk = at(curve.risk.data());
        }
        // That value differs by state, so it is no line for all of them. It ends out of reach.
        const auto add = [&](Piece piece, double from) { piece.from = from, curve.cut(piece); };
        if (terms_.highest) {
            add(short_of, -kInfinity), add(beyond, 0), add({0, {}}, stop.rise);
        } else {
            add({0, {}}, -kInfinity), add(beyond, -stop.fall), add(short_of, 0);
        }
    }

    bool rescales() const override { return true; }
    std::optional<Line> rescaling(int date, const Piece& piece) const override {
        if (date == expiry() || piece.curve || piece.cash.slope == 0) return {};
        return Line{0, 1};
    }

    std::vector<double> signature() const override { return {sign_}; }
    Reading reading(int, int, double memory) const override { return {0, memory, memory}; }
    Line line(int date, double) const override { return discounted(date, rest_); }

  private:
    double record(double a, double b) const { return sign_ * a > sign_ * b ? a : b; }

    LookbackTerms terms_;
    double sign_;
    Line rest_;
};

std::shared_ptr<const Claim> lookback(const char* name, bool call, std::optional<double> strike,
                                      std::optional<double> extreme) {
    if (strike) require_positive("strike", *strike);
    if (extreme) require_positive("extreme", *extreme);
    return path_claim<Lookback>(name, LookbackTerms{call == strike.has_value(), strike, extreme});
}

}  // namespace
}  // namespace detail

LookbackPut::LookbackPut(std::optional<double> strike, std::optional<double> extreme)
    : Payoff(detail::lookback("LookbackPut", false, strike, extreme)) {}

LookbackCall::LookbackCall(std::optional<double> strike, std::optional<double> extreme)
    : Payoff(detail::lookback("LookbackCall", true, strike, extreme)) {}

}  // namespace quadhedge
