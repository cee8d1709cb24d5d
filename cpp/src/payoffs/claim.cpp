// Users' functions, and the arithmetic of payoffs.
#include "payoffs/claim.hpp"

#include <algorithm>

#include "access.hpp"
#include "numerics/checks.hpp"
#include "payoffs/schedule.hpp"
#include "payoffs/scratch.hpp"

namespace quadhedge {
namespace detail {
namespace {

class FunctionClaim final : public Claim {
  public:
    FunctionClaim(RowFunction function, int assets)
        : function_(std::move(function)), assets_(assets) {}

    void check_assets(int assets) const override {
        if (assets_ != 0 && assets != assets_)
            fail("payoff takes one price but there are ", assets,
                 " assets: give a function of the vector of prices");
    }

    void evaluate(std::size_t count, int assets, const double* prices, double* out) const override {
        function_(count, assets, prices, out);
        for (std::size_t i = 0; i < count; ++i) {
            if (std::isfinite(out[i])) continue;
            std::string where = text(prices[i * assets]);
            for (int j = 1; j < assets; ++j) where += text(", ", prices[i * assets + j]);
            fail("payoff is ", out[i], " at the price", assets > 1 ? "s " : " ", where,
                 ": it must be finite at every price that the model can reach");
        }
    }

    bool serial() const override { return true; }

  private:
    RowFunction function_;
    int assets_;
};

class SumClaim final : public Claim {
  public:
    explicit SumClaim(std::vector<Term> terms) : terms_(std::move(terms)) {}

    void check_assets(int assets) const override {
        for (const Term& term : terms_) term.claim->check_assets(assets);
    }

    void evaluate(std::size_t count, int assets, const double* prices, double* out) const override {
        Scratch scratch(count);
        double* part = scratch.data();
        std::fill_n(out, count, 0.0);
        for (const Term& term : terms_) {
            term.claim->evaluate(count, assets, prices, part);
            for (std::size_t i = 0; i < count; ++i) out[i] += term.factor * part[i];
        }
    }

    std::optional<Level> level() const override { return common_level(terms_); }

    bool serial() const override {
        return std::any_of(terms_.begin(), terms_.end(),
                           [](const Term& term) { return term.claim->serial(); });
    }

  private:
    std::vector<Term> terms_;
};

Payoff combine(double x, const Payoff& a, double y, const Payoff& b) {
    return Access::payoff(sum_claim({{x, Access::open(a)}, {y, Access::open(b)}}));
}

}  // namespace

std::shared_ptr<const Claim> function_claim(RowFunction function, int assets) {
    return std::make_shared<FunctionClaim>(std::move(function), assets);
}

std::shared_ptr<const Claim> sum_claim(std::vector<Term> terms) {
    Polyline total;
    bool piecewise_linear = true, plain = true;
    for (const Term& term : terms) {
        require_finite("a payoff's factor", term.factor);
        plain = plain && term.claim->plain();
        if (const Polyline* shape = term.claim->polyline()) {
            total.add(term.factor, *shape);
        } else {
            piecewise_linear = false;
        }
    }
    if (piecewise_linear) return polyline_claim(std::move(total));
    if (plain) return std::make_shared<SumClaim>(std::move(terms));
    std::vector<DatedTerm> dated_terms;
    for (const Term& term : terms) {
        const Polyline* shape = term.claim->polyline();
        if (shape && shape->knots.empty() && shape->left.constant == 0 && shape->left.slope == 0)
            continue;  // nothing is paid, so it must not count as a term of the last date
        for (const DatedTerm& dated : dated_terms_of(term.claim))
            dated_terms.push_back({term.factor * dated.factor, dated.date, dated.claim});
    }
    return book_claim(std::move(dated_terms));
}

}  // namespace detail

Payoff::Payoff(std::shared_ptr<const detail::Claim> claim) : claim_(std::move(claim)) {}

std::shared_ptr<const detail::Claim> Payoff::of_price(std::function<double(double)> function) {
    return detail::function_claim(
        [f = std::move(function)](std::size_t count, int, const double* prices, double* out) {
            std::transform(prices, prices + count, out, std::cref(f));
        },
        1);
}

std::shared_ptr<const detail::Claim> Payoff::of_prices(
    std::function<double(const std::vector<double>&)> function) {
    return detail::function_claim([f = std::move(function)](std::size_t count, int assets,
                                                            const double* prices, double* out) {
        // Reused, so that a value at maturity allocates nothing after a thread's first.
        thread_local std::vector<double> spare;
        std::vector<double> row = std::move(spare);
        for (std::size_t i = 0; i < count; ++i) {
            row.assign(prices + i * assets, prices + (i + 1) * assets);
            out[i] = f(row);
        }
        spare = std::move(row);
    });
}

double Payoff::operator()(double price) const { return (*this)(std::vector<double>{price}); }

double Payoff::operator()(const std::vector<double>& prices) const {
    if (prices.empty()) detail::fail("prices is empty: give one price per asset");
    const int assets = static_cast<int>(prices.size());
    claim_->check_assets(assets);
    double value = 0;
    claim_->evaluate(1, assets, prices.data(), &value);
    return value;
}

Payoff operator+(const Payoff& a, const Payoff& b) { return detail::combine(1, a, 1, b); }
Payoff operator-(const Payoff& a, const Payoff& b) { return detail::combine(1, a, -1, b); }
Payoff operator-(const Payoff& a) { return -1 * a; }
Payoff operator*(const Payoff& a, double factor) { return factor * a; }
Payoff operator*(double factor, const Payoff& a) {
    using detail::Access;
    return Access::payoff(detail::sum_claim({{factor, Access::open(a)}}));
}

}  // namespace quadhedge
