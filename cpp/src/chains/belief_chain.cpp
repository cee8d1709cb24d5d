// Hidden regimes: nodes in the filtered probabilities, with Bayes' rule as the update.
//
// A function of the probabilities is the linear one through the vertices, whose expectation is a
// sum of the regimes' own transforms, plus a remainder that vanishes there. Only the remainder,
// which is small, needs a quadrature over the return.
#include <algorithm>
#include <utility>

#include "chains/families.hpp"
#include "chains/quadrature_rows.hpp"
#include "models/regimes.hpp"
#include "numerics/panels.hpp"

namespace quadhedge::detail {
namespace {

/// With three regimes, the power of Ranking::stretch along the distance. A higher one leaves too
/// few nodes near the other two vertices. On fits to five markets this one needed the fewest.
constexpr double kDistancePower = 0.22;
/// Along the distance, at level 0; and at most, with two regimes and with three.
constexpr int kPoints = 9, kMostPoints[] = {42, 17};

/// The remainder ends where every regime's transform is below the first at level 0, and at the
/// latest at the second, in radians per least deviation.
constexpr double kFadedBelief = 1e-5, kMostBeliefRadians = 9;

/// Returns, each with its probability under every regime.
struct Evidence {
    std::vector<double> y;
    Rows mass;  // [return][regime]
};

void add_atoms(const Regimes& model, Evidence& evidence) {
    for (int r = 0; r < model.count(); ++r) {
        for (const Atom& atom : model.laws()[r]->atoms()) {
            const double y = *atom.log_return;
            std::vector<double> mass;
            for (const auto& other : model.laws()) mass.push_back(other->mass(&y));
            if (std::any_of(mass.begin(), mass.begin() + r, [](double m) { return m > 0; }))
                continue;  // an earlier regime has listed it
            evidence.y.push_back(y);
            evidence.mass.push_back(mass);
        }
    }
}

/// [return][regime]. A discrete law has none.
Rows densities(const Regimes& model, double dt, const std::vector<double>& y) {
    Rows result(y.size(), std::vector<double>(model.count()));
    std::vector<double> logs(y.size());
    for (int r = 0; r < model.count(); ++r) {
        if (model.laws()[r]->regularity() == Regularity::atomic) continue;
        model.laws()[r]->log_density(dt, y.size(), y.data(), logs.data());
        for (std::size_t q = 0; q < y.size(); ++q) result[q][r] = std::exp(logs[q]);
    }
    return result;
}

/// The remainder is about as large as the density of being in doubt, so panels follow that.
void add_densities(const Regimes& model, double dt, double frequency, double slack,
                   Evidence& evidence) {
    std::vector<std::pair<double, double>> edges;  // with their distances from their regime's mean
    for (const auto& law : model.laws()) {
        const double mean = law->mean(dt)[0], deviation = std::sqrt(law->covariance(dt)(0, 0));
        for (double gap = 1.5 * deviation; gap < 1000 * deviation; gap *= 2)
            edges.insert(edges.end(), {{mean - gap, gap}, {mean + gap, gap}});
    }
    std::sort(edges.begin(), edges.end());
    // One regime's edge serves another's that is near it.
    std::vector<Panel> panels;
    for (std::size_t from = 0, to = 1; to < edges.size(); ++to)
        if (edges[to].first - edges[from].first >
            0.45 * std::min(edges[from].second, edges[to].second))
            panels.push_back({edges[std::exchange(from, to)].first, edges[to].first});
    const auto doubt = [&](const std::vector<int>&, const std::vector<double>& y,
                           std::vector<double>& out) {
        const Rows f = densities(model, dt, y);
        for (std::size_t q = 0; q < y.size(); ++q) {
            double sum = 1e-300, pairs = 0;
            for (const double density : f[q]) pairs += sum * density, sum += density;
            out[q] = pairs / sum;
        }
    };
    const auto idle = [&](const Panel& p) { return p.largest() * p.width() < slack; };
    const auto good = [&](const Panel& p) {
        // Gauss's rule has twice the degree of the panel.
        return idle(p) ||
               (p.width() * frequency < 24 && square(p.miss()) * p.width() < slack * p.largest());
    };
    static const Quadrature rule = gauss_legendre(16);
    std::vector<double> y, weights;
    for (const Panel& panel : subdivide(panels, doubt, good, 400)) {
        for (std::size_t q = 0; q < rule.nodes.size() && !idle(panel); ++q) {
            y.push_back(panel.low + rule.nodes[q] * panel.width());
            weights.push_back(rule.weights[q] * panel.width());
        }
    }
    const Rows f = densities(model, dt, y);
    for (std::size_t q = 0; q < y.size(); ++q) {
        evidence.y.push_back(y[q]);
        for (double& mass : evidence.mass.emplace_back(f[q])) mass *= weights[q];
    }
}

/// Chebyshev's points on [0, 1], evenly so in ln(1 + stretch x).
class Axis {
  public:
    Axis(int count, double stretch) : stretch_(stretch), length_(std::log1p(stretch)) {
        for (int i = 0; i < count; ++i) {
            nodes_.push_back(i == 0 ? 0 : (1 - std::cos(kPi * i / (count - 1))) / 2);
            factors_.push_back((i % 2 ? -1.0 : 1.0) / (i == 0 || i + 1 == count ? 2 : 1));
        }
    }

