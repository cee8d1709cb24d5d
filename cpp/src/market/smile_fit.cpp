#include "market/smile_fit.hpp"

#include <algorithm>

#include "kernels/product.hpp"
#include "market/quadratic_programme.hpp"
#include "numerics/checks.hpp"
#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

constexpr int kMostSteps = 40, kMostAttempts = 3;
/// A descent ends with a smaller gain than this, or this share of the objective.
constexpr double kLeastGain = 0.05, kLeastShare = 3e-3;
/// But a step that promised this many times more has overshot, and its small gain is chance.
constexpr double kOvershoot = 20;
/// No coefficient moves further in one step.
constexpr double kLongestStep = 8;
/// Keeps a step short where neither the quotes nor the roughness hold it.
constexpr double kDamping = 1e-3;
/// A miss of x half spreads costs x² + kWall x⁴, so more outside the spread. Past kFarCost the cost
/// grows only as a logarithm.
constexpr double kWall = 0.5;
constexpr double kFarCost = 30;
/// In half spreads, the largest typical miss that is taken at face value.
constexpr double kUsualMiss = 1.5;
/// A smaller share of the forward does not matter.
constexpr double kForwardTolerance = 5e-6;
/// In half spreads, and in typical misses.
constexpr double kOutlier = 8;
/// Lower floors are left to Smile::raised_to.
constexpr double kLeastFloor = 1e-8;

std::vector<double> strikes_of(const std::vector<BidAsk>& spreads) {
    std::vector<double> strikes;
    for (const BidAsk& spread : spreads) strikes.push_back(spread.strike);
    return strikes;
}

/// Each put and call, by the first's place, that are far from parity where the strikes beside them
/// are not. One of the two is wrong.
std::vector<int> lone_conflicts(const std::vector<BidAsk>& spreads) {
    const auto conflict = [&](int i) {
        if (i < 0 || i + 1 >= static_cast<int>(spreads.size())) return false;
        const BidAsk &a = spreads[i], &b = spreads[i + 1];
        return a.strike == b.strike && a.bid > 0 && b.bid > 0 &&
               std::abs(a.bid + a.ask - b.bid - b.ask) > 4 * (a.ask - a.bid + b.ask - b.bid);
    };
    std::vector<int> found;
    for (int i = 0; i < static_cast<int>(spreads.size()); ++i)
        if (conflict(i) && !conflict(i - 2) && !conflict(i + 2)) found.push_back(i);
    return found;
}

/// Quotes that could bend the fit to themselves: those in a lone conflict, and those bid above the
/// asks of two of the next options towards the money.
std::vector<bool> suspects(const std::vector<BidAsk>& spreads) {
    const int count = static_cast<int>(spreads.size());
    std::vector<bool> found(count);
    for (int i = 0; i < count; ++i) {
        const bool put = spreads[i].strike < 1;
        int cheaper = 0;
        for (int j = i + (put ? 1 : -1); 0 <= j && j < count && std::abs(j - i) <= 4;
             j += put ? 1 : -1)
            cheaper += (spreads[j].strike < 1) == put && spreads[j].ask < spreads[i].bid;
        found[i] = cheaper >= 2;
    }
    for (const int i : lone_conflicts(spreads)) found[i] = found[i + 1] = true;
    return found;
}

/// a' a.
Matrix gram(const Matrix& a) {
    const std::size_t n = whole_lanes(a.cols());
    Matrix padded = Matrix::Zero(a.rows(), n), found = Matrix::Zero(n, n);
    padded.leftCols(a.cols()) = a;
    product_kernels().multiply(n, a.rows(), n, {padded.data(), 1, n}, padded.data(), found.data(),
                               n, false);
    return found.topLeftCorner(a.cols(), a.cols());
}

double quantile(std::vector<double> values, double level) {
    if (values.empty()) return 0;
    const auto at =
        values.begin() + static_cast<int>(level * static_cast<double>(values.size() - 1));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

}  // namespace

SmileFit::SmileFit(const Extent& extent, std::vector<BidAsk> spreads)
    : law_(extent),
      spreads_(std::move(spreads)),
      width_(law_.least_width()),
      options_(law_.atoms(), strikes_of(spreads_), width_),
      roughness_(law_.roughness()),
      outliers_(suspects(spreads_)) {}

SmileFit::Misses SmileFit::misses(const std::vector<double>& weights) const {
    const Column prices = law_.prices(options_, weights);
    Misses found{prices, prices};
    for (int i = 0; i < prices.size(); ++i) {
        // Nearly linear within the spread. Far from it a logarithm, and so linear in the spline.
        const BidAsk& quote = spreads_[i];
        const double shift = 2 * (quote.ask - quote.bid), low = quote.bid + shift;
        const double half = std::log((quote.ask + shift) / low) / 2;
        found.sizes[i] = std::log((prices[i] + shift) / low) / half - 1;
        found.slopes[i] = 1 / ((prices[i] + shift) * half);
    }
    return found;
}

