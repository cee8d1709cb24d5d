#include "numerics/real_fft.hpp"

#include <algorithm>

#include "numerics/special.hpp"

namespace quadhedge::detail {

int RealFft::size_for(double least) {
    constexpr int kUnit = 2 * kLanes * kLanes;
    for (int units = std::max(static_cast<int>(std::ceil(least / kUnit)), 1);; ++units) {
        int rest = units;
        for (const int prime : {2, 3, 5})
            while (rest % prime == 0) rest /= prime;
        if (rest == 1) return units * kUnit;
    }
}

RealFft::RealFft(int size) : halves_(size / (2 * kLanes)), across_(halves_.size()) {
    const int quarter = size / 4;
    std::vector<Complex> powers(size);
    for (int j = 0; j < size; ++j)
        powers[j] = j < quarter ? std::polar(1.0, 2 * kPi * j / size)
                                : Complex(-powers[j - quarter].imag(), powers[j - quarter].real());
    for (std::size_t b = 0; b < halves_.size(); ++b) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const Complex half = powers[b * kLanes + lane], across = powers[2 * b * lane];
            halves_[b].re[lane] = half.real(), halves_[b].im[lane] = half.imag();
            across_[b].re[lane] = across.real(), across_[b].im[lane] = across.imag();
        }
        const Complex root = powers[2 * kLanes * b];
        roots_.insert(roots_.end(), {root.real(), root.imag()});
    }
}

FourierFactors RealFft::factors() const {
    return {static_cast<int>(halves_.size()), halves_.data(), across_.data(), roots_.data()};
}

Lanes* RealFft::scratch() const {
    thread_local std::vector<Lanes> memory;
    if (memory.size() < 2 * halves_.size() + 2) memory.resize(2 * halves_.size() + 2);
    return memory.data();
}

void RealFft::sum(const Lanes* series, std::size_t stride, std::size_t blocks, double* samples,
                  const double* weights) const {
    fourier_kernels().sum(factors(), series, stride, static_cast<int>(blocks), weights, samples,
                          scratch());
}

void RealFft::project(const double* samples, double factor, Lanes* series, std::size_t stride,
                      std::size_t blocks, const double* weights) const {
    fourier_kernels().project(factors(), samples, factor / size(), weights, series, stride,
                              static_cast<int>(blocks), scratch());
}

}  // namespace quadhedge::detail
