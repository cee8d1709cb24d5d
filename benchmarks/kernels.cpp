// The arithmetic rate of the two hottest kernels, beside that of a loop of nothing but fused
// multiply-adds, and that loop's gain from a second thread. Prints one line of JSON.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>
#include <vector>

#include "kernels/recursion.hpp"
#include "kernels/simd.hpp"

using namespace quadhedge::detail;
using baseline::Vec;

namespace {

template <class Work>
double best_seconds(Work work) {
    double best = 1e300;
    for (int turn = 0; turn < 9; ++turn) {
        const auto start = std::chrono::steady_clock::now();
        work();
        const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
        best = std::min(best, taken.count());
    }
    return best;
}

constexpr int kChains = 12, kTurns = 20'000'000;
volatile double sink = 0.5;

void plain_loop() {
    const Vec factor(sink * 1.0);
    Vec sums[kChains];
    for (int i = 0; i < kChains; ++i) sums[i] = Vec(1.0 * i);
    for (int turn = 0; turn < kTurns; ++turn)
        for (Vec& sum : sums) sum = xsimd::fma(sum, factor, factor);
    for (const Vec& sum : sums)
        if (xsimd::reduce_add(sum) < 0) sink = 0;
}

void two_plain_loops() {
    std::thread other(plain_loop);
    plain_loop();
    other.join();
}

// The sizes of the paper's NGARCH.
constexpr int kStates = 37, kColumns = 18, kOutcomes = 96, kStencil = 8, kCalls = 2000;

double step_rate() {
    std::vector<int> first, offset{0};
    for (int i = 0; i < kStates; ++i) {
        first.push_back(std::min(i, kStates - kColumns));
        offset.push_back(offset.back() + kColumns);
    }
    const std::vector<Entry> entries(offset.back());
    const std::vector<double> ones(kStates, 1.0);
    std::vector<Lanes> lanes(4 * kStates);
    const double seconds = best_seconds([&] {
        for (int call = 0; call < kCalls; ++call)
            baseline::recursion_kernels.step({kStates, kStates, first.data(), offset.data()},
                                             entries.data(), 1, {0, ones.data(), ones.data()},
                                             &lanes[0], &lanes[kStates], &lanes[2 * kStates]);
    });
    return 16.0 * kLanes * kStates * kColumns * kCalls / seconds;  // two complex products, summed
}

double transform_rate() {
    std::vector<double> y(kOutcomes, 0.01), weights(2 * kOutcomes, 0.1);
    constexpr int kPerColumn = kOutcomes * kStencil / kColumns;
    const std::vector<Outcomes> columns(kColumns, {0, kPerColumn, weights.data()});
    std::vector<Lanes> waves(kOutcomes);
    std::vector<Entry> out(kColumns);
    const Lanes z{};
    const double seconds = best_seconds([&] {
        for (int call = 0; call < 10 * kCalls; ++call)
            baseline::recursion_kernels.transform(z, 1, kOutcomes, y.data(), kColumns,
                                                  columns.data(), waves.data(), out.data());
    });
    constexpr double kPerWave = 47;  // the sine and the cosine, and their scaling
    return kLanes * (8.0 * kColumns * kPerColumn + kPerWave * kOutcomes) * 10 * kCalls / seconds;
}

}  // namespace

int main() {
    double alone = 1e300, together = 1e300;
    for (int round = 0; round < 5; ++round) {
        alone = std::min(alone, best_seconds(plain_loop));
        together = std::min(together, best_seconds(two_plain_loops));
    }
    std::printf("{\"peak\": %g, \"gain\": %g, \"step\": %g, \"transform\": %g}\n",
                2.0 * baseline::kWidth * kChains * kTurns / alone, 2 * alone / together,
                step_rate(), transform_rate());
}