double SmileFit::typical(const Column& sizes) const {
    std::vector<double> two_sided;
    for (int i = 0; i < sizes.size(); ++i)
        if (spreads_[i].bid > 0) two_sided.push_back(std::abs(sizes[i]));
    return quantile(two_sided, 0.7);
}

double SmileFit::noise_of(const Misses& now) const {
    return std::max(1.0, typical(now.sizes) / kUsualMiss);
}

SmileFit::Loss SmileFit::loss(int spread, double miss, double noise) const {
    const bool ceiling = spreads_[spread].bid == 0;
    if (outliers_[spread] || (ceiling && miss < 0)) return {};
    const double x = miss / noise, inner = ceiling ? 0 : 1, wall = kWall * x * x;
    const double cost = x * x * (inner + wall), trust = 1 / (1 + cost / kFarCost);
    return {kFarCost * std::log1p(cost / kFarCost) / 2, trust * x * (inner + 2 * wall) / noise,
            trust * (inner + (2 + 4 * trust) * wall) / square(noise)};
}

double SmileFit::objective(const Column& spline, const Column& sizes, double noise) const {
    double sum = spline.dot(roughness_.lazyProduct(spline)) / 2;
    for (int i = 0; i < sizes.size(); ++i) sum += loss(i, sizes[i], noise).value;
    return sum;
}

double SmileFit::shortfall(const Floor* floor, const std::vector<double>& weights) const {
    if (!floor || floor->logs.size() == 0) return 0;
    const Column prices = law_.prices(floor->options, weights);
    return std::max((floor->logs.array() - (prices.array() + 1e-300).log()).maxCoeff(), 0.0);
}

SmileFit::Quadratic SmileFit::approximation(const Misses& now, double noise, Matrix slopes) const {
    const int n = law_.size();
    Column gradient = Column::Zero(slopes.cols());
    gradient.head(n) = roughness_.lazyProduct(spline_);
    for (int i = 0; i < slopes.rows(); ++i) {
        const Loss own = loss(i, now.sizes[i], noise);
        gradient += own.slope * now.slopes[i] * slopes.row(i);
        slopes.row(i) *= now.slopes[i] * std::sqrt(own.curvature);
    }
    Matrix hessian = gram(slopes);
    hessian.topLeftCorner(n, n) += roughness_;
    hessian.diagonal().array() += kDamping + 1e-9 * hessian.diagonal().array();
    return {std::move(hessian), std::move(gradient)};
}

double SmileFit::forward_change(double doubt) const {
    // One more unknown, in units of its doubt, in which each price's slope is the option's delta.
    const int n = law_.size();
    const Smile now = smile();
    Matrix slopes(spreads_.size(), n + 1);
    slopes.leftCols(n) = law_.price_slopes(options_, weights_);
    for (int i = 0; i < slopes.rows(); ++i) {
        const BidAsk& quote = spreads_[i];
        const SmilePoint point = now.at(quote.strike);
        const bool in_the_money = (quote.strike < 1) == (quote.sign > 0);
        slopes(i, n) =
            doubt * (point.price - quote.strike * point.slope + in_the_money * quote.sign);
    }
    const Misses missed = misses(weights_);
    Quadratic model = approximation(missed, noise_of(missed), std::move(slopes));
    model.hessian(n, n) += 1;
    model.gradient[n] += (forward_ - 1) / doubt;
    Matrix rows = Matrix::Zero(2, n + 1);
    rows.leftCols(n) = law_.moment_slopes(weights_);
    const auto way = minimise_quadratic(model.hessian, model.gradient, rows, Column::Zero(2), 2);
    const double most = std::min(5 * doubt, width_);
    return way ? std::clamp(doubt * (*way)[n], -most, most) : 0;
}

void SmileFit::move_forward(double factor) {
    for (BidAsk& quote : spreads_) {
        const double intrinsic = std::max(quote.sign * (1 - quote.strike), 0.0);
        const double change = intrinsic - std::max(quote.sign * (factor - quote.strike), 0.0);
        quote.strike /= factor;
        // A spread keeps a part of its width, even if the option is now bid under its exercise.
        quote.ask = std::max(quote.ask + change, (quote.ask - quote.bid) / 4) / factor;
        if (quote.bid > 0) quote.bid = std::max(quote.bid + change, 0.0) / factor;
    }
    forward_ *= factor;
    options_ = Payouts(law_.atoms(), strikes_of(spreads_), width_);
}

