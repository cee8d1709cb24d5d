// The part of a payoff that is linear in the tradable prices.
#include <algorithm>

#include "models/linear_part.hpp"
#include "solvers/joint/projection.hpp"

namespace quadhedge::detail::joint {
namespace {

constexpr std::size_t kPoints = 1024;
/// The portfolio is fitted within so many deviations, where the prices are likely to end.
constexpr double kLikelyRadius = 2.5;
/// Multiples of the box's half width: beyond any level's box, so that a payoff that only begins at
/// its edge has a size, and well inside it.
constexpr double kBeyondBox = 1.25, kInsideBox = 0.8;
/// A size or a remainder that is so many times another counts as of a larger order.
constexpr double kLargerOrder = 4;

/// The payoff over a ball around the centre at maturity, which is the first point.
struct PayoffOnBall {
    PayoffOnBall(const Domain& domain, const Claim& claim, double radius) : payoffs(kPoints) {
        const Point centre = domain.centre(domain.timeline().steps);
        std::vector<double> rows;
        for (const Point& y : ball_points(domain.assets, kPoints)) {
            Point price = domain.axes.colour * (y * radius);
            for (int a = 0; a < domain.assets; ++a)
                rows.push_back(price[a] = std::exp(centre[a] + price[a]));
            prices.push_back(price);
        }
        claim.evaluate(kPoints, domain.assets, rows.data(), payoffs.data());
    }

    double remainder(const Portfolio& portfolio, std::size_t i) const {
        return payoffs[i] - portfolio.worth(kMostAxes, prices[i].data());
    }
    double largest_remainder(const Portfolio& portfolio) const {
        double largest = 0;
        for (std::size_t i = 0; i < kPoints; ++i)
            largest = std::max(largest, std::abs(remainder(portfolio, i)));
        return largest;
    }
    /// The largest payoff, less what the growth of the prices accounts for.
    double size(const Domain& domain) const {
        double largest = 0;
        for (std::size_t i = 0; i < kPoints; ++i) {
            double growth = 1;
            for (int a = 0; a < domain.assets; ++a)
                growth = std::max(growth, prices[i][a] / domain.timeline().spot[a]);
            largest = std::max(largest, std::abs(payoffs[i]) / growth);
        }
        return largest;
    }

    std::vector<Point> prices;
    std::vector<double> payoffs;
};

/// Adds the least-squares fit of what `portfolio` leaves.
void improve(const Domain& domain, const PayoffOnBall& sample, Portfolio& portfolio) {
    const std::vector<int>& tradable = domain.problem->tradable;
    const int n = static_cast<int>(tradable.size());
    const Point& centre = sample.prices[0];
    Matrix columns(n + 1, kPoints), left(kPoints, 1);
    for (std::size_t i = 0; i < kPoints; ++i) {
        for (int j = 0; j < n; ++j)
            columns(j, i) = sample.prices[i][tradable[j]] / centre[tradable[j]] - 1;
        columns(n, i) = domain.volatility;
        left(i, 0) = sample.remainder(portfolio, i);
    }
    const Matrix fit = solve_linear(product(columns, columns.transpose()), product(columns, left))
                           .value_or(Matrix::Zero(n + 1, 1));
    portfolio.cash += fit(n, 0) * domain.volatility;
    for (int j = 0; j < n; ++j) {
        portfolio.shares[tradable[j]] += fit(j, 0) / centre[tradable[j]];
        portfolio.cash -= fit(j, 0);
    }
}

/// `value` to the ninth decimal digit of `scale`. Any portfolio will do, and round weights are then
/// recovered exactly.
double tidy(double value, double scale) {
    const double per_unit = std::pow(10.0, 8 - std::floor(std::log10(scale)));
    return std::isfinite(per_unit) ? std::round(value * per_unit) / per_unit : 0;
}

}  // namespace

Split::Split(const Domain& domain, const Claim& claim) {
    const PayoffOnBall likely(domain, claim, kLikelyRadius),
        wide(domain, claim, kBeyondBox * domain.axes.half_width);
    const Point& centre = likely.prices[0];
    // A payoff that keeps outgrowing the prices is sized where the prices are likely to end.
    const double usual = likely.size(domain), most = wide.size(domain);
    const bool outgrows =
        usual > 0 &&
        most > kLargerOrder *
                   PayoffOnBall(domain, claim, kInsideBox * domain.axes.half_width).size(domain);
    size = outgrows ? usual : std::max(usual, most);
    if (size == 0) return;

    for (int pass = 0; pass < 2; ++pass) improve(domain, likely, portfolio);
    portfolio.cash = tidy(portfolio.cash, size);
    for (const int a : domain.problem->tradable)
        portfolio.shares[a] = tidy(portfolio.shares[a], size / centre[a]);
    // Taking shares out of a bounded payoff would leave a remainder that grows.
    if (!(wide.largest_remainder(portfolio) <= kLargerOrder * wide.largest_remainder({})))
        portfolio = {};
}

Portfolio Split::at(const Timeline& timeline, int date) const {
    Portfolio now = portfolio;
    now.cash *= cash_needed(timeline, date, timeline.steps);
    for (int a = 0; a < timeline.assets; ++a)
        now.shares[a] *= shares_needed(timeline, a, date, timeline.steps);
    return now;
}

}  // namespace quadhedge::detail::joint
