// One real Fourier transform that is taken many times, on a series in blocks of kLanes terms.
#pragma once

#include <vector>

#include "kernels/fourier.hpp"

namespace quadhedge::detail {

/// It may be used from many threads at once. A series has at most half as many terms as there are
/// samples. Its `blocks` lie `stride` apart, and `weights`, unless null, multiply its terms.
class RealFft {
  public:
    /// The smallest size, `least` or more, that it takes.
    static int size_for(double least);

    explicit RealFft(int size);

    int size() const { return 2 * kLanes * static_cast<int>(halves_.size()); }
    /// samples[m] = c[0] + 2 Re Σ c[j] exp(2πi j m / size)
    void sum(const Lanes* series, std::size_t stride, std::size_t blocks, double* samples,
             const double* weights = nullptr) const;
    /// The inverse of that, times `factor`.
    void project(const double* samples, double factor, Lanes* series, std::size_t stride,
                 std::size_t blocks, const double* weights = nullptr) const;

  private:
    FourierFactors factors() const;
    Lanes* scratch() const;

    std::vector<Lanes> halves_, across_;
    std::vector<double> roots_;
};

}  // namespace quadhedge::detail