    int size() const { return static_cast<int>(nodes_.size()); }
    double point(int i) const { return std::min(std::expm1(nodes_[i] * length_) / stretch_, 1.0); }
    void weigh(double x, double* weights) const {
        barycentric(size(), nodes_.data(), factors_.data(), std::log1p(stretch_ * x) / length_,
                    weights);
    }

  private:
    double stretch_, length_;
    std::vector<double> nodes_, factors_;
};

/// The regimes by rising variance of the return that follows them, and those variances.
struct Ranking {
    Ranking(const Regimes& model, double dt) {
        for (int i = 0; i < model.count(); ++i)
            for (int j = 0; j < model.count(); ++j)
                variance[i] += model.transition()(i, j) * model.laws()[j]->covariance(dt)(0, 0);
        std::stable_sort(order, order + model.count(),
                         [&](int a, int b) { return variance[a] < variance[b]; });
    }

    /// The next variance divides ρ, so nodes crowd towards the calmer regime. At a `power` of 1
    /// they are even in its logarithm.
    double stretch(int calm, int wild, double power) const {
        return std::clamp(std::pow(variance[order[wild]] / variance[order[calm]], power) - 1, 1e-3,
                          1e3);
    }

    int order[3] = {0, 1, 2};
    double variance[3] = {};
};

/// A node lies at a distance from the calmest regime's vertex, and at a bearing between the other
/// two. That vertex is node 0.
class BeliefChain final : public MarkovChain {
  public:
    BeliefChain(const Problem& problem, const Regimes& model, int points, double frequency,
                double slack)
        : model_(problem.dynamics, &model),
          dt_(problem.dynamics->period()),
          regimes_(model_->count()),
          ranking_(*model_, dt_),
          distance_(points, ranking_.stretch(0, regimes_ - 1, regimes_ == 3 ? kDistancePower : 1)),
          bearing_(regimes_ == 3 ? (2 * points + 1) / 3 : 1, ranking_.stretch(1, regimes_ - 1, 1)) {
        place_nodes();
        remainder_.precision = slack;
        Evidence evidence;
        add_atoms(*model_, evidence);
        const std::size_t atoms = evidence.y.size();
        add_densities(*model_, dt_, frequency, slack, evidence);
        if (evidence.y.size() > atoms) remainder_.limit = frequency;
        for (const auto& belief : beliefs_) add_node(belief, evidence);
        seconds_ = regime_chains(problem, model)->bounding()->seconds(0) + 4e-9 * entries();
    }

    double seconds(double frequency) const override {
        return seconds_ + (frequency > remainder_.limit ? 0 : remainder_.seconds());
    }

    void transform(const Lanes& z, Entry* out) const override {
        if (z.im[0] <= remainder_.limit) remainder_.transform(*this, z, out);
        add_linear_part(z, out);
    }

    Transform along(double damping, double spacing, std::size_t blocks) const override {
        return [this, remainder = remainder_.along(*this, damping, spacing, blocks)](const Lanes& z,
                                                                                     Entry* out) {
            if (z.im[0] <= remainder_.limit) remainder(z, out);
            add_linear_part(z, out);
        };
    }

    std::vector<double> state(int node) const override { return beliefs_[node]; }

    std::size_t locate(std::size_t count, const double* states, int* first,
                       double* weights) const override {
        std::fill_n(first, count, 0);
        for (std::size_t i = 0; i < count; ++i) {
            weigh_remainder(states + i * regimes_, weights + i * size());
            for (int r = 0; r < regimes_; ++r)
                weights[i * size() + vertex_[r]] += states[i * regimes_ + r];
        }
        return 0;
    }

  private:
    /// `out` holds the remainder, unless that has ended.
    void add_linear_part(const Lanes& z, Entry* out) const {
        if (z.im[0] > remainder_.limit) std::fill_n(out, entries(), Entry{});
        for (int r = 0; r < regimes_; ++r) {
            Entry law;
            model_->laws()[r]->transform(z, dt_, law.t, law.d);
            for (int i = 0; i < size(); ++i)
                add_scaled(priors_[i][r], law, out[i * size() + vertex_[r]]);
        }
    }

    void place_nodes() {
        const int* order = ranking_.order;
        for (int a = 0; a < distance_.size(); ++a) {
            for (int b = 0; b < (a > 0 ? bearing_.size() : 1); ++b) {
                auto& belief = beliefs_.emplace_back(regimes_);
                belief[order[0]] = 1 - distance_.point(a);
                belief[order[1]] = distance_.point(a) * (1 - bearing_.point(b));
                if (regimes_ == 3) belief[order[2]] = distance_.point(a) * bearing_.point(b);
            }
        }
        const int nodes = static_cast<int>(beliefs_.size());
        vertex_[order[0]] = 0;
        vertex_[order[2]] = nodes - 1;
        vertex_[order[1]] = nodes - bearing_.size();
    }

