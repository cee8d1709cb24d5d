// Payoffs of one number that is drawn from several prices.
#include "access.hpp"
#include "numerics/checks.hpp"
#include "payoffs/claim.hpp"
#include "payoffs/scratch.hpp"

namespace quadhedge {
namespace detail {
namespace {

class LevelClaim final : public Claim {
  public:
    LevelClaim(const char* name, Level level, std::shared_ptr<const Claim> inner)
        : name_(name), level_(std::move(level)), inner_(std::move(inner)) {
        inner_->check_assets(1);
        if (!inner_->plain())
            fail(name, " takes a function of one price, without a date or a path: date the whole ",
                 name, " instead");
    }

    void check_assets(int assets) const override {
        const std::size_t own = level_.weights.size();
        if (own != 0 && own != static_cast<std::size_t>(assets))
            fail("payoff ", name_, " is on ", own, own == 1 ? " asset" : " assets", " but there ",
                 assets == 1 ? "is " : "are ", assets,
                 ": give the payoff and the model the same assets");
    }

    void evaluate(std::size_t count, int assets, const double* prices, double* out) const override {
        Scratch scratch(count);
        double* levels = scratch.data();
        for (std::size_t i = 0; i < count; ++i) levels[i] = level_(assets, prices + i * assets);
        inner_->evaluate(count, 1, levels, out);
    }

    std::optional<Level> level() const override { return level_; }
    bool serial() const override { return inner_->serial(); }

  private:
    const char* name_;
    Level level_;
    std::shared_ptr<const Claim> inner_;
};

std::shared_ptr<const Claim> weighted(const char* name, const std::vector<double>& weights,
                                      const Payoff& inner) {
    if (weights.empty()) fail("weights is empty: give one weight per asset");
    for (const double weight : weights) require_finite("an entry of weights", weight);
    return level_claim(name, {Level::kBasket, weights}, Access::open(inner));
}

std::shared_ptr<const Claim> extreme(const char* name, Level::Kind kind, const Payoff& inner) {
    return level_claim(name, {kind}, Access::open(inner));
}

}  // namespace

std::shared_ptr<const Claim> level_claim(const char* name, Level level,
                                         std::shared_ptr<const Claim> inner) {
    return std::make_shared<LevelClaim>(name, std::move(level), std::move(inner));
}

}  // namespace detail

Spread::Spread(double strike) : Payoff(detail::weighted("Spread", {1, -1}, Call(strike))) {}

Basket::Basket(const std::vector<double>& weights, const Payoff& payoff)
    : Payoff(detail::weighted("Basket", weights, payoff)) {}

BestOf::BestOf(const Payoff& payoff)
    : Payoff(detail::extreme("BestOf", detail::Level::kBest, payoff)) {}

WorstOf::WorstOf(const Payoff& payoff)
    : Payoff(detail::extreme("WorstOf", detail::Level::kWorst, payoff)) {}

}  // namespace quadhedge
