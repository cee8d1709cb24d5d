#include "models/cumulants.hpp"

#include <algorithm>

#include "models/jumps.hpp"
#include "models/square_root.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::detail {

void walk_cumulants(const Dynamics& walk, const Horizons& at, Complex* out) {
    if (!walk.law() || walk.assets() > 1) fail("the model is no random walk of one asset");
    for (std::size_t i = 0; i < at.count; ++i) {
        const Complex z(0.5, at.frequencies[i]);
        out[i] = walk.law()->cumulant(&z, at.years[i]);
    }
}

void bates_cumulants(const std::vector<BatesParameters>& models, const Horizons& at, Complex* out) {
    const double longest = *std::max_element(at.years, at.years + at.count);
    // The first model's, for a theta and an intensity of 1.
    std::vector<Tilted> first_diffusion(at.count);
    std::vector<Complex> first_jumps(at.count);
    for (const BatesParameters& model : models) {
        const auto [v, kappa, theta, sigma, rho, intensity, mean, deviation] = model;
        const BatesParameters& first = models[0];
        const bool is_first = &model == &first;
        const bool same_diffusion =
            !is_first && kappa == first[1] && sigma == first[3] && rho == first[4];
        const bool same_jumps = !is_first && mean == first[6] && deviation == first[7];
        const SquareRoot variance(kappa, 1, sigma, rho);
        const GaussianJumps jumps(1, mean, deviation);
        const Complex growth = jumps.cumulant(1);
        const double exists = variance.explosion_time(2) > longest ? 1 : std::nan("");
        for (std::size_t i = 0; i < at.count; ++i) {
            const Complex z(0.5, at.frequencies[i]);
            const Tilted law =
                same_diffusion ? first_diffusion[i] : variance.tilted(z, at.years[i]);
            const Complex jump = same_jumps ? first_jumps[i] : jumps.cumulant(z) - z * growth;
            if (is_first) first_diffusion[i] = law, first_jumps[i] = jump;
            *out++ = exists * (theta * law.a + v * law.b + intensity * at.years[i] * jump);
        }
    }
}

}  // namespace quadhedge::detail
