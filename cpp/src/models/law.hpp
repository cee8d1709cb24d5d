// The law of one move's log-returns, for the models whose returns are independent.
#pragma once

#include <memory>

#include "numerics/matrix.hpp"
#include "numerics/random.hpp"
#include "numerics/special.hpp"
#include "quadhedge/models.hpp"

namespace quadhedge::detail {

/// How fast a law's transform decays, which decides how fine a grid must be.
enum class Regularity {
    smooth,    ///< at least exponentially
    singular,  ///< as a power: the density has a peak
    atomic,    ///< not at all: the law is discrete
};

/// One outcome of a discrete law.
struct Atom {
    const double* log_return;  ///< [asset], owned by the law
    double probability;
};

/// `dt` is the move's length in years. Vectors have an entry per asset.
class Law {
  public:
    Law() = default;
    Law(const Law&) = delete;
    virtual ~Law() = default;

    virtual int assets() const { return 1; }
    /// The only `dt` that the law has, or 0 if it has any.
    virtual double period() const { return 0; }
    /// Whether its mean and covariance say all about it.
    virtual bool gaussian() const { return false; }
    virtual Regularity regularity() const { return Regularity::smooth; }
    /// The distinct outcomes, in ascending order. A law that has a density has none.
    const std::vector<Atom>& atoms() const { return atoms_; }
    /// Whether the transform can rise again after it has decayed, as that of a lattice does.
    virtual bool ripples() const { return regularity() == Regularity::atomic; }

    /// ln E[exp(z·Y)], on any branch. Not finite where the expectation does not exist.
    virtual Complex cumulant(const Complex* z, double dt) const = 0;
    /// For one asset: t = E[exp(z Y)], and d = E[exp(z Y) (exp(Y) − 1)] without cancellation.
    virtual void transform(const Lanes& z, double dt, Lanes& t, Lanes& d) const;

    virtual std::vector<double> mean(double dt) const = 0;
    virtual Matrix covariance(double dt) const = 0;
    /// The lowest and the highest log-return of one asset.
    virtual std::pair<double, double> support(int /*asset*/) const {
        return {-kInfinity, kInfinity};
    }

    /// One draw, from assets() standard normals `stride` apart and whatever else it needs.
    virtual void sample(double dt, const double* normals, std::size_t stride, Stream stream,
                        double* y) const = 0;
    /// The log-returns [path][asset] of all the paths, the same as by sample().
    virtual void sample_all(double dt, const Draws& draws, double* y) const;

    /// At `count` rows of log-returns. A discrete law gives that of its kernel smoothing.
    virtual void log_density(double dt, std::size_t count, const double* y, double* out) const = 0;
    /// The probability of exactly this row of log-returns.
    virtual double mass(const double* /*y*/) const { return 0; }

  protected:
    std::vector<Atom> atoms_;
};

/// Equally correlated assets.
Rows uniform_correlation(std::size_t assets, double corr);

/// The covariance sigma_i corr_ij sigma_j, checked, with its Cholesky factor.
struct Diffusion {
    Diffusion(const Values& sigma, const Rows& corr);

    int assets() const { return covariance.rows(); }
    /// zᵀ Σ z
    Complex quadratic(const Complex* z) const;
    /// out = L⁻¹ x; returns its squared norm.
    double whiten(const double* x, double* out) const;
    /// Entry `asset` of L n.
    double colour(int asset, const double* normals, std::size_t stride) const;

    Matrix covariance;
    Matrix factor;
    double log_determinant = 0;
};

/// `values`, checked, with one number repeated for each asset.
std::vector<double> per_asset(const char* name, const Values& values, std::size_t assets);

/// "0, 1 and 3"
std::string list_of(const std::vector<int>& indices);

}  // namespace quadhedge::detail
