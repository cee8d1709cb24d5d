#include "numerics/random.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/special.hpp"

namespace quadhedge::detail {
namespace {

std::uint32_t low(std::uint64_t x) { return static_cast<std::uint32_t>(x); }
std::uint32_t high(std::uint64_t x) { return static_cast<std::uint32_t>(x >> 32); }

double to_uniform(std::uint64_t upper, std::uint32_t lower) {
    return (static_cast<double>(static_cast<std::int64_t>((upper << 32 | lower) >> 12)) + 0.5) *
           0x1p-52;
}

}  // namespace

std::array<std::uint32_t, 4> philox(std::array<std::uint32_t, 4> c, std::uint64_t key) {
    std::uint32_t k0 = low(key), k1 = high(key);
    for (int round = 0; round < kPhiloxRounds; ++round) {
        const std::uint64_t p0 = std::uint64_t{kPhiloxMultiplier[0]} * c[0];
        const std::uint64_t p1 = std::uint64_t{kPhiloxMultiplier[1]} * c[2];
        c = {high(p1) ^ c[1] ^ k0, low(p1), high(p0) ^ c[3] ^ k1, low(p0)};
        k0 += kPhiloxKeyStep[0];
        k1 += kPhiloxKeyStep[1];
    }
    return c;
}

// The last word's top byte is the purpose, which is 0 for the vector normals.
Stream::Stream(std::uint64_t seed, std::uint64_t path, std::uint32_t move, std::uint32_t purpose)
    : seed_(seed), counter_{low(path), high(path), move, purpose << 24} {}

double Stream::uniform() {
    if (spare_ > 0) return -(spare_ = -spare_);
    const auto words = philox(counter_, seed_);
    ++counter_[3];
    spare_ = to_uniform(words[2], words[3]);
    return to_uniform(words[0], words[1]);
}

double Stream::normal() {
    const double radius = std::sqrt(-2 * std::log(uniform()));
    return radius * std::cos(2 * kPi * uniform());
}

// Marsaglia and Tsang (2000).
double Stream::gamma(double shape) {
    const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3, c = 1 / std::sqrt(9 * d);
    while (true) {
        const double x = normal(), root = 1 + c * x, v = root * root * root;
        if (root <= 0) continue;
        const double u = uniform(), x2 = x * x;
        if (u < 1 - 0.0331 * x2 * x2 || std::log(u) < x2 / 2 + d * (1 - v + std::log(v)))
            return shape < 1 ? d * v * std::exp(std::log(uniform()) / shape) : d * v;
    }
}

// Michael, Schucany and Haas (1976), with the smaller root in a form that does not cancel.
double Stream::inverse_gaussian(double mean, double shape) {
    const double x = normal(), w = mean * x * x / (2 * shape);
    const double ratio = 1 + w + std::sqrt(w * (w + 2));
    return uniform() * (1 + ratio) <= ratio ? mean / ratio : mean * ratio;
}

double Stream::poisson(double mean) {
    // Skip whole batches of arrivals by their gamma waiting time; when one overshoots, the earlier
    // arrivals of the batch are uniform before it.
    double count = 0;
    while (mean > 30) {
        const double batch = std::floor(mean / 2), wait = gamma(batch);
        if (wait >= mean) {
            for (double i = 1; i < batch; ++i) count += uniform() * wait < mean;
            return count;
        }
        count += batch;
        mean -= wait;
    }
    double left = uniform(), mass = std::exp(-mean), k = 0;
    while (left > mass && mass > 0) {
        left -= mass;
        mass *= mean / ++k;
    }
    return count + k;
}

std::size_t Stream::pick(const double* cumulative, std::size_t count) {
    return std::upper_bound(cumulative, cumulative + count - 1, uniform()) - cumulative;
}

void Draws::normals(int per_path, std::vector<double>& out) const {
    out.resize(per_path * padded());
    for (int slot = 0; slot < per_path; ++slot)
        normal_kernels().draw({seed, move, static_cast<std::uint32_t>(slot), 0, 1}, first_path,
                              padded(), out.data() + slot * padded());
}

void Draws::normals(double mean, double deviation, double* out) const {
    normal_kernels().draw({seed, move, 0, mean, deviation}, first_path, count, out);
}

}  // namespace quadhedge::detail
