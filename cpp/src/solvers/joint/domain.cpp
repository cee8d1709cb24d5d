#include "solvers/joint/domain.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Signed weights can price an untradable asset below zero. Its price then counts as this share of
/// its mean, which only moves the centre of the grid.
constexpr double kLeastPricedShare = 0.01;
/// The share of the fade over which a payoff is already too small to be relied on.
constexpr double kFadedShare = 0.7;
/// Log prices in the box stay below this, so that the squares of prices do not overflow.
constexpr double kWidestLogPrice = 120;

/// The radius, in deviations at maturity, within which queries are answered after a share `t` of
/// the time. Prices have spread by √t, and this covers at least four times that. More room costs
/// its square with two assets and its cube with three, so three get less.
double usual_radius(int assets, double t) {
    return assets == 2 ? 4 + 2.5 * t : 2 + 2.6 * std::sqrt(t);
}

/// Under heavy tails the radius grows until Chernoff's bound on the chance of leaving it is this.
/// The bound is some twenty times the true chance.
double uncovered_bound(int assets) { return assets == 2 ? 3e-3 : 3e-2; }

/// The expected share of the moves that each regime makes.
std::vector<double> occupancy(const Domain& domain) {
    const Matrix chances = regime_chances(domain.model, domain.timeline());
    const Column shares = chances.bottomRows(chances.rows() - 1).colwise().mean();
    return {shares.begin(), shares.end()};
}

Axes whitening(const Matrix& covariance) {
    const std::optional<Matrix> factor = cholesky(covariance);
    if (!factor) fail("the assets' returns are linearly dependent: drop one of them");
    const Eigen::Index d = factor->rows();
    Axes axes;
    axes.colour.topLeftCorner(d, d) = *factor;
    axes.whiten.topLeftCorner(d, d) = solve_linear(*factor, Matrix::Identity(d, d)).value();
    return axes;
}

/// By how much the log prices grow more up to maturity than under the pricing weights.
Point risk_premium(const Domain& domain, const std::vector<double>& shares) {
    const int d = domain.assets;
    Point premium = Point::Zero();
    for (int step = 0; step < domain.timeline().steps; ++step) {
        for (int r = 0; r < domain.regimes; ++r) {
            const StateWeights own = domain.weights.at(step, r);
            const double *m = own.first_moment, *rho = own.rho;
            double mass = own.gamma;
            for (int a = 0; a < d; ++a) mass += rho[a] * m[a];
            for (int a = 0; a < d; ++a) {
                double priced = m[a];
                for (int c = 0; c < d; ++c) priced -= own.second_moment[a * d + c] * rho[c];
                const double ratio = (1 + priced / own.gamma) / (1 + m[a] / mass);
                premium[a] -=
                    shares[r] * std::log(ratio > kLeastPricedShare ? ratio : kLeastPricedShare);
            }
        }
    }
    return premium;
}

/// [date]: ln E[exp(z·(the log-returns from that date to maturity, less `mean` a move))], from the
/// regime where it is largest. Empty where it does not exist.
std::vector<double> cumulants_to_maturity(const Domain& domain, const Point& z, const Point& mean) {
    const Timeline& timeline = domain.timeline();
    const Regimes& model = domain.model;
    const int n = domain.regimes;
    const Complex at[kMostAxes] = {z[0], z[1], z[2]};
    std::vector<double> growth(n), ahead(n, 1.0), sums(n), result(timeline.steps);
    for (int j = 0; j < n; ++j) {
        const double exponent = model.laws()[j]->cumulant(at, timeline.dt).real() - z.dot(mean);
        if (!(std::abs(exponent) < 300)) return {};
        growth[j] = std::exp(exponent);
    }
    double total = 0;
    for (int move = timeline.total_moves() - 1; move >= 0; --move) {
        for (int i = 0; i < n; ++i) {
            sums[i] = 0;
            for (int j = 0; j < n; ++j) sums[i] += model.transition()(i, j) * growth[j] * ahead[j];
        }
        const double largest = *std::max_element(sums.begin(), sums.end());
        for (int i = 0; i < n; ++i) ahead[i] = sums[i] / largest;
        result[move / timeline.moves] = total += std::log(largest);
    }
    return result;
}

/// [date]: the distance in y beyond which a function that grows like this power of the prices adds
/// less than `tolerance` to its expectation, by Chernoff's bound in each direction.
std::vector<double> reach(const Domain& domain, const Point& mean, int power, double tolerance) {
    const int steps = domain.timeline().steps;
    std::vector<double> farthest(steps, 0.0);
    for (const Point& line : directions(domain.assets)) {
        for (const double sign : {-1.0, 1.0}) {
            const Point rates = domain.axes.colour * (line * sign);
            const double growth = power * std::max(0.0, rates.maxCoeff());
            std::vector<double> nearest(steps, kInfinity);
            bool improved = true;
            // The bound holds at any tilt, so a coarse search for the best one is enough.
            for (double tilt = 0.02; tilt < 1000 && improved; tilt *= tilt < 0.5 ? 1.6 : 1.2) {
                poll();
                const Point z = domain.axes.whiten.transpose() * (line * (sign * (growth + tilt)));
                const std::vector<double> cumulants = cumulants_to_maturity(domain, z, mean);
                improved = false;
                for (std::size_t k = 0; k < cumulants.size(); ++k) {
                    const double distance = (cumulants[k] - std::log(tolerance)) / tilt;
                    if (distance < nearest[k]) nearest[k] = distance, improved = true;
                }
            }
            for (int k = 0; k < steps; ++k) farthest[k] = std::max(farthest[k], nearest[k]);
        }
    }
    return farthest;
}

}  // namespace

