#include "kernels/positions.hpp"

#include "kernels/simd.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

void start(std::size_t count, double cash, double shares, Positions& positions) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        store(positions.cash + i, Vec(cash));
        store(positions.shares + i, Vec(shares));
        store(positions.stake + i, Vec(0.0));
    }
}

void place(std::size_t count, const double* log_spot, const Window& window, double* turns) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const Vec share = (load_some(log_spot + i, count - i) - window.origin) * window.density;
        store(turns + i, xsimd::max(Vec(0.0), xsimd::min(share, Vec(1.0))));
    }
}

void add(std::size_t count, const double* spot, const double* log_spot, const Window& window,
         const double* value, const double* slope, const double* by_gamma, const double* by_b,
         const double* rho, Positions& positions) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const auto get = [&](const double* from) { return load_some(from + i, count - i); };
        const Vec share = (get(log_spot) - window.origin) * window.density;
        const auto pick = [&](Vec left, Vec inner, Vec right) {
            return xsimd::select(share < 0.0, left, xsimd::select(share > 1.0, right, inner));
        };
        const Vec size = xsimd::sqrt(get(spot)) * window.factor;
        const Vec worth = size * get(value) * get(by_gamma);
        const Vec stake = size * get(slope) * get(by_b) - get(rho) * worth;
        store(positions.cash + i,
              load(positions.cash + i) +
                  pick(window.left.cash, worth + window.inner.cash, window.right.cash));
        store(positions.shares + i,
              load(positions.shares + i) +
                  pick(window.left.shares, window.inner.shares, window.right.shares));
        store(positions.stake + i, load(positions.stake + i) + pick(0.0, stake, 0.0));
    }
}

void finish(std::size_t count, const double* spot, const Positions& positions, double discount,
            double dividends, const double* rho, double* value, double* alpha, double* neutral) {
    for (std::size_t i = 0; i < count; i += kWidth) {
        const std::size_t rest = count - i;
        const Vec price = load_some(spot + i, rest), per_price = 1.0 / price;
        const Vec shares = load(positions.shares + i) * dividends;
        const Vec worth = xsimd::fma(shares, price, load(positions.cash + i) * discount);
        const Vec held = xsimd::fma(load(positions.stake + i) * discount, per_price, shares);
        if (value) store_some(value + i, worth, rest);
        if (neutral) store_some(neutral + i, held, rest);
        if (alpha) store_some(alpha + i, held + load_some(rho + i, rest) * worth * per_price, rest);
    }
}

}  // namespace

const PositionKernels position_kernels{start, place, add, finish};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
