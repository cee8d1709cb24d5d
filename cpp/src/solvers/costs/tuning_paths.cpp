#include "solvers/costs/tuning_paths.hpp"

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "simulation/account.hpp"

namespace quadhedge::detail {
namespace {

/// Any seed would do but that of the measurements.
constexpr std::uint64_t kTuningSeed = 0x74756e65;
/// The dates visited over all the paths. They are many beside the weights.
constexpr std::size_t kVisits = 160'000;
constexpr std::size_t kMostTuningBlocks = 16;
constexpr double kSecondsPerPathStep = 1e-6;

/// The costless hedge, which notes its vicinity along one block of paths.
class Recorder final : public Rule {
  public:
    Recorder(const Solution& costless, const Survey& survey, double cost, double aversion,
             double unit, Visit* visits)
        : Rule({std::shared_ptr<void>(), &costless}),
          survey_(survey),
          cost_(cost),
          aversion_(aversion),
          unit_(unit),
          visits_(visits) {}

    double price() const override { return owner().price(); }

    std::size_t hold(const View& view, double* shares) const override {
        const int date = view.at.step;
        const double discount = problem().timeline.discount(date);
        Vicinity around[Survey::kPoints];
        for (std::size_t first = 0; first < view.at.count; first += Survey::kPoints) {
            const Query part =
                view.at.part(first, std::min(Survey::kPoints, view.at.count - first), 1);
            survey_.read(part, around);
            for (std::size_t i = 0, path = first; i < part.count; ++i, ++path) {
                const Vicinity& at = around[i];
                const double target = at.held + discount * at.rho * (at.value - view.wealth[path]);
                shares[path] = target / at.share;
                const BandTerms terms = terms_at(at, date == 0, cost_, aversion_);
                Visit& visit = visits_[path * problem().timeline.steps + date];
                const auto in_units = [&](double x) { return static_cast<float>(x / unit_); };
                std::transform(terms.band.begin(), terms.band.end(), visit.terms, in_units);
                std::transform(terms.reserve.begin(), terms.reserve.end(), visit.reserve, in_units);
                visit.variance = static_cast<float>(at.variance);
                visit.target = target / unit_;
            }
        }
        return 0;
    }

  private:
    const Survey& survey_;
    double cost_, aversion_, unit_;
    Visit* visits_;
};

void record_returns(const Source& source, Visit* visits) {
    const Timeline& timeline = source.timeline;
    Walker walker(source, 0, source.paths);
    std::vector<double> before(source.paths, timeline.spot[0]);
    for (int k = 0; k < timeline.steps; ++k) {
        for (int move = 0; move < timeline.moves; ++move) walker.move();
        const double carried = std::exp(timeline.log_discount[k + 1] - timeline.log_discount[k] +
                                        timeline.yield(k, k + 1));
        const double *spot = walker.spot(), *cash = walker.dividends();
        for (std::size_t i = 0; i < source.paths; ++i) {
            Visit& visit = visits[i * timeline.steps + k];
            visit.growth = carried * spot[i] / before[i];
            visit.gain =
                static_cast<float>(visit.growth - 1 + (cash ? carried * cash[i] / before[i] : 0));
            before[i] = spot[i];
        }
    }
}

}  // namespace

TuningPaths::TuningPaths(const Solution& costless, const Survey& survey, double cost,
                         double aversion) {
    const Problem& problem = costless.problem();
    const Timeline& timeline = problem.timeline;
    steps = timeline.steps;
    const std::size_t blocks =
        std::clamp<std::size_t>((kVisits / kBlockPaths + steps - 1) / steps, 1, kMostTuningBlocks);
    count = blocks * kBlockPaths;
    unit = std::abs(costless.price()) + timeline.spot[0] * std::abs(costless.shares()[0]) +
           1 / aversion;
    const double size = static_cast<double>(count * steps);
    require_memory(size * sizeof(Visit), timeline.memory_budget, "the no-trade band",
                   "lower steps");
    costless.prepare();
    visits.resize(count * steps), errors.resize(count);
    const double seconds = costless.claim().serial() ? 0 : kSecondsPerPathStep * size;
    parallel_for(blocks, seconds, [&](std::size_t block) {
        const std::size_t first = block * kBlockPaths;
        Visit* own = &visits[first * steps];
        const Source source{timeline, kBlockPaths, problem.dynamics, kTuningSeed, first};
        const auto rule = std::make_shared<Recorder>(costless, survey, cost, aversion, unit, own);
        const bool seen = problem.dynamics->needs_truth();
        run_accounts({costless, source, {rule}, {rule->price()}, 0, seen, true}, &errors[first]);
        record_returns(source, own);
    });
    double mean = 0;
    for (const double error : errors) mean += error / static_cast<double>(count);
    for (double& error : errors) error = (error - mean) / unit;
}

}  // namespace quadhedge::detail