Axes Axes::turned(int first, int second, double angle) const {
    Square turn = Square::Identity();
    turn(first, first) = turn(second, second) = std::cos(angle);
    turn(first, second) = -(turn(second, first) = std::sin(angle));
    return {colour * turn, turn.transpose() * whiten, half_width};
}

Domain::Domain(std::shared_ptr<const Problem> solved, double wanted)
    : problem(std::move(solved)),
      tolerance(wanted),
      weights(*problem),
      model(seen_regimes(*problem)),
      assets(weights.assets()),
      regimes(weights.states()) {
    const std::vector<double> shares = occupancy(*this);
    const int moves = timeline().total_moves(), steps = timeline().steps;
    std::vector<WeightedReturns> parts(regimes, WeightedReturns(assets));
    for (int r = 0; r < regimes; ++r) {
        parts[r].mean = Column::Map(model.laws()[r]->mean(timeline().dt).data(), assets);
        parts[r].covariance = model.laws()[r]->covariance(timeline().dt);
    }
    WeightedReturns typical(assets);
    typical.blend(parts, shares.data());
    const Point mean = to_point(assets, typical.mean.data());
    const Matrix covariance = moves * typical.covariance;
    axes = whitening(covariance);

    const Point premium = risk_premium(*this, shares);
    for (int a = 0; a < assets; ++a) {
        drift[a] = mean[a] - premium[a] / (2 * moves);
        volatility = std::max(volatility, std::sqrt(covariance(a, a)));
    }
    const double lean = (axes.whiten * premium).norm() / 2;
    const std::vector<double> tails = reach(*this, mean, 1, tolerance);
    const std::vector<double> visited = reach(*this, mean, 0, uncovered_bound(assets));
    for (int date = 0; date < steps; ++date) {
        const double t = static_cast<double>(date) / steps;
        const double radius =
            std::max(usual_radius(assets, t), date > 0 ? visited[steps - date] : 0);
        covered.push_back(radius + lean * t);
        needed.push_back(radius + lean + tails[date] + kFadedShare * kFade);
        axes.half_width = std::max(axes.half_width, needed.back());
    }
    // The box for squares is at most twice as wide, since a law that barely has a second moment
    // would ask for any width.
    const double squares = reach(*this, mean, 2, square(tolerance) * (smooth() ? 1 : 100))[0];
    risk_half_width = std::min(lean + squares + kFadedShare * kFade, 2 * axes.half_width);
    if (!(volatility * axes.half_width < kWidestLogPrice))
        fail(
            "the prices spread too widely for the grid of method Convolution, with a deviation of ",
            roughly(volatility), " in a log price at maturity: use Regression");
}

Point Domain::origin(int date) const {
    Point x = Point::Zero();
    for (int a = 0; a < assets; ++a)
        x[a] = std::log(timeline().spot[a]) + timeline().carried(date, a);
    return x;
}

Point Domain::centre(int date) const {
    Point x = origin(date);
    for (int a = 0; a < assets; ++a) x[a] += drift[a] * date * timeline().moves;
    return x;
}

std::vector<Point> directions(int axes) {
    const int count = axes == 2 ? 8 : 20;
    std::vector<Point> lines;
    for (int i = 0; i < count; ++i) {
        const double height = axes == 2 ? 0 : (i + 0.5) / count,
                     ring = std::sqrt(1 - square(height));
        const double angle = i * kPi * (axes == 2 ? 1.0 / count : 3 - std::sqrt(5.0));
        lines.push_back({ring * std::cos(angle), ring * std::sin(angle), height});
    }
    return lines;
}

std::vector<Point> ball_points(int axes, std::size_t count) {
    // A Kronecker sequence on the root of x^(axes + 1) = x + 1.
    const double root = axes == 2 ? 1.324717957244746 : 1.220744084605760;
    std::vector<Point> points;
    for (int i = 0; points.size() < count; ++i) {
        Point y = Point::Zero();
        double step = 1;
        for (int a = 0; a < axes; ++a) {
            const double turns = 0.5 + i * (step /= root);
            y[a] = 2 * (turns - std::floor(turns)) - 1;
        }
        if (y.squaredNorm() < 1) points.push_back(y);
    }
    return points;
}

}  // namespace quadhedge::detail::joint
