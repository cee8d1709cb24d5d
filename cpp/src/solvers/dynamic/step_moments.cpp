#include "solvers/dynamic/step_moments.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "numerics/lagrange.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// A cell beside a jump is the mean of this many samples, which places the jump within it.
constexpr int kSamplesAtJump = 64;
/// A payment jumps between two cells if it changes this many times as much as beside them.
constexpr double kJumpRatio = 3;
constexpr int kNodes = 6;

/// The means, the products, the sequel and 1.
int function_count(int variables) { return variables + pair_index(variables, 0) + 2; }

/// The next date, at one state of the chain and at some places in the window.
struct Arrivals {
    Arrivals(const TradedClaims& claims, const PriceWindow& window, int step, Flags before,
             const std::vector<double>& state, const std::vector<double>& places)
        : count(places.size()),
          y(count),
          flags(count, before),
          paid(claims.count() * count),
          worth(paid.size() + count) {
        const Timeline& timeline = claims.timeline();
        const double carried = timeline.carried(step + 1, 0), cash = timeline.cash(step + 1);
        const double reinvested = std::exp(timeline.yield(step, step + 1));
        std::vector<double> spot(count);
        for (std::size_t i = 0; i < count; ++i) {
            const double cum = std::exp(window.at(places[i]) + carried);
            spot[i] = ex_dividend(cum, cash);
            y[i] = cash > 0 ? std::log(spot[i]) - carried : window.at(places[i]);
            // Less a constant, which spares the covariance some rounding.
            worth[i] = spot[i] * (reinvested - 1) + cum - timeline.spot[0];
        }
        claims.arrive({step + 1, count, spot.data(), state.data(), 0, true}, flags.data(),
                      paid.data(), &worth[count]);
        for (std::size_t i = 0; i < paid.size(); ++i) worth[count + i] += paid[i];
    }

    /// Whether a flag or a payment jumps between points i and i + 1, neither of them at an end.
    bool jumps_after(std::size_t i) const {
        if (flags[i] != flags[i + 1]) return true;
        for (const double* p = &paid[i]; p < paid.data() + paid.size(); p += count) {
            const double beside = std::max(std::abs(p[0] - p[-1]), std::abs(p[2] - p[1]));
            if (std::abs(p[1] - p[0]) > kJumpRatio * beside + 1e-12 * std::abs(p[0])) return true;
        }
        return false;
    }

    std::size_t count;
    std::vector<double> y;
    std::vector<Flags> flags;
    std::vector<double> paid, worth;  // [claim][point] and [variable][point]
};

/// Writes the functions [function][cell] of one state, weighted for the window.
void sample(const TradedClaims& claims, const PriceWindow& window, int step, Flags flags,
            const MarkovChain& chain, int node, const Sequel& sequel, double* out) {
    const std::size_t cells = window.cells();
    const int variables = claims.count() + 1;
    const std::vector<double> state = chain.state(node);
    const auto add = [&](const Arrivals& at, std::size_t i, std::size_t cell, double share) {
        const double weight = share * window.weight(static_cast<int>(cell));
        double* function = out + cell;
        const auto put = [&](double value) { *function += weight * value, function += cells; };
        for (int a = 0; a < variables; ++a) put(at.worth[a * at.count + i]);
        for (int a = 0; a < variables; ++a)
            for (int b = 0; b <= a; ++b)
                put(at.worth[a * at.count + i] * at.worth[b * at.count + i]);
        put(sequel ? sequel(node, at.y[i], at.flags[i]) : 0);
        put(1);
    };

    std::vector<double> places(cells);
    std::iota(places.begin(), places.end(), 0.0);
    const Arrivals whole(claims, window, step, flags, state, places);
    std::vector<char> split(cells);
    for (std::size_t i = 1; i + 2 < cells && claims.acts(step + 1); ++i)
        if (whole.jumps_after(i)) split[i] = split[i + 1] = true;
    places.clear();
    for (std::size_t cell = 0; cell < cells; ++cell) {
        if (!split[cell]) add(whole, cell, cell, 1);
        for (int j = 0; j < kSamplesAtJump && split[cell]; ++j)
            places.push_back(static_cast<double>(cell) + (j + 0.5) / kSamplesAtJump - 0.5);
    }
    if (places.empty()) return;
    const Arrivals parts(claims, window, step, flags, state, places);
    for (std::size_t i = 0; i < places.size(); ++i)
        add(parts, i, static_cast<std::size_t>(places[i] + 0.5), 1.0 / kSamplesAtJump);
}

}  // namespace

