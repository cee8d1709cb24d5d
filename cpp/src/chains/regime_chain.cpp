// Random walks and regimes that are seen: T(z)[i, j] is Q[i, j] times regime j's transform.
#include <algorithm>

#include "chains/families.hpp"
#include "models/regimes.hpp"

namespace quadhedge::detail {
namespace {

class RegimeChain final : public MarkovChain {
  public:
    RegimeChain(const Problem& problem, const Regimes& model)
        : model_(problem.dynamics, &model), dt_(problem.timeline.dt) {
        for (const auto& law : model_->laws()) {
            add_row(0, model_->count());
            seconds_ += 1.5e-6 + 2e-8 * static_cast<double>(law->atoms().size());
        }
        if (size() > 1) mixing_ = model_->transition().data();
    }

    void transform(const Lanes& z, Entry* out) const override {
        for (int j = 0; j < size(); ++j) model_->laws()[j]->transform(z, dt_, out[j].t, out[j].d);
    }

    std::vector<double> state(int node) const override {
        std::vector<double> certain(size());
        certain[node] = 1;
        return certain;
    }

    std::size_t locate(std::size_t count, const double* states, int* first,
                       double* weights) const override {
        std::fill_n(first, count, 0);
        if (size() == 1) {
            std::fill_n(weights, count, 1.0);
        } else {
            std::copy_n(states, count * size(), weights);
        }
        return 0;
    }

  private:
    std::shared_ptr<const Regimes> model_;
    double dt_;
};

class RegimeChainFamily final : public ChainFamily {
  public:
    RegimeChainFamily(const Problem& problem, const Regimes& model)
        : chain_(std::make_shared<RegimeChain>(problem, model)) {
        finest = kInfinity;
        for (const auto& law : model.laws()) {
            const double deviation = std::sqrt(law->covariance(problem.timeline.dt)(0, 0));
            spread = std::max(spread, deviation * std::sqrt(problem.timeline.total_moves()));
            finest = std::min(finest, deviation);
            ripples = ripples || law->ripples();
        }
    }

    std::shared_ptr<const MarkovChain> at_level(int) const override { return chain_; }
    std::shared_ptr<const MarkovChain> bounding() const override { return chain_; }

  private:
    std::shared_ptr<const MarkovChain> chain_;
};

}  // namespace

std::unique_ptr<ChainFamily> regime_chains(const Problem& problem, const Regimes& model) {
    return std::make_unique<RegimeChainFamily>(problem, model);
}

}  // namespace quadhedge::detail
