// Piecewise polynomials that close in on a function's kinks and jumps by bisection.
#pragma once

#include <array>
#include <functional>
#include <vector>

namespace quadhedge::detail {

/// A polynomial through a function's values at Chebyshev's points, the ends included.
struct Panel {
    static constexpr int kPoints = 9;

    double low, high;
    int function = 0;  ///< which of several functions it belongs to
    std::array<double, kPoints> values{};

    double width() const { return high - low; }
    double point(int i) const;
    double operator()(double x) const;
    /// The size of the two highest Chebyshev terms: about the distance from the function.
    double miss() const;
    double largest() const;
};

/// Fills `out` with the values of the functions `which` at the points `x`.
using PanelFunction = std::function<void(const std::vector<int>& which,
                                         const std::vector<double>& x, std::vector<double>& out)>;

/// Fills in the panels' values, and halves each until it is `good`, or until there are `most`.
/// The function is called once a generation. The result is sorted by function and then by place.
std::vector<Panel> subdivide(std::vector<Panel> panels, const PanelFunction& function,
                             const std::function<bool(const Panel&)>& good, std::size_t most);

/// The weights at `x` of the polynomial through `count` nodes with these barycentric weights.
void barycentric(int count, const double* nodes, const double* factors, double x, double* weights);

}  // namespace quadhedge::detail
