#include "simulation/calls.hpp"

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "payoffs/stages.hpp"
#include "simulation/paths.hpp"

namespace quadhedge::detail {
namespace {

constexpr std::uint64_t kCallSeed = 20030814;
/// For one move of one path and asset.
constexpr double kMoveSeconds = 5e-9;

}  // namespace

std::vector<double> call_chances(const Solution& solution) {
    const std::vector<DatedTerm>& contracts = solution.schedule().contracts;
    const auto stages = contracts.size() == 1 ? contracts[0].claim->on_path()->stages() : nullptr;
    if (!stages)
        fail("the chances of a call are those of one note: solve an Autocall on its own for them");
    const Timeline& timeline = solution.problem().timeline;
    const int expiry = *contracts[0].date;
    const Rulebook rules(*stages, expiry);

    const int d = timeline.assets;
    const Level level = level_of(*contracts[0].claim, d);
    const Source source{timeline, kCallPaths, solution.problem().dynamics, kCallSeed};
    std::vector<std::vector<int>> counts(kCallPaths / kBlockPaths, std::vector<int>(expiry + 1));
    const double seconds = kMoveSeconds * kCallPaths * expiry * timeline.moves * timeline.assets;
    parallel_for(counts.size(), seconds, [&](std::size_t block) {
        Walker walker(source, block * kBlockPaths, kBlockPaths);
        std::vector<std::optional<int>> stage(kBlockPaths, 0);
        for (int date = 1; date <= expiry; ++date) {
            for (int move = 0; move < timeline.moves; ++move) walker.move();
            const double* spot = walker.spot();
            for (std::size_t i = 0; i < kBlockPaths; ++i) {
                if (!stage[i]) continue;
                const Outcome& outcome =
                    outcome_at(rules.by_date[date][*stage[i]], level(d, spot + i * d));
                counts[block][date] += outcome.called;
                stage[i] = outcome.next;
            }
        }
    });
    std::vector<double> chances(timeline.steps + 1);
    for (const std::vector<int>& block : counts)
        for (int date = 1; date <= expiry; ++date) chances[date] += 1.0 * block[date] / kCallPaths;
    return chances;
}

}  // namespace quadhedge::detail