double StepMoments::bytes(const TradedClaims& claims, const Discretisation& grid,
                          const PriceWindow& window) {
    // The samples, beside first their spectra and then the table.
    return 2.0 * sizeof(double) * function_count(claims.count() + 1) * grid.chain().size() *
           window.cells();
}

StepMoments::StepMoments(const TradedClaims& claims, const Discretisation& grid,
                         const PriceWindow& window, int step, Flags flags, const Sequel& sequel)
    : window_(window), variables_(claims.count() + 1), width_(function_count(variables_) - 1) {
    const std::size_t states = grid.chain().size(), cells = window.cells();
    const std::size_t size = (width_ + 1) * cells;
    const double seconds = 5e-9 * static_cast<double>(states * size);
    std::vector<double> samples(states * size);
    parallel_for(states, claims.serial() ? 0 : 3 * seconds, [&](std::size_t state) {
        sample(claims, window, step, flags, grid.chain(), static_cast<int>(state), sequel,
               &samples[state * size]);
    });
    window.expect(grid, step, width_ + 1, samples.data());

    table_.resize(states * cells * width_);
    parallel_for(states, seconds, [&](std::size_t state) {
        for (std::size_t cell = 0; cell < cells; ++cell) {
            const double* sums = &samples[state * size + cell];
            const double mass = sums[width_ * cells], per_mass = mass > 0 ? 1 / mass : 0;
            double* row = &table_[(state * cells + cell) * width_];
            for (int function = 0; function < width_; ++function)
                row[function] = sums[function * cells] * per_mass;
            for (int a = 0; a < variables_; ++a)
                for (int b = 0; b <= a; ++b) row[variables_ + pair_index(a, b)] -= row[a] * row[b];
        }
    });
}

void StepMoments::interpolate(double y, int first_state, int states, const double* weights,
                              double* covariance) const {
    const double place = window_.place(y);
    const int first = static_cast<int>(place) + 1 - kNodes / 2, pairs = pair_index(variables_, 0);
    double along[kNodes], base[kMostVariables], mean[kMostVariables] = {};
    lagrange<kNodes>(place - first, along);
    std::fill_n(covariance, pairs, 0.0);
    bool based = false;
    for (int s = 0; s < states; ++s) {
        if (weights[s] == 0) continue;
        double row[kMostVariables + pair_index(kMostVariables, 0)];
        std::fill_n(row, variables_ + pairs, 0.0);
        for (int j = 0; j < kNodes; ++j) {
            const double* from = node(first_state + s, first + j);
            for (int i = 0; i < variables_ + pairs; ++i) row[i] += along[j] * from[i];
        }
        if (!std::exchange(based, true)) std::copy_n(row, variables_, base);
        // A mixture of regimes also has the variance between their means.
        for (int a = 0; a < variables_; ++a) {
            mean[a] += weights[s] * (row[a] -= base[a]);
            for (int b = 0; b <= a; ++b)
                covariance[pair_index(a, b)] +=
                    weights[s] * (row[variables_ + pair_index(a, b)] + row[a] * row[b]);
        }
    }
    for (int a = 0; a < variables_; ++a)
        for (int b = 0; b <= a; ++b) covariance[pair_index(a, b)] -= mean[a] * mean[b];
}

}  // namespace quadhedge::detail
