#include <algorithm>
#include <utility>

#include "numerics/threads.hpp"
#include "solvers/joint/sweep.hpp"
#include "solvers/joint/tabulation.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Dates with small grids wait for each other, until together they are worth the threads.
constexpr double kBatchSeconds = 0.01;

/// From the fields that Sweep gives for this date, which it takes.
Table transformed(const Domain& domain, const Mesh& mesh, int date, std::vector<Spectrum>& fields) {
    constexpr int kFields = 3;
    Table table(domain, mesh, date);
    const Modes modes{2, mesh.sizes[date]};
    const int reach = table.reach();
    const double growth = 1 / domain.timeline().discount(date);
    parallel_for(fields.size(), modes.transform_seconds(fields.size()), [&](std::size_t f) {
        double* out = table.coefficients(f / kFields) + f % kFields;
        const std::vector<double> values = to_nodes(modes, std::move(fields[f]), true);
        for (int j = -reach; j <= reach; ++j) {
            const double* row = &values[modes.index(j) * modes.size];
            for (int k = -reach; k <= reach; ++k, out += kBoxFields) {
                out[0] = growth * row[modes.index(k)];
                if (f % kFields == kFields - 1) out[1] = 0;  // for the asset that there is not
            }
        }
    });
    return table;
}

}  // namespace

std::vector<Table> square_tables(const Domain& domain, const Mesh& mesh, const Transfer& transfer,
                                 const Complex* payoff) {
    Sweep sweep(domain, transfer, payoff);
    std::vector<Table> tables;
    std::vector<std::pair<int, std::vector<Spectrum>>> waiting;
    std::vector<Spectrum> spare;
    double seconds = 0;
    const auto build_waiting = [&] {
        std::vector<std::optional<Table>> built(waiting.size());
        parallel_for(waiting.size(), seconds, [&](std::size_t i) {
            built[i] = transformed(domain, mesh, waiting[i].first, waiting[i].second);
        });
        for (auto& table : built) tables.push_back(std::move(*table));
        if (!waiting.empty()) spare = std::move(waiting.front().second);
        waiting.clear(), seconds = 0;
    };
    for (int date = domain.timeline().steps - 1; date >= 0 && mesh.kept[date] > 0; --date) {
        const Modes modes{domain.assets, mesh.sizes[date]};
        auto fields = sweep.back(date, mesh.kept[date], modes, std::exchange(spare, {}));
        if (fields.empty()) continue;
        const double own = modes.transform_seconds(fields.size());
        if (own > kBatchSeconds) build_waiting();
        waiting.emplace_back(date, std::move(fields));
        if ((seconds += own) > kBatchSeconds) build_waiting();
    }
    build_waiting();
    std::reverse(tables.begin(), tables.end());
    return tables;
}

}  // namespace quadhedge::detail::joint
