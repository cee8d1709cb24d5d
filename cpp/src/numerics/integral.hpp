// Fourier integrals of a piecewise smooth function, at many equally spaced frequencies at once.
#pragma once

#include <functional>

#include "numerics/special.hpp"

namespace quadhedge::detail {

/// ∫ f(x) exp(−2πi j (x − origin) / period) dx for each j below `modes`. Gauss's rule turns each
/// piece into point masses, which a Gaussian spreads on a grid for one fast transform.
class FourierIntegral {
  public:
    FourierIntegral(double origin, double period, std::size_t modes);

    /// `f` must be as smooth as a polynomial of degree 8 times a mild exponential.
    void add(double low, double high, const std::function<double(double)>& f);
    std::vector<Complex> result() const;

  private:
    void spread(double x, double mass);

    double origin_, period_;
    std::size_t modes_;
    std::vector<double> grid_;
};

}  // namespace quadhedge::detail
