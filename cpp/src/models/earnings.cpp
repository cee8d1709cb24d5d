#include "models/earnings.hpp"

#include <algorithm>

namespace quadhedge::detail {
namespace {

/// The own return is integrated on nodes at sinh(n × kSpacing) deviations of its Gaussian estimate.
/// They reach 45 deviations, so they also serve a wild regime that was thought unlikely.
constexpr int kNodesEachSide = 15, kNodes = 2 * kNodesEachSide + 1;
constexpr double kSpacing = 0.3;
/// Bounds on the deviation of one move, which is read from the height of its density.
constexpr double kLeastDeviation = 1e-5, kMostDeviation = 1;

/// One path's filter, which can try any return from the same state.
class Trial {
  public:
    Trial(const Dynamics& model, double dt)
        : model_(model), dt_(dt), size_(model.state_size()), states_(2 * size_) {}

    void start(const double* state) { std::copy_n(state, size_, states_.begin()); }
    /// The log-density of the model's own return. It leaves the state that follows in next().
    double log_density(double own) {
        double result = 0;
        model_.filter(1, dt_, &own, states_.data(), &result);
        return result;
    }
    const double* next() const { return &states_[size_]; }

  private:
    const Dynamics& model_;
    double dt_;
    std::size_t size_;
    std::vector<double> states_;
};

}  // namespace

void add_jumps(const Draws& draws, double variance, double* returns) {
    const double deviation = std::sqrt(variance);
    for (std::size_t i = 0; i < draws.count; ++i)
        returns[i] += deviation * draws.stream(i, Draws::kEarnings).normal() - variance / 2;
}

void observe_with_jump(const Dynamics& model, double dt, double variance, std::size_t paths,
                       const double* returns, double* states) {
    const std::size_t size = model.state_size();
    if (variance == 0 || size == 0) return model.observe(paths, dt, returns, states);
    double offsets[kNodes], log_widths[kNodes], logs[kNodes];
    for (int n = 0; n < kNodes; ++n) {
        const double u = kSpacing * (n - kNodesEachSide);
        offsets[n] = std::sinh(u), log_widths[n] = std::log(std::cosh(u));
    }
    Trial trial(model, dt);
    std::vector<double> nexts(kNodes * size);
    for (std::size_t i = 0; i < paths; ++i) {
        double* state = states + i * size;
        trial.start(state);
        const double deviation = std::exp(-trial.log_density(0) - kLogTwoPi / 2);
        const double usual = square(std::clamp(deviation, kLeastDeviation, kMostDeviation));
        const double whole = returns[i] + variance / 2, share = usual / (usual + variance);
        for (int n = 0; n < kNodes; ++n) {
            const double own = share * whole + std::sqrt(share * variance) * offsets[n];
            logs[n] = log_widths[n] + trial.log_density(own) - square(whole - own) / (2 * variance);
            std::copy_n(trial.next(), size, &nexts[n * size]);
        }
        const double peak = *std::max_element(logs, logs + kNodes);
        // Means are taken of the changes from one node's state, so that a capped one stays exact.
        const double* middle = &nexts[kNodesEachSide * size];
        double total = 0;
        std::fill_n(state, size, 0.0);
        for (int n = 0; n < kNodes; ++n) {
            const double weight =
                std::isfinite(peak) ? std::exp(logs[n] - peak) : n == kNodesEachSide;
            total += weight;
            for (std::size_t j = 0; j < size; ++j)
                state[j] += weight * (nexts[n * size + j] - middle[j]);
        }
        for (std::size_t j = 0; j < size; ++j)
            state[j] = std::max(middle[j] + state[j] / total, 0.0);
    }
}

}  // namespace quadhedge::detail
