#include "market/smiles.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "numerics/checks.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

/// Of the most that the option can be worth.
constexpr double kNegligiblePrice = 1e-12;

double price_at_the_money(double variance) { return std::erf(std::sqrt(variance / 8)); }

/// Where `holds`, true at `inner` and false at `outer`, changes.
template <class Test>
double last_true(double inner, double outer, Test holds) {
    for (int i = 0; i < 52; ++i) {
        const double middle = (inner + outer) / 2;
        (holds(middle) ? inner : outer) = middle;
    }
    return inner;
}

/// The law at one reading of the clock: a mixture of the smiles on either side.
class Section {
  public:
    Section(const Smiles& all, double clock) {
        const std::vector<double>& knots = all.variances();
        const auto j = std::lower_bound(knots.begin(), knots.end(), clock) - knots.begin();
        if (clock > knots.back()) {
            own_ = all.smiles().back().widened(clock - knots.back());
        } else if (clock == knots[j]) {
            later_ = &all.smiles()[j];
        } else if (j == 0) {
            own_ = all.smiles()[0].shrunk(std::sqrt(clock / knots[0]));
        } else {
            earlier_ = &all.smiles()[j - 1];
            later_ = &all.smiles()[j];
            const double from = price_at_the_money(knots[j - 1]), to = price_at_the_money(knots[j]);
            share_ = to > from ? (price_at_the_money(clock) - from) / (to - from) : 1;
        }
        if (own_) later_ = &*own_;
    }
    Section(const Section&) = delete;

    SmilePoint at(double strike) const {
        const SmilePoint b = later_->at(strike);
        if (!earlier_) return b;
        const SmilePoint a = earlier_->at(strike);
        const auto mix = [&](double x, double y) { return (1 - share_) * x + share_ * y; };
        return {mix(a.price, b.price), mix(a.slope, b.slope), mix(a.density, b.density)};
    }

    static bool matters(double price, double strike) {
        return price > kNegligiblePrice * std::min(strike, 1.0);
    }

    double last_strike(bool high) {
        std::optional<double>& found = last_strikes_[high];
        if (!found) {
            const Atoms& atoms = later_->atoms();
            const double width = later_->width(), margin = width * (9 + width);
            const double outer = high ? std::log(atoms.at.back()) + margin : atoms.first - margin;
            found = std::exp(last_true(
                0, outer, [&](double x) { return matters(at(std::exp(x)).price, std::exp(x)); }));
        }
        return *found;
    }

  private:
    std::optional<Smile> own_;
    const Smile *earlier_ = nullptr, *later_ = nullptr;
    double share_ = 1;
    std::optional<double> last_strikes_[2];
};

}  // namespace

Smiles::Smiles(std::vector<Smile> smiles) : smiles_(std::move(smiles)) {
    if (smiles_.empty()) fail("a surface needs a smile");
    double variance = 0;
    for (const Smile& smile : smiles_) {
        const double price = smile.at(1).price;
        const double deviation =
            last_true(0, 20, [&](double s) { return price_at_the_money(s * s) < price; });
        variance = std::max(variance, square(deviation));
        variances_.push_back(variance);
    }
}

void Smiles::evaluate(std::size_t count, const double* strikes, const double* clocks,
                      double* out) const {
    std::map<double, Section> sections;
    for (std::size_t i = 0; i < count; ++i) {
        double strike = require_positive("strike", strikes[i]);
        const double clock = require_positive("the variance", clocks[i]);
        Section& section = sections.try_emplace(clock, *this, clock).first->second;
        SmilePoint point = section.at(strike);
        if (!Section::matters(point.price, strike)) {
            const double density = point.density;
            strike = section.last_strike(strike >= 1);
            point = section.at(strike);
            point.density = density;
        }
        out[i] = strike;
        out[count + i] = point.price;
        out[2 * count + i] = point.slope;
        out[3 * count + i] = point.density;
    }
}

}  // namespace quadhedge::detail
