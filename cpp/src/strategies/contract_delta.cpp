// The Black-Scholes delta of contracts on the path, and of any claim under cash dividends: the
// slope of its value under that model, with the same dates and the same memory. Where each path has
// a volatility of its own, it is interpolated between solves. On several assets those solves are
// fits, and scale all the volatilities alike.
#include <map>

#include "numerics/checks.hpp"
#include "solvers/dispatch.hpp"
#include "strategies/variance.hpp"

namespace quadhedge::detail {
namespace {

/// Between the volatilities solved, in logarithms. A delta is then off by about 1e-4.
constexpr double kVolatilityStep = 0.06;
/// The same on several assets, where each solve takes far longer and has noise of that size.
constexpr double kFittedVolatilityStep = 0.2;
/// A stale week can bring an estimate to nothing, which no grid could resolve.
constexpr double kLeastVolatility = 1e-4;
/// A rival needs no more digits than its interpolation has.
constexpr double kTolerance = 1e-5;

class ContractDelta final : public Rule {
  public:
    ContractDelta(std::shared_ptr<const Solution> hedge, std::shared_ptr<const Claim> part,
                  const Volatility& volatility)
        : Rule(std::move(hedge)),
          until_(until_last_expiry(owner(), part)),
          outlook_(until_, volatility),
          claim_(std::move(part)),
          assets_(until_.timeline.assets),
          anchor_(std::sqrt(outlook_.covariance.trace())),
          spacing_(assets_ == 1 ? kVolatilityStep : kFittedVolatilityStep),
          proxies_(outlook_.covariance, until_.tradable) {
        if (assets_ > 1 && volatility.kind == Volatility::kPerPath)
            fail(
                "the delta of a contract on several assets cannot take each path's own "
                "volatilities: give DeltaHedge one per asset");
    }

    double price() const override {
        const Timeline& timeline = until_.timeline;
        std::vector<double> memory(owner().memory_size());
        const Query start{0,     1,       timeline.spot.data(), timeline.state.data(), 0,
                          false, nullptr, memory.data(),        memory.size()};
        if (!memory.empty()) owner().settle(start, memory.data(), nullptr);
        double value = 0;
        prices({start}, &value);
        return value;
    }

    void prices(const View& view, double* out) const override {
        blend(view, 1, out,
              [](const Solution& solved, const Query& at, const double*, double* values) {
                  return solved.values(at, values);
              });
    }

    std::size_t hold(const View& view, double* shares) const override {
        const std::size_t outside = blend(view, assets_, shares, value_slopes);
        proxies_.move(view.at.count, view.at.spot, shares);
        return outside;
    }

    void prepare() override {
        if (assets_ > 1) solved(0);  // on all the threads
    }

  private:
    /// The paths that read one solve, each with its weight.
    struct Group {
        std::vector<std::size_t> paths;
        std::vector<double> weights, spot, log_spot, memory;
    };

    static Problem until_last_expiry(const Solution& hedge,
                                     const std::shared_ptr<const Claim>& part) {
        int last = 0;
        for (const DatedTerm& dated : dated_terms_of(part))
            last = std::max(last, dated.date.value_or(hedge.problem().timeline.steps));
        Problem problem = hedge.problem();
        problem.timeline = problem.timeline.until(last);
        return problem;
    }

    Matrix covariance(int node) const {
        return outlook_.covariance * std::exp(2 * node * spacing_);
    }

    const Solution& solved(int node) const {
        const std::lock_guard<std::mutex> lock(mutex_);
        auto& solution = solutions_[node];
        if (!solution) {
            const auto problem = std::make_shared<Problem>(lognormal_model(covariance(node), {}),
                                                           until_.timeline.setup());
            solution = solve_claims(problem, {claim_},
                                    assets_ == 1 ? Method(Convolution{kTolerance}) : Method())[0];
        }
        return *solution;
    }

    /// `ask` writes `each` numbers per path.
    template <class Ask>
    std::size_t blend(const View& view, std::size_t each, double* out, Ask ask) const {
        const Query& at = view.at;
        const Timeline& timeline = until_.timeline;
        std::fill_n(out, at.count * each, 0.0);
        if (at.step >= timeline.steps) return 0;
        const double step = timeline.maturity / timeline.steps;
        const std::size_t d = assets_;
        std::vector<double> variance(at.count * d * d);
        outlook_.to_maturity(view, variance.data());
        std::map<int, Group> groups;
        for (std::size_t i = 0; i < at.count; ++i) {
            const double total = Matrix::Map(&variance[i * d * d], d, d).trace();
            const double own = std::sqrt(total / (step * (timeline.steps - at.step)));
            const double place =
                outlook_.constant ? 0
                                  : std::log(std::max(own, kLeastVolatility) / anchor_) / spacing_;
            const int below = static_cast<int>(std::floor(place));
            for (const int node : {below, below + 1}) {
                const double weight = 1 - std::abs(place - node);
                if (weight == 0) continue;
                Group& group = groups[node];
                group.paths.push_back(i);
                group.weights.push_back(weight);
                for (std::size_t j = i * d; j < (i + 1) * d; ++j)
                    group.spot.push_back(at.spot[j]),
                        group.log_spot.push_back(std::log(at.spot[j]));
                const double* memory = at.memory + i * at.memory_stride;
                group.memory.insert(group.memory.end(), memory, memory + owner().memory_size());
            }
        }
        std::size_t outside = 0;
        std::vector<double> answers = std::move(variance);  // which is no longer needed
        for (const auto& [node, group] : groups) {
            const Query some{at.step,
                             group.paths.size(),
                             group.spot.data(),
                             nullptr,
                             0,
                             at.bulk,
                             group.log_spot.data(),
                             group.memory.data(),
                             owner().memory_size()};
            // Beside a barrier the value bends within one step's deviation.
            const Column deviations = (covariance(node).diagonal() * step).cwiseSqrt();
            outside += ask(solved(node), some, deviations.data(), answers.data());
            for (std::size_t j = 0; j < some.count; ++j)
                for (std::size_t a = 0; a < each; ++a)
                    out[group.paths[j] * each + a] += group.weights[j] * answers[j * each + a];
        }
        return std::min(outside, at.count);
    }

    Problem until_;
    Outlook outlook_;
    std::shared_ptr<const Claim> claim_;
    int assets_;
    double anchor_;  // the root of the assets' total variance, at node 0
    double spacing_;
    Proxies proxies_;
    mutable std::mutex mutex_;
    mutable std::map<int, std::shared_ptr<const Solution>> solutions_;
};

}  // namespace

std::shared_ptr<Rule> solved_delta_rule(std::shared_ptr<const Solution> hedge,
                                        std::shared_ptr<const Claim> part,
                                        const Volatility& volatility) {
    return std::make_shared<ContractDelta>(std::move(hedge), std::move(part), volatility);
}

}  // namespace quadhedge::detail