    /// The weights that give a function's remainder at `belief` from its values at the nodes.
    void weigh_remainder(const double* belief, double* weights) const {
        const int* order = ranking_.order;
        const double last = regimes_ == 3 ? belief[order[2]] : 0, away = belief[order[1]] + last;
        double along[kMostWidth], across[kMostWidth];
        distance_.weigh(away, along);
        bearing_.weigh(away > 0 ? last / away : 0, across);
        // The nodes' own weighted beliefs are what the vertices must take back.
        const int bearings = bearing_.size();
        double distance = 0, bearing = 0;
        weights[0] = along[0];
        for (int a = 1; a < distance_.size(); ++a) {
            double* ring = weights + 1 + (a - 1) * bearings;
            for (int b = 0; b < bearings; ++b) ring[b] = along[a] * across[b];
            distance += along[a] * (1 - beliefs_[ring - weights][order[0]]);
        }
        for (int b = 0; b < bearings && regimes_ == 3; ++b)
            bearing += across[b] * beliefs_[vertex_[order[1]] + b][order[2]];
        weights[0] -= 1 - distance;
        weights[vertex_[order[1]]] -= distance * (1 - bearing);
        if (regimes_ == 3) weights[vertex_[order[2]]] -= distance * bearing;
    }

    void add_node(const std::vector<double>& belief, const Evidence& evidence) {
        const int nodes = static_cast<int>(beliefs_.size());
        auto& prior = priors_.emplace_back(regimes_);
        for (int i = 0; i < regimes_; ++i)
            for (int j = 0; j < regimes_; ++j) prior[j] += belief[i] * model_->transition()(i, j);
        std::vector<double> y, probability, weights;
        weights.reserve(evidence.y.size() * nodes);
        for (std::size_t q = 0; q < evidence.y.size(); ++q) {
            double after[3] = {}, total = 0;
            for (int r = 0; r < regimes_; ++r) total += after[r] = prior[r] * evidence.mass[q][r];
            if (total == *std::max_element(after, after + 3)) continue;  // it reveals the regime
            for (double& p : after) p /= total;
            y.push_back(evidence.y[q]);
            probability.push_back(total);
            weights.resize(weights.size() + nodes);
            weigh_remainder(after, &weights[weights.size() - nodes]);
        }
        remainder_.add(y, probability, std::vector<int>(y.size()), weights, nodes);
        add_row(0, nodes);
    }

    std::shared_ptr<const Regimes> model_;
    double dt_;
    int regimes_;
    Ranking ranking_;
    Axis distance_, bearing_;
    int vertex_[3] = {};
    Rows beliefs_, priors_;
    QuadratureRows remainder_;
};

class BeliefChainFamily final : public ChainFamily {
  public:
    BeliefChainFamily(const Problem& problem, const Regimes& model, double tolerance,
                      std::unique_ptr<ChainFamily> seen)
        : ChainFamily(*seen),
          problem_(problem),
          model_(model),
          tolerance_(tolerance),
          seen_(std::move(seen)) {
        const std::size_t regimes = problem.timeline.state.size();
        samples = {problem.timeline.state, std::vector<double>(regimes, 1.0 / regimes)};
    }

    std::shared_ptr<const MarkovChain> at_level(int level) const override {
        const bool three = problem_.timeline.state.size() == 3;
        const double scale = std::pow(kChainRefinement, level);
        const int points = static_cast<int>(std::round(kPoints * scale));
        if (points > kMostPoints[three]) return nullptr;
        return std::make_shared<BeliefChain>(problem_, model_, points, highest_frequency(scale),
                                             std::min(tolerance_, 1e-6) * 1e-3 / square(scale));
    }

    std::shared_ptr<const MarkovChain> bounding() const override { return seen_->bounding(); }

  private:
    double highest_frequency(double scale) const {
        const auto faded = [&](double frequency) {
            const Complex z(0, frequency);
            const auto& laws = model_.laws();
            return std::all_of(laws.begin(), laws.end(), [&](const auto& law) {
                return law->cumulant(&z, problem_.dynamics->period()).real() <
                       std::log(kFadedBelief) * std::sqrt(scale);
            });
        };
        double frequency = kMostBeliefRadians * scale / finest;
        while (!ripples && faded(frequency / 1.1)) frequency /= 1.1;
        return frequency;
    }

    const Problem& problem_;
    const Regimes& model_;
    double tolerance_;
    std::unique_ptr<ChainFamily> seen_;
};

}  // namespace

std::unique_ptr<ChainFamily> belief_chains(const Problem& problem, const Regimes& model,
                                           double tolerance) {
    auto seen = regime_chains(problem, model);
    if (problem.timeline.state.size() == 1) return seen;
    return std::make_unique<BeliefChainFamily>(problem, model, tolerance, std::move(seen));
}

}  // namespace quadhedge::detail
