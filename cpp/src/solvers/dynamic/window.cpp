#include "solvers/dynamic/window.hpp"

#include <algorithm>

#include "numerics/fft.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// The width of the fade at each end, in cells, and in deviations of its Gaussian slope.
constexpr int kFadeCells = 64;
constexpr double kFadeDeviations = 12;
/// The highest frequencies are damped, so that a kink's ringing stays beside it. The damping is
/// flat to this order at zero, which keeps the low moments of the step exact.
constexpr double kFilterOrder = 12, kFilterDepth = 36;

}  // namespace

PriceWindow::PriceWindow(double low, double high, double spacing, int most_cells)
    : low_(low), high_(high) {
    const double wanted = std::min<double>((high - low) / spacing, most_cells) + 2 * kFadeCells;
    cells_ =
        2 * kLanes * static_cast<int>(fft_size(static_cast<std::size_t>(wanted) / (2 * kLanes)));
    spacing_ = (high - low) / (cells_ - 2 * kFadeCells);
    origin_ = low - kFadeCells * spacing_;
    for (int cell = 0; cell < cells_; ++cell) {
        const double inward = std::min(cell, cells_ - cell) / static_cast<double>(kFadeCells);
        const double fade = std::erfc((0.5 - inward) * kFadeDeviations / std::sqrt(2.0)) / 2;
        // Divided by the price, since a model's transform is bounded on Re z = 1.
        weights_.push_back(fade * std::exp((low + high) / 2 - at(cell)));
    }
}

void PriceWindow::expect(const Discretisation& grid, int step, int functions,
                         double* samples) const {
    const std::size_t size = cells_, half = size / 2, states = grid.chain().size();
    const std::size_t reals = functions * size, terms = functions * (half + 1);
    const double seconds = 4e-9 * static_cast<double>(states * reals);
    std::vector<Complex> spectra(states * terms);
    parallel_for(states, seconds, [&](std::size_t state) {
        forward_fft({size}, functions, samples + state * reals, &spectra[state * terms]);
    });
    const auto step_back = [&](Block& block, std::size_t index) {
        double filter[kLanes];
        for (int lane = 0; lane < kLanes; ++lane) {
            const double share = static_cast<double>(index * kLanes + lane) / half;
            filter[lane] = std::exp(-kFilterDepth * std::pow(share, kFilterOrder));
        }
        for (int function = 0; function < functions; ++function) {
            Complex* first = &spectra[function * (half + 1) + index * kLanes];
            for (std::size_t state = 0; state < states; ++state) {
                for (int lane = 0; lane < kLanes; ++lane) {
                    const Complex term = first[state * terms + lane] * filter[lane];
                    block.value()[state].re[lane] = term.real();
                    block.value()[state].im[lane] = term.imag();
                }
            }
            block.expect(grid.timeline().jump_variance(step + 1));
            for (std::size_t state = 0; state < states; ++state) {
                const Lanes value =
                    static_cast<int>(state) < block.alive() ? block.value()[state] : Lanes{};
                for (int lane = 0; lane < kLanes; ++lane)
                    first[state * terms + lane] = {value.re[lane], value.im[lane]};
            }
        }
    };
    for_blocks(grid.chain(), grid.timeline(), 1, 2 * kPi / (spacing_ * cells_), half / kLanes,
               functions, step_back);
    for (std::size_t row = 0; row < states * functions; ++row) spectra[row * (half + 1) + half] = 0;
    parallel_for(states, seconds, [&](std::size_t state) {
        inverse_fft({size}, functions, &spectra[state * terms], samples + state * reals);
    });
}

}  // namespace quadhedge::detail
