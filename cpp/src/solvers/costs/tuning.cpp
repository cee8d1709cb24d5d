#include "solvers/costs/tuning.hpp"

#include <numeric>

#include "numerics/checks.hpp"
#include "numerics/matrix.hpp"
#include "numerics/threads.hpp"
#include "solvers/costs/tuning_paths.hpp"

namespace quadhedge::detail {
namespace {

/// A weight that strays by 1 from the untuned one must gain this share of what costs add to the
/// objective. So a term that the paths hardly meet keeps its weight.
constexpr double kRestraint = 2e-4;
/// Where only n paths count, as far out of the money, it must also gain (this / n)² of the whole
/// objective. Otherwise the weights would be fitted to the luck of those few.
constexpr double kFewPaths = 4;
/// The search ends when a step gains less than this share of the same.
constexpr double kLeastGain = 2e-5;
/// A band that hardly trades has no slope to follow. So if its cost is under this share of the
/// same, a second search starts from a shorter stretch.
constexpr double kIdle = 0.1, kShortStretch = 0.25;
constexpr int kMostSteps = 40, kMostHalvings = 12;
constexpr std::size_t kTaskPaths = 256;
constexpr double kSecondsPerVisit = 4e-8;
constexpr int kReserveSweeps = 200;
/// A reserve's terms are costs already. A larger weight is that of one which these paths hardly
/// meet, and would give a path that does an absurd value, and through its wealth a position to
/// match.
constexpr double kMostReserveWeight = 8;

double dot(const FormTerms& a, const FormTerms& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add(FormTerms& sum, double factor, const FormTerms& other) {
    for (int j = 0; j < kFormTerms; ++j) sum[j] += factor * other[j];
}

/// A band's trades along one path.
class Journey {
  public:
    Journey(const TuningPaths& paths, double fee) : stops_(paths.steps), fee_(fee) {}

    void follow(const Visit* path, const FormTerms& weights) {
        path_ = path;
        cost = gain = risk = 0;
        double held = 0;
        for (std::size_t k = 0; k < stops_.size(); ++k) {
            const Visit& visit = path[k];
            const FormedBand band(visit.target, visit.terms, weights);
            const BandEnd low = band.end(-1), high = band.end(1);
            const double side = (held < low.position) - (held > high.position);
            const BandEnd end = side > 0 ? low : side < 0 ? high : BandEnd{held, 0, 0, 0};
            const double excess = end.position - visit.target;
            cost += fee_ * std::abs(end.position - held);
            gain += excess * visit.gain;
            risk += square(excess) * visit.variance;
            stops_[k] = {end, side, cost};
            held = end.position * visit.growth;
        }
        cost += fee_ * std::abs(held);
    }

    /// Adds the slopes in the weights of by_cost × cost + by_gain × gain + by_risk × risk.
    void add_slopes(double by_cost, double by_gain, double by_risk, FormTerms& slopes) const {
        const double last = stops_.back().end.position, by_trade = by_cost * fee_;
        double by_held = by_trade * ((last > 0) - (last < 0));
        for (std::size_t k = stops_.size(); k-- > 0;) {
            const Visit& visit = path_[k];
            const auto& [end, side, spent] = stops_[k];
            by_held = by_held * visit.growth + by_gain * visit.gain +
                      2 * by_risk * (end.position - visit.target) * visit.variance;
            if (side == 0) continue;
            const double by_end = by_held + by_trade * side;
            int j = 0;
            for (; j < kShiftTerms; ++j) slopes[j] += by_end * end.by_shift * visit.terms[j];
            for (; j < kShiftTerms + kWidthTerms; ++j)
                slopes[j] += by_end * end.by_width * visit.terms[j];
            for (; j < kFormTerms; ++j) slopes[j] += by_end * end.by_stretch * visit.terms[j];
            by_held = -by_trade * side;
        }
    }

    double cost_after(std::size_t date) const { return cost - stops_[date].spent; }

    double cost = 0;
    /// From the excess over the costless position, and the sum of each step's variance of that.
    double gain = 0, risk = 0;

  private:
    struct Stop {
        BandEnd end;
        double side;  // 1 for a purchase, −1 for a sale and 0 for no trade
        double spent;
    };
    std::vector<Stop> stops_;
    double fee_;
    const Visit* path_ = nullptr;
};

struct Score {
    double value = 0;
    FormTerms slopes{};
};

/// The mean of an amount that no path has below zero, and how many paths count in it.
class Tally {
  public:
    void add(double amount) { sum_ += amount, squares_ += square(amount), ++count_; }
    double mean() const { return sum_ / count_; }
    double effective_paths() const { return squares_ > 0 ? square(sum_) / squares_ : count_; }

  private:
    double sum_ = 0, squares_ = 0, count_ = 0;
};

/// Parts of the objective that cannot cancel.
struct Burdens {
    Tally cost;
    Tally added;  // that cost, and the price of the risk of the excess over the costless position
    Tally whole;  // those, and the price of the costless risk
};

/// What a band adds to the costless hedge's objective. With C the cost, G the gain and η the
/// costless error, the error is η + C − G. No gain is correlated with η, so that covariance is left
/// out: on a sample it would be noise, and larger than all that a small cost changes. Nor may the
/// mean square of G count as less than the steps' variances say that it is.
class Objective {
  public:
    Objective(const TuningPaths& paths, double cost, double aversion)
        : paths_(paths), cost_(cost), aversion_(aversion * paths.unit) {}

    Score operator()(const FormTerms& weights) const {
        struct Sums {
            Score own, loss, luck;
        };
        std::vector<Sums> parts(paths_.count / kTaskPaths);
        const double a = aversion_, share = 1 / static_cast<double>(paths_.count);
        const double seconds = kSecondsPerVisit * static_cast<double>(paths_.visits.size());
        parallel_for(parts.size(), seconds, [&](std::size_t task) {
            Sums sums;
            Journey j(paths_, cost_);
            for (std::size_t i = task * kTaskPaths; i < (task + 1) * kTaskPaths; ++i) {
                j.follow(paths_.path(i), weights);
                const double error = paths_.errors[i], loss = j.cost - j.gain;
                sums.own.value += j.cost + a * (square(loss) / 2 + j.cost * error);
                j.add_slopes(1 + a * (loss + error), -a * loss, 0, sums.own.slopes);
                sums.loss.value += loss;
                j.add_slopes(1, -1, 0, sums.loss.slopes);
                sums.luck.value += j.risk - square(j.gain);
                j.add_slopes(0, -2 * j.gain, 1, sums.luck.slopes);
            }
            parts[task] = sums;
        });
        const auto mean = [&](Score Sums::* which) {
            Score sum;
            for (const Sums& part : parts) {
                sum.value += share * (part.*which).value;
                add(sum.slopes, share, (part.*which).slopes);
            }
            return sum;
        };
        Score score = mean(&Sums::own);
        const Score loss = mean(&Sums::loss), luck = mean(&Sums::luck);
        score.value += a / 2 * (std::max(luck.value, 0.0) - square(loss.value));
        add(score.slopes, -a * loss.value, loss.slopes);
        if (luck.value > 0) add(score.slopes, a / 2, luck.slopes);
        return score;
    }

    Burdens burdens(const FormTerms& weights) const {
        Journey journey(paths_, cost_);
        Burdens sums;
        for (std::size_t i = 0; i < paths_.count; ++i) {
            journey.follow(paths_.path(i), weights);
            const double added = journey.cost + aversion_ * journey.risk / 2;
            sums.cost.add(journey.cost), sums.added.add(added);
            sums.whole.add(added + aversion_ * square(paths_.errors[i]) / 2);
        }
        return sums;
    }

    /// About the second derivatives: those of the risk, if every position lay at an end.
    Matrix curvature() const {
        const auto part = [](int j) {
            return (j >= kShiftTerms) + (j >= kShiftTerms + kWidthTerms);
        };
        Matrix sum = Matrix::Zero(kFormTerms, kFormTerms);
        for (const Visit& visit : paths_.visits) {
            // A stretch has no effect past the empty position.
            double terms[kFormTerms];
            for (int j = 0; j < kFormTerms; ++j)
                terms[j] = part(j) < 2 ? visit.terms[j]
                                       : std::min<double>(visit.terms[j], std::abs(visit.target));
            for (int i = 0; i < kFormTerms; ++i)
                for (int j = i; j >= 0 && part(j) == part(i); --j)
                    sum(i, j) += visit.variance * terms[i] * terms[j];
        }
        for (int i = 0; i < kFormTerms; ++i)
            for (int j = 0; j <= i; ++j)
                sum(j, i) = sum(i, j) *= aversion_ / static_cast<double>(paths_.count);
        return sum;
    }

  private:
    const TuningPaths& paths_;
    double cost_, aversion_;
};

FormTerms times(const Matrix& matrix, const FormTerms& x) {
    FormTerms result{};
    for (int i = 0; i < kFormTerms; ++i)
        for (int j = 0; j < kFormTerms; ++j) result[i] += matrix(i, j) * x[j];
    return result;
}

/// The BFGS update of an inverse curvature, after a `step` that changed the slopes by `change`.
void learn(Matrix& inverse, const FormTerms& step, const FormTerms& change) {
    const double bend = dot(step, change);
    if (!(bend > 0)) return;
    const FormTerms guess = times(inverse, change);
    const double factor = 1 + dot(change, guess) / bend;
    for (int i = 0; i < kFormTerms; ++i)
        for (int j = 0; j < kFormTerms; ++j)
            inverse(i, j) +=
                (factor * step[i] * step[j] - guess[i] * step[j] - step[i] * guess[j]) / bend;
}

/// Moves `weights` downhill until a step gains under `least_gain`, and returns their value.
template <class Function>
double descend(Function function, Matrix inverse, double least_gain, FormTerms& weights) {
    Score score = function(weights);
    for (int round = 0; round < kMostSteps; ++round) {
        const FormTerms uphill = times(inverse, score.slopes);
        FormTerms next;
        Score trial;
        double length = 1;
        for (int halvings = 0; halvings < kMostHalvings; ++halvings, length /= 2) {
            add(next = weights, -length, uphill);
            if ((trial = function(next)).value < score.value) break;
        }
        const double gain = score.value - trial.value;
        if (!(gain > 0)) break;
        FormTerms step = next, change = trial.slopes;
        add(step, -1, weights), add(change, -1, score.slopes);
        learn(inverse, step, change);
        weights = next, score = trial;
        if (gain < least_gain && length == 1) break;
    }
    return score.value;
}

FormTerms best_weights(const Objective& objective) {
    const FormTerms untuned = untuned_weights();
    const Burdens start = objective.burdens(untuned);
    const double scale = start.added.mean();
    if (!(scale > 0)) return untuned;
    const double restraint =
        kRestraint * scale + start.whole.mean() * square(kFewPaths / start.whole.effective_paths());
    const auto restrained = [&](const FormTerms& weights) {
        Score score = objective(weights);
        FormTerms gap = weights;
        add(gap, -1, untuned);
        score.value += restraint * dot(gap, gap);
        add(score.slopes, 2 * restraint, gap);
        return score;
    };
    const Matrix identity = Matrix::Identity(kFormTerms, kFormTerms);
    const Matrix inverse = solve_linear(objective.curvature() + 2 * restraint * identity, identity)
                               .value_or(identity / scale);

    FormTerms first = untuned, second = untuned;
    const double value = descend(restrained, inverse, kLeastGain * scale, first);
    if (objective.burdens(first).cost.mean() > kIdle * scale) return first;
    second[kShiftTerms + kWidthTerms] = kShortStretch;
    return descend(restrained, inverse, kLeastGain * scale, second) < value ? second : first;
}

/// Least squares with no negative weight, scaled so that each date's mean is right.
std::vector<ReserveTerms> reserve_weights(const TuningPaths& paths, double cost,
                                          const FormTerms& band) {
    struct Sums {
        ReserveTerms products[kReserveTerms]{}, with_cost{}, terms{};
        double cost = 0;
    };
    std::vector<Sums> dates(paths.steps);
    Journey journey(paths, cost);
    for (std::size_t p = 0; p < paths.count; ++p) {
        journey.follow(paths.path(p), band);
        for (std::size_t k = 0; k < paths.steps; ++k) {
            const float* terms = paths.path(p)[k].reserve;
            dates[k].cost += journey.cost_after(k);
            for (int i = 0; i < kReserveTerms; ++i) {
                const double term = terms[i];
                dates[k].terms[i] += term;
                dates[k].with_cost[i] += term * journey.cost_after(k);
                for (int j = 0; j < kReserveTerms; ++j) dates[k].products[i][j] += term * terms[j];
            }
        }
    }
    std::vector<ReserveTerms> all;
    for (const Sums& sums : dates) {
        ReserveTerms& weights = all.emplace_back();
        const auto weighted = [&](const ReserveTerms& x) {
            return std::inner_product(x.begin(), x.end(), weights.begin(), 0.0);
        };
        for (int sweep = 0; sweep < kReserveSweeps; ++sweep) {
            for (int i = 0; i < kReserveTerms; ++i) {
                const double miss = sums.with_cost[i] - weighted(sums.products[i]);
                if (sums.products[i][i] > 0)
                    weights[i] = std::clamp(weights[i] + miss / sums.products[i][i], 0.0,
                                            kMostReserveWeight);
            }
        }
        if (const double fitted = weighted(sums.terms); fitted > 0)
            for (double& weight : weights)
                weight = std::min(weight * sums.cost / fitted, kMostReserveWeight);
    }
    return all;
}

double largest_position(const TuningPaths& paths) {
    double sum = 0;
    for (std::size_t p = 0; p < paths.count; ++p) {
        double largest = 0;
        for (std::size_t k = 0; k < paths.steps; ++k)
            largest = std::max(largest, std::abs(paths.path(p)[k].target));
        sum += largest;
    }
    return paths.unit * sum / static_cast<double>(paths.count);
}

}  // namespace

TunedWeights tune_band(const Solution& costless, const Survey& survey, double cost,
                       double aversion) {
    const TuningPaths paths(costless, survey, cost, aversion);
    const FormTerms band = best_weights(Objective(paths, cost, aversion));
    return {band, reserve_weights(paths, cost, band), largest_position(paths)};
}

}  // namespace quadhedge::detail
