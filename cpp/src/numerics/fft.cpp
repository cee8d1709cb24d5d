#include "numerics/fft.hpp"

#include <numeric>

#include <pocketfft.hpp>

namespace quadhedge::detail {
namespace {

struct Layout {
    Layout(const std::vector<std::size_t>& sizes, std::size_t batch)
        : shape(sizes), axes(sizes.size()), real(sizes.size() + 1), complex(sizes.size() + 1) {
        shape.insert(shape.begin(), batch);
        std::iota(axes.begin(), axes.end(), 1);
        std::ptrdiff_t real_step = sizeof(double), complex_step = sizeof(Complex);
        for (std::size_t axis = shape.size(); axis-- > 0;) {
            real[axis] = real_step;
            complex[axis] = complex_step;
            real_step *= shape[axis];
            complex_step *= axis + 1 == shape.size() ? shape[axis] / 2 + 1 : shape[axis];
        }
    }

    pocketfft::shape_t shape, axes;
    pocketfft::stride_t real, complex;  // in bytes
};

}  // namespace

std::size_t fft_size(std::size_t least) {
    return 2 * pocketfft::detail::util::good_size_real((least + 1) / 2);
}

void forward_fft(const std::vector<std::size_t>& shape, std::size_t batch, const double* values,
                 Complex* spectrum) {
    const Layout at(shape, batch);
    pocketfft::r2c(at.shape, at.real, at.complex, at.axes, true, values, spectrum, 1.0);
}

void inverse_fft(const std::vector<std::size_t>& shape, std::size_t batch, const Complex* spectrum,
                 double* values) {
    const Layout at(shape, batch);
    pocketfft::c2r(at.shape, at.complex, at.real, at.axes, false, spectrum, values, 1.0);
}

void forward_fft_of_columns(std::size_t size, std::size_t count, std::size_t stride,
                            Complex* rows) {
    const pocketfft::stride_t bytes{static_cast<std::ptrdiff_t>(stride * sizeof(Complex)),
                                    sizeof(Complex)};
    pocketfft::c2c({size, count}, bytes, bytes, {0}, true, rows, rows, 1.0);
}

}  // namespace quadhedge::detail
