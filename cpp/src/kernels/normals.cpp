#include "kernels/normals.hpp"

#include "kernels/bundle.hpp"
#include "kernels/philox.hpp"

namespace quadhedge::detail::QUADHEDGE_ISA {
namespace {

/// Two words as two numbers strictly between 0 and 1: of their first 40 bits, and their last 24.
XSIMD_INLINE void store_uniforms(Words high, Words low, double* out) {
    const Words one(0x3FF0000000000000);
    const Words first = (high << 32 >> 12) | ((low & Words(0xFF000000)) >> 12);
    store(out, xsimd::bitwise_cast<double>(first | one) - (1 - 0x1p-41));
    store(out + kLanes, xsimd::bitwise_cast<double>((low << 40 >> 12) | one) - (1 - 0x1p-25));
}

/// Paths that are drawn together. Each part of a bundle is from one of their groups.
constexpr std::size_t kBundlePaths = 4 * kPathGroup;
using Several = Vecs<kBundlePaths / kPathGroup>;

// The next two need no branch and no reduction of range, since their arguments are uniforms. Their
// polynomials interpolate at Chebyshev's nodes, and are good to eleven digits.

/// −2 ln u, from u = 2^k m with m near 1, and atanh(t) for t = (m − 1) / (m + 1).
XSIMD_INLINE Several squared_radius(const Several& u) {
    constexpr double kOverT[] = {-0.3921619127950611, -0.4434849982015498, -0.5714433229175145,
                                 -0.7999998978366476, -1.3333333335915851, -3.9999999999998943};
    constexpr std::uint64_t kOne = 0x3FF0000000000000, kRootOfHalf = 0x3FE6A09E667F3BCD;
    const auto bits = u.as<std::uint64_t>();
    const auto exponent = (bits + (kOne - kRootOfHalf)) >> 52;
    const Several m = (bits + kOne - (exponent << 52)).as<double>();
    const Several k = (exponent | 0x4330000000000000).as<double>() - (0x1p52 + 1023);
    const Several t = (m - 1.0) / (m + 1.0);
    return fma(t, polynomial(t * t, kOverT), -1.3862943611198906 * k);
}

/// The sine and cosine of 2π (u − 1/2), from √2 times those of half the angle.
XSIMD_INLINE void turn(const Several& u, Several& sine, Several& cosine) {
    constexpr double kSineOverX[] = {
        0.0006328493755310962, -0.010414276412055742, 0.11617028270158432, -0.8474878899197431,
        3.6064765658554268,    -7.308249499907742,    4.442882938158142};
    constexpr double kCosine[] = {0.0026021380168096304, -0.03645321627953049, 0.33280042399371096,
                                  -1.8883460755686117,   5.739885708247332,    -6.978864199221928,
                                  1.4142135623720316};
    const Several x = u - 0.5, x2 = x * x, s = x * polynomial(x2, kSineOverX);
    sine = s * polynomial(x2, kCosine);
    cosine = 1.0 - s * s;
}

/// Paths that one block of Philox counters serves.
constexpr std::size_t kServed = 4 * kWidth;

/// For a multiple of `Blocks` × kServed paths. More blocks hide more of the rounds' latency.
template <int Blocks>
void draw_uniforms(const Normals& normals, std::uint64_t first_path, std::size_t count,
                   double* out) {
    const std::uint32_t move = normals.move, slot = normals.slot;
    constexpr int kEach = kLanes / kWidth;
    const RoundKeys keys(normals.seed);
    for (std::size_t block = 0; block < count / kServed; block += Blocks) {
        std::uint64_t paths[Blocks];
        for (int i = 0; i < Blocks; ++i)
            paths[i] =
                first_path + (block + i) / kEach * 2 * kPathGroup + (block + i) % kEach * kWidth;
        Block words[Blocks];
        philox<Blocks>(keys, paths, move, slot, words);
        for (int i = 0; i < Blocks; ++i) {
            store_uniforms(words[i].c0, words[i].c1, out + (paths[i] - first_path));
            store_uniforms(words[i].c2, words[i].c3, out + (paths[i] - first_path) + kPathGroup);
        }
    }
}

/// For whole bundles of paths. Each loop is short enough for the processor to overlap its turns.
void draw_bundles(const Normals& normals, std::uint64_t first_path, std::size_t count,
                  double* out) {
    const double mean = normals.mean, deviation = normals.deviation;
    (count % (4 * kServed) == 0 ? draw_uniforms<4> : draw_uniforms<2>)(normals, first_path, count,
                                                                       out);
    for (double* first = out; first < out + count; first += kBundlePaths)
        for (double* at = first; at < first + kLanes; at += kWidth)
            squared_radius(Several::load(at, kPathGroup)).store(at, kPathGroup);
    for (double* first = out; first < out + count; first += kBundlePaths) {
        for (double* at = first; at < first + kLanes; at += kWidth) {
            const Several radius = sqrt(Several::load(at, kPathGroup)) * deviation;
            Several sine, cosine;
            turn(Several::load(at + kLanes, kPathGroup), sine, cosine);
            fma(radius, cosine, mean).store(at, kPathGroup);
            fma(radius, sine, mean).store(at + kLanes, kPathGroup);
        }
    }
}

void draw(const Normals& normals, std::uint64_t first_path, std::size_t count, double* out) {
    for (std::size_t done = 0; done < count;) {
        const std::size_t skipped = (first_path + done) % (2 * kPathGroup), left = count - done;
        if (skipped == 0 && left >= kBundlePaths) {
            const std::size_t whole = left / kBundlePaths * kBundlePaths;
            draw_bundles(normals, first_path + done, whole, out + done);
            done += whole;
            continue;
        }
        double bundle[kBundlePaths];
        draw_bundles(normals, first_path + done - skipped, kBundlePaths, bundle);
        for (std::size_t i = skipped; i < kBundlePaths && done < count; ++i)
            out[done++] = bundle[i];
    }
}

}  // namespace

const NormalKernels normal_kernels{draw};

}  // namespace quadhedge::detail::QUADHEDGE_ISA