std::optional<SmileFit::Step> SmileFit::step(const Misses& now, double noise,
                                             const Floor* floor) const {
    const int n = law_.size();
    Quadratic model = approximation(now, noise, law_.price_slopes(options_, weights_));
    const int floors = floor ? static_cast<int>(floor->logs.size()) : 0;
    Matrix rows(2 + floors, n);
    Column least = Column::Zero(2 + floors);
    rows.topRows(2) = law_.moment_slopes(weights_);
    if (floor) rows.bottomRows(floors) = law_.price_slopes(floor->options, weights_);
    for (int i = 0; i < floors; ++i) {
        const double price = rows.row(2 + i).sum() + 1e-300;
        rows.row(2 + i) /= price;
        least[2 + i] = floor->logs[i] - std::log(price);
    }
    const auto way =
        minimise_quadratic(std::move(model.hessian), model.gradient, std::move(rows), least, 2);
    if (!way) return std::nullopt;
    return Step{*way, -model.gradient.dot(*way)};
}

void SmileFit::descend(const Floor* floor) {
    double lack = shortfall(floor, weights_);
    Misses now = misses(weights_);
    for (int round = 0; round < kMostSteps; ++round) {
        const double noise = noise_of(now);
        const std::optional<Step> next = step(now, noise, floor);
        if (!next) return;

        const double before = objective(spline_, now.sizes, noise), lacked = lack;
        double length = std::min(1.0, kLongestStep / next->way.cwiseAbs().maxCoeff()), gain = 0;
        for (int tries = 0;; ++tries, length /= 2) {
            if (tries == 8) return;
            Column spline = spline_ + length * next->way;
            std::vector<double> weights = law_.weights(spline);
            if (weights.empty()) continue;
            now = misses(weights);
            gain = before - objective(spline, now.sizes, noise);
            lack = shortfall(floor, weights);
            // While the floor is broken, mending it comes before the fit.
            if (lacked > 1e-3 ? lack < lacked : gain > 0 || lack < lacked / 2) {
                spline_ = std::move(spline);
                weights_ = std::move(weights);
                break;
            }
        }
        const double least = kLeastGain + kLeastShare * before;
        if (lack < 1e-4 && std::abs(gain) < least && length * next->promise < kOvershoot * least)
            return;
    }
}

void SmileFit::fit(double forward_doubt) {
    for (int attempt = 1;; ++attempt) {
        // From the start each time, since an outlier can empty a stretch of the density for good.
        spline_ = Column::Zero(law_.size());
        weights_ = law_.weights(spline_);
        if (weights_.empty())
            fail("an expiry's quotes imply an absurd volatility: check their units");
        descend(nullptr);
        // Calls and puts must also join smoothly, which says more than parity if spreads are tight.
        for (int round = 0; round < 3; ++round) {
            const double change = forward_change(forward_doubt);
            if (std::abs(change) < kForwardTolerance) break;
            move_forward(1 + change);
            descend(nullptr);
            if (std::abs(change) < 10 * kForwardTolerance) break;
        }
        const Column sizes = misses(weights_).sizes;
        const double limit = kOutlier * std::max(1.0, typical(sizes));
        std::vector<bool> far;
        for (int i = 0; i < sizes.size(); ++i) far.push_back(std::abs(sizes[i]) > limit);
        const auto distance = [&](int i) {
            return std::abs(sizes[i]) * (spreads_[i].ask - spreads_[i].bid);
        };
        for (const int i : lone_conflicts(spreads_))
            if (far[i] && far[i + 1]) far[distance(i) < distance(i + 1) ? i : i + 1] = false;
        if (far == outliers_ || attempt == kMostAttempts) return;
        outliers_ = std::move(far);
    }
}

Smile SmileFit::smile_after(const Smile& earlier) {
    const bool too_narrow = earlier.width() > width_;
    if (too_narrow) {
        width_ = earlier.width();
        options_ = Payouts(law_.atoms(), strikes_of(spreads_), width_);
    }
    // Every atom near the money, and fewer further out, with a margin for those between.
    const Atoms& atoms = law_.atoms();
    std::vector<double> strikes, logs;
    for (int a = 1, money = atoms.below(0); a + 1 < atoms.size(); a += 1 + std::abs(a - money) / 16)
        if (const double price = earlier.bare_price(atoms.at[a]); price > kLeastFloor) {
            strikes.push_back(atoms.at[a]);
            logs.push_back(std::log(price) + 2e-4 + 1e-4 * std::abs(a - money));
        }
    const Floor floor{Payouts(atoms, strikes, 0), Column::Map(logs.data(), logs.size())};
    if (too_narrow || shortfall(&floor, weights_) > 0) descend(&floor);
    return smile().raised_to(earlier);
}

}  // namespace quadhedge::detail
