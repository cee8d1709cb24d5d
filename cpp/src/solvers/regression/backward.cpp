#include "solvers/regression/backward.hpp"

#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {
namespace {

/// One step from each point of a date's cloud, in one regime.
class Step {
  public:
    /// `later` is [regime] at the next date, or null where that is maturity.
    Step(const MarketPaths& paths, const Cloud& cloud, int date, int regime, const Claim& claim,
         const std::vector<Surface>* later)
        : paths_(paths), cloud_(cloud), date_(date), regime_(regime), later_(later) {
        const Market& market = paths.market();
        const std::size_t draws = cloud.size() * kBranches;
        for (auto* v : {&outcomes_.value, &outcomes_.gamma, &outcomes_.pricing}) v->resize(draws);
        outcomes_.gain.resize(draws * market.assets);
        std::vector<double> ends(later ? 0 : draws * market.assets);
        parallel_for(draws / kBatch, paths.seconds_per_step() * static_cast<double>(draws),
                     [&](std::size_t task) { draw(task, ends); });
        if (!later) outcomes_.value = payoffs(market, claim, std::move(ends));
        const double discount = std::exp(market.log_discount[date + 1] - market.log_discount[date]);
        for (double& value : outcomes_.value) value *= discount;
    }

    const Outcomes& outcomes() const { return outcomes_; }

    /// Estimates of the value E[U C'] at each point. Since E[U] = 1 and E[U ξ] = 0, any `guess` of
    /// the value and the exposure leaves them unbiased, and a good one takes out most of the noise.
    Sample values(const Surface& guess) const {
        const int d = cloud_.assets;
        Sample sample{cloud_, std::vector<double>(cloud_.size())};
        const std::size_t tasks = cloud_.size() / kBatch;
        parallel_for(tasks, 2e-8 * d * static_cast<double>(cloud_.size()), [&](std::size_t task) {
            double exposure[max_assets];
            for (std::size_t i = task * kBatch; i < (task + 1) * kBatch; ++i) {
                const double value = guess.evaluate(cloud_[i], exposure);
                double missed = 0;
                for (std::size_t k = i * kBranches; k < (i + 1) * kBranches; ++k)
                    missed += outcomes_.pricing[k] * (outcomes_.value[k] - value -
                                                      dot(d, exposure, &outcomes_.gain[k * d]));
                sample.targets[i] = value + missed / kBranches;
            }
        });
        return sample;
    }

  private:
    void draw(std::size_t task, std::vector<double>& ends) {
        const int d = cloud_.assets;
        Batch batch = paths_.start(Use::fit, task, regime_);
        paths_.advance(date_, batch);
        double x[max_assets], s[max_assets];
        for (std::size_t i = 0; i < kBatch; ++i) {
            const std::size_t k = task * kBatch + i;
            const Point from = cloud_[k / kBranches];
            const int to = batch.regime_of(i);
            double* gain = &outcomes_.gain[k * d];
            for (int a = 0; a < d; ++a) {
                x[a] = from.x[a] + batch.log_return[i * d + a];
                s[a] = from.s[a] * batch.growth[i * d + a];
                gain[a] = batch.xi[i * d + a];
            }
            outcomes_.gamma[k] = paths_.weights().next_gamma(date_, to);
            outcomes_.pricing[k] = paths_.pricing_weight(date_, regime_, to, gain);
            paths_.traded_gain(date_, regime_, gain);
            if (later_) {
                outcomes_.value[k] = (*later_)[to].evaluate({x, s});
            } else {
                std::copy_n(s, d, &ends[k * d]);
            }
        }
    }

    const MarketPaths& paths_;
    const Cloud& cloud_;
    int date_, regime_;
    const std::vector<Surface>* later_;
    Outcomes outcomes_;
};

/// The linear function nearest to the payoff: the first guess, and exact where the payoff is
/// linear.
Surface linear_part(const Market& market, const Cloud& cloud, const Claim& claim) {
    Surface surface(market.assets);
    fit_value(surface, {cloud, payoffs(market, claim, cloud.s)});
    surface.linear_exposure = surface.linear;
    return surface;
}

}  // namespace

std::vector<double> payoffs(const Market& market, const Claim& claim, std::vector<double> s) {
    const std::size_t d = market.assets, count = s.size() / d;
    for (std::size_t i = 0; i < count; ++i)
        for (std::size_t a = 0; a < d; ++a) s[i * d + a] *= market.spot[a];
    std::vector<double> out(count);
    constexpr std::size_t kRows = 16384;
    for (std::size_t first = 0; first < count; first += kRows) {
        poll();
        claim.evaluate(std::min(kRows, count - first), market.assets, &s[first * d], &out[first]);
    }
    return out;
}

Surfaces fit_backwards(const MarketPaths& paths, const Clouds& clouds, const Claim& claim) {
    const Market& market = paths.market();
    const Surface linear = linear_part(market, clouds.at(market.steps), claim);
    Surfaces surfaces(market.steps);
    for (int date = market.steps - 1; date >= 0; --date) {
        const int remaining = market.steps - date;
        const std::vector<Surface>* later = remaining > 1 ? &surfaces[date + 1] : nullptr;
        // The value's shape changes with the logarithm of the time that remains.
        const bool search = (remaining & (remaining - 1)) == 0;
        const Cloud cloud = clouds.at(date);
        for (int regime = 0; regime < paths.weights().regimes(); ++regime) {
            const Step step(paths, cloud, date, regime, claim, later);
            Surface surface = later        ? (*later)[regime]
                              : regime > 0 ? surfaces[date].back()
                                           : linear;
            // Without a later date to guess from, a first pass makes the guess.
            for (int pass = later ? 1 : 0; pass < 2; ++pass) {
                poll();
                const Sample sample = step.values(surface);
                refine(surface, sample, 4);
                if (search) grow(surface, sample, clouds.race(date));
                fit_exposure(surface, cloud, step.outcomes());
            }
            fit_value(surface, step.values(surface));
            surfaces[date].push_back(std::move(surface));
        }
    }
    return surfaces;
}

}  // namespace quadhedge::detail::regression
