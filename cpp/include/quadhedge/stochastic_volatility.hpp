// Models whose variance has a randomness of its own. The state is the yearly variance, which the
// hedger sees; by default it is `theta`. With std::nullopt for `mu` there is no drift.
#pragma once

#include "quadhedge/models.hpp"

namespace quadhedge {

/// dv = kappa (theta − v) dt + sigma sqrt(v) dW, where W has the correlation `rho` with the price.
struct Heston : Model {
    Heston(std::optional<double> mu, double kappa, double theta, double sigma, double rho);
};

/// The same with Merton's jumps.
struct Bates : Model {
    Bates(std::optional<double> mu, double kappa, double theta, double sigma, double rho,
          double intensity, double jump_mean, double jump_std);
};

}  // namespace quadhedge
