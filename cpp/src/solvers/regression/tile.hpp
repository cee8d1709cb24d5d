// Regression works on kLanes points at a time, so that its arithmetic runs in vector registers.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/basket.hpp"
#include "numerics/aligned.hpp"
#include "numerics/matrix.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail::regression {

/// One number at each of kLanes points.
using Tile = Eigen::Array<double, kLanes, 1>;

/// Leaves new tiles unset, unless they are given a value.
template <class T>
struct TileAllocator : LineAllocator<T> {
    using LineAllocator<T>::LineAllocator;
    template <class Element>
    void construct(Element* place) {
        new (place) Element;
    }
};
using Tiles = std::vector<Tile, TileAllocator<Tile>>;

/// kLanes points: the logs of the prices over those of date 0, and those ratios.
struct Point {
    const Tile *x, *s;  ///< [asset]
};

/// Entry `column` of point `point`, in tiles laid out [tile][column].
template <class Array>
auto& entry(Array& tiles, std::size_t point, std::size_t columns = 1, std::size_t column = 0) {
    return tiles[point / kLanes * columns + column][point % kLanes];
}

/// Σ a[i] b[i]
inline Tile dot(int count, const Tile* a, const Tile* b) {
    Tile sum;
    basket_kernels().dot(count, a->data(), b->data(), sum.data());
    return sum;
}

inline Tile dot(int count, const double* a, const Tile* b) {
    Tile sum;
    basket_kernels().combine(count, a, b->data(), sum.data());
    return sum;
}

inline double dot(int count, const double* a, const double* b) {
    return Column::Map(a, count).dot(Column::Map(b, count));
}

/// Calls `visit(tile)` for each tile on many threads, if each takes about so many `seconds`.
template <class Visit>
void for_tiles(std::size_t tiles, double seconds, Visit visit) {
    constexpr std::size_t kEach = 64;
    parallel_for(
        (tiles + kEach - 1) / kEach, seconds * static_cast<double>(tiles), [&](std::size_t task) {
            for (std::size_t i = task * kEach; i < std::min(tiles, (task + 1) * kEach); ++i)
                visit(i);
        });
}

/// Calls `visit(regime, lanes)` for each regime that some lane is in. `lanes` marks those.
template <class Visit>
void for_regimes(const Tile& regimes, Visit visit) {
    if ((regimes == regimes[0]).all())
        return visit(static_cast<int>(regimes[0]), regimes == regimes[0]);
    for (int lane = 0; lane < kLanes; ++lane) {
        visit(static_cast<int>(regimes[lane]), regimes == regimes[lane]);
        while (lane + 1 < kLanes && (regimes.head(lane + 1) == regimes[lane + 1]).any()) ++lane;
    }
}

}  // namespace quadhedge::detail::regression
