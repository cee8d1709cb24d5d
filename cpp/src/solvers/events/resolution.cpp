#include "solvers/events/resolution.hpp"

#include <algorithm>

#include "numerics/real_fft.hpp"
#include "solvers/events/cell_grid.hpp"

namespace quadhedge::detail {
namespace {

/// For one cell of a contract that warps the axis.
constexpr double kWarpedCellSeconds = 4e-8;
/// Splines on so few cells blur the last terms of a series, by less than those left out.
constexpr double kLeanCellsPerTerm = 2.2;

/// The steps of all its curves, as far as paths can be on them.
double curve_steps(const Contract& contract) {
    double steps = 0;
    for (int date = 0; date < contract.expiry(); ++date)
        for (int curve = 0; curve < contract.curves(); ++curve)
            steps += contract.reached(curve, date);
    return steps;
}

int cells_for(std::size_t blocks, double per_term) {
    return RealFft::size_for(per_term * kLanes * static_cast<double>(blocks));
}

}  // namespace

int Resolution::cells(int date, int state) const {
    return cells_for(kept(date, state), kCellsPerTerm);
}

int Resolution::cells() const { return cells_for(blocks, kCellsPerTerm); }

int Resolution::table_cells() const {
    return lean ? cells_for(blocks, kLeanCellsPerTerm) : cells();
}

double pass_seconds(const Contract& contract, const Resolution& resolution) {
    const MarkovChain& chain = resolution.grid->chain();
    const double steps = curve_steps(contract);
    double cells = 0;
    for (int state = 0; state < chain.size(); ++state) cells += resolution.cells(1, state);
    return series_seconds(chain, resolution.grid->timeline(), steps, 2 * kPi / resolution.period,
                          static_cast<double>(resolution.blocks)) +
           steps * cells * (contract.warps() ? kWarpedCellSeconds : kCellSeconds);
}

double table_bytes(const Contract& contract, const Resolution& resolution) {
    return 2.0 * (resolution.lean ? sizeof(float) : sizeof(double)) * resolution.table_cells() *
           resolution.grid->chain().size() * curve_steps(contract);
}

}  // namespace quadhedge::detail
