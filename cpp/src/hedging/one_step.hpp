// The algebra of one step back, which every method shares. With ξ the step's discounted returns,
// C' the discounted value at the next date and γ' the weight there,
//
//     m = E[γ' ξ]    B = E[γ' ξ ξᵀ]    ρ = B⁻¹ m    γ = E[γ'] − ρ·m          (2.3.1) to (2.3.3)
//     a = E[γ' ξ C']    C = (E[γ' C'] − ρ·a) / γ                             (2.2.2)
//     money held = B⁻¹ a − ρ × wealth                                        (2.2.3)
//
// The numbers are those of the paper's equations. The "neutral" holding is that at a wealth of C.
#pragma once

#include <cstddef>

namespace quadhedge::detail {

/// Returns γ, and turns `tilt` from Σ⁻¹ μ into ρ. Here `mass` is E[γ'], and μ and Σ are the `mean`
/// and the covariance of ξ under the weights γ' / mass. Sherman and Morrison's formula makes γ a
/// quotient, where the difference E[γ'] − ρ·m would cancel under a high Sharpe ratio.
inline double solve_weights(double mass, int assets, const double* mean, double* tilt) {
    double squared_sharpe = 0;
    for (int a = 0; a < assets; ++a) squared_sharpe += mean[a] * tilt[a];
    for (int a = 0; a < assets; ++a) tilt[a] /= 1 + squared_sharpe;
    return mass / (1 + squared_sharpe);
}

/// The weights of one step from one state. Vectors and matrices run over all the assets.
struct StateWeights {
    double gamma;
    const double* first_moment;   ///< m
    const double* second_moment;  ///< B
    const double* rho;            ///< zero in an asset that cannot be traded
    const double* inverse;        ///< of B's block of tradable assets, with zeros around it
};

/// For `count` points: runs[0] holds E[γ' C'], and runs[i + 1] holds a number x of which asset i's
/// a is gain[i] x + drift[i] E[γ' C']. They are replaced with C and the neutral money in each
/// asset.
template <int Assets>
void regress(const StateWeights& weights, const double* gain, const double* drift,
             std::size_t count, double* const* runs) {
    // Local copies tell the compiler that the runs do not overlap the weights.
    const double per_gamma = 1 / weights.gamma;
    double slope[Assets], level[Assets], rho[Assets], inverse[Assets * Assets];
    double *const values = runs[0], *money[Assets];
    for (int i = 0; i < Assets; ++i)
        slope[i] = gain[i], level[i] = drift[i], rho[i] = weights.rho[i], money[i] = runs[i + 1];
    for (int i = 0; i < Assets * Assets; ++i) inverse[i] = weights.inverse[i];
    for (std::size_t k = 0; k < count; ++k) {
        double value = values[k], a[Assets];
        for (int i = 0; i < Assets; ++i) {
            a[i] = slope[i] * money[i][k] + level[i] * values[k];
            value -= rho[i] * a[i];
        }
        values[k] = value *= per_gamma;
        for (int i = 0; i < Assets; ++i) {
            double held = -rho[i] * value;
            for (int j = 0; j < Assets; ++j) held += inverse[i * Assets + j] * a[j];
            money[i][k] = held;
        }
    }
}

}  // namespace quadhedge::detail
