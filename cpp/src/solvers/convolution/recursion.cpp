#include "solvers/convolution/recursion.hpp"

#include <algorithm>
#include <utility>

#include "hedging/one_step.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {

Block::Block(const MarkovChain& chain, const Timeline& timeline)
    : chain_(chain),
      moves_(timeline.moves),
      band_(chain.band(0)),
      lanes_(new Lanes[4 * static_cast<std::size_t>(chain.size())]) {}

void Block::start(const Lanes& z, const Transform& transform, bool rounded) {
    z_ = z;
    band_ = chain_.band(z.im[0]);
    rows_ = band_.alive, in_use_ = band_.size, narrow_ = plain_ = false;
    rounded_ = rounded && moves_ == 1 && !band_.mixing;
    if (!entries_) entries_.reset(new Entry[band_.mixing ? chain_.size() : chain_.entries()]);
    transform ? transform(z, entries_.get()) : chain_.transform(z, entries_.get());
    if (rounded_) {
        rounded_entries_.reset(new RoundedEntry[band_.offset[band_.alive]]);
        rounded_band_.resize(2 * band_.size + 1);
        int *first = rounded_band_.data(), *offset = first + band_.size;
        recursion_kernels().round(band_, entries_.get(), rounded_entries_.get(), first, offset);
        band_.first = first, band_.offset = offset;
        entries_.reset();
    }
    std::fill_n(value(), band_.size, unit_lanes());
}

void Block::keep_states(int count) {
    if (band_.mixing) return;
    band_.alive = std::min(count, rows_), narrow_ = true;
}

Band Block::next_band() {
    Band band = band_;
    if (narrow_) band.size = std::max(std::exchange(in_use_, band.alive), band.alive);
    return band;
}

void Block::step(const StepBack& back) {
    if (back.jump > 0) return step_with_jump(back);
    if (rounded_)
        return recursion_kernels().rounded_step(next_band(), rounded_entries_.get(), back, value(),
                                                slope(), slope() + band_.size);
    recursion_kernels().step(next_band(), entries_.get(), moves_, back, value(), slope(),
                             slope() + band_.size);
}

// The jump's transform is J(z) = exp(variance z (z − 1) / 2). It multiplies E[value], and J(z + 1),
// which is J(z) exp(variance z), multiplies E[exp(Y) value].
void Block::step_with_jump(const StepBack& back) {
    const std::vector<double> zeros(band_.size, 0.0), ones(band_.size, 1.0);
    add_jump(back.jump);
    step({0, zeros.data(), ones.data()});
    for (int lane = 0; lane < kLanes; ++lane) {
        const Complex tilt = complex_expm1(back.jump * Complex(z_.re[lane], z_.im[lane]));
        for (int i = 0; i < band_.size; ++i) {
            Lanes &values = value()[i], &slopes = slope()[i];
            Complex plain(values.re[lane], values.im[lane]), gain(slopes.re[lane], slopes.im[lane]);
            gain += tilt * (plain + gain);
            gain += back.excess * (plain + gain);
            plain = back.scale[i] * (plain - back.rho[i] * gain);
            values.re[lane] = plain.real(), values.im[lane] = plain.imag();
            slopes.re[lane] = gain.real(), slopes.im[lane] = gain.imag();
        }
    }
}

void Block::add_jump(double variance) {
    for (int lane = 0; lane < kLanes; ++lane) {
        const Complex z(z_.re[lane], z_.im[lane]), factor = std::exp(variance / 2 * z * (z - 1.0));
        for (int i = 0; i < band_.size; ++i) {
            Lanes& values = value()[i];
            const Complex product = factor * Complex(values.re[lane], values.im[lane]);
            values.re[lane] = product.real(), values.im[lane] = product.imag();
        }
    }
}

void Block::expect(double jump) {
    if (jump > 0) add_jump(jump);
    if (rounded_) {
        auto* entries = reinterpret_cast<float*>(rounded_entries_.get());
        for (std::size_t at = 0; !plain_ && at < static_cast<std::size_t>(band_.offset[rows_]);
             ++at) {
            const RoundedEntry entry = rounded_entries_[at];
            std::copy_n(entry.im, kLanes, std::copy_n(entry.re, kLanes, entries + 2 * kLanes * at));
        }
        plain_ = true;
        return recursion_kernels().rounded_expect(next_band(), entries, value(), slope());
    }
    recursion_kernels().expect(next_band(), entries_.get(), moves_, value(), slope());
}

void Block::advance(double jump) {
    if (jump > 0) add_jump(jump);
    for (int move = 0; move < moves_; ++move) {
        Lanes* next = slope();
        std::fill_n(next, band_.size, Lanes{});
        for (int i = 0; i < band_.alive; ++i) {
            const Lanes now = value()[i];
            for (int at = band_.offset[i], j = band_.first[i]; at < band_.offset[i + 1];
                 ++at, ++j) {
                const Lanes& t = entries_[band_.mixing ? j : at].t;
                const double share = band_.mixing ? band_.mixing[at] : 1;
                if (share == 0) continue;
                for (int lane = 0; lane < kLanes; ++lane) {
                    next[j].re[lane] +=
                        share * (t.re[lane] * now.re[lane] - t.im[lane] * now.im[lane]);
                    next[j].im[lane] +=
                        share * (t.re[lane] * now.im[lane] + t.im[lane] * now.re[lane]);
                }
            }
        }
        std::copy_n(next, band_.size, value());
    }
}

void Block::clear() {
    in_use_ = band_.size;
    std::fill_n(value(), band_.size, Lanes{});
}

void Block::add(const Lanes& terms, const double* by_state, double factor) {
    in_use_ = band_.size;
    for (int i = 0; i < band_.size; ++i) {
        const double weight = factor * by_state[i];
        for (int lane = 0; lane < kLanes; ++lane) {
            value()[i].re[lane] += weight * terms.re[lane];
            value()[i].im[lane] += weight * terms.im[lane];
        }
    }
}

namespace {

/// Where one step leaves less of γ than this, γ C is the difference of equal numbers.
constexpr double kLeastStepGamma = 1e-11;
/// Beside the largest state's. The recursion flushes numbers not far below to zero.
constexpr double kLeastGamma = 1e-150;
constexpr double kMildGamma = 0.05;

Matrix by_date_and_state(const MarkovChain& chain, const Timeline& timeline) {
    require_memory(5.0 * sizeof(double) * timeline.steps * chain.size(), timeline.memory_budget,
                   "Convolution", "use fewer steps");
    return Matrix::Zero(timeline.steps, chain.size());
}

}  // namespace

Weights::Weights(const MarkovChain& chain, const Problem& problem)
    : gamma_(by_date_and_state(chain, problem.timeline)),
      m_(gamma_),
      b_(gamma_),
      rho_(gamma_),
      scale_(gamma_),
      excess_(gamma_.rows()),
      jumps_(gamma_.rows()),
      log_scale_(gamma_.rows() + 1),
      ones_(chain.size(), 1.0) {
    const Timeline& timeline = problem.timeline;
    const std::vector<double> zeros(chain.size(), 0.0);
    Block block(chain, timeline);
    Lanes z{};
    z.re[1] = 1;
    block.start(z);
    for (int k = timeline.steps; k-- > 0;) {
        if (k % 16 == 15) poll();
        excess_[k] = std::expm1(timeline.moves * timeline.shift(k, 0));
        jumps_[k] = timeline.jump_variance(k + 1);
        // Without the rate, which would swamp the moments of a calm price.
        block.step({0, zeros.data(), ones_.data(), jumps_[k]});
        double largest = 0;
        for (int i = 0; i < chain.size(); ++i) {
            const double mass = block.value()[i].re[0], growth = 1 + excess_[k];
            const double gain = block.slope()[i].re[0] / mass,
                         tilted = block.slope()[i].re[1] / mass;
            const double mean = excess_[k] + growth * gain;
            const double variance = square(growth) * ((tilted - gain) - square(gain));
            m_(k, i) = mass * mean;
            b_(k, i) = mass * (variance + square(mean));
            rho_(k, i) = mean / variance;
            gamma_(k, i) = solve_weights(mass, 1, &mean, &rho_(k, i));
            largest = std::max(largest, gamma_(k, i));
            if (!std::isfinite(b_(k, i)))
                failure_ =
                    "the price's second moment over one step overflows: lower the model's drift "
                    "or volatility, or trade more often";
            else if (!(variance > 0 && mass > 0) && i >= chain.size() / 2 &&
                     problem.dynamics->variance_cap() < kInfinity)
                failure_ =
                    "the drift in this model's wildest states is too large beside their volatility "
                    "for so many steps: lower max_variance to a variance that is out of reach, or "
                    "lower the risk premium";
            else if (!(variance > 0 &&
                       gamma_(k, i) > std::max(kLeastStepGamma * mass, kLeastGamma)))
                failure_ =
                    "the model is too near an arbitrage: its drift over the rate is so large "
                    "beside its volatility that no digits remain; give yearly decimals, lower "
                    "the drift or raise the volatility";
            if (!failure_.empty()) return;
        }
        for (int i = 0; i < chain.size(); ++i) {
            scale_(k, i) = 1 / (problem.local ? gamma_(k, i) : largest);
            std::fill_n(block.value()[i].re, kLanes, gamma_(k, i) *= scale_(k, i));
        }
        log_scale_[k] = problem.local ? 0 : log_scale_[k + 1] + std::log(largest);
    }
}

bool Weights::mild() const {
    return failure_.empty() && gamma_.minCoeff() * std::exp(log_scale_[0]) > kMildGamma;
}

double block_seconds(const MarkovChain& chain, const Timeline& timeline, double steps,
                     double frequency) {
    constexpr double kSecondsPerMove = 2e-8, kSecondsPerEntry = 4e-9;
    const Band band = chain.band(frequency);
    return chain.seconds(frequency) +
           steps * timeline.moves * (kSecondsPerMove + kSecondsPerEntry * band.offset[band.alive]);
}

double series_seconds(const MarkovChain& chain, const Timeline& timeline, double steps,
                      double spacing, double blocks) {
    double seconds = 0;
    for (double from = 0, to = 1; from < blocks; from = to, to = std::min(1.3 * to, blocks))
        seconds += (to - from) * block_seconds(chain, timeline, steps, from * kLanes * spacing);
    return seconds;
}

void for_blocks(const MarkovChain& chain, const Timeline& timeline, double damping, double spacing,
                std::size_t count, double steps,
                const std::function<void(Block&, std::size_t)>& work, double rounded_from) {
    const Transform transform = chain.along(damping, spacing, count);
    const double seconds = block_seconds(chain, timeline, steps);
    constexpr double kTaskSeconds = 1e-4;  // long enough to repay handing it to a thread
    const auto share = static_cast<std::size_t>(std::ceil(kTaskSeconds / seconds));
    const auto run = [&](std::size_t task) {
        Block block(chain, timeline);
        for (std::size_t b = task * share; b < std::min(count, (task + 1) * share); ++b) {
            Lanes z;
            for (int lane = 0; lane < kLanes; ++lane) {
                z.re[lane] = damping;
                z.im[lane] = spacing * static_cast<double>(b * kLanes + lane);
            }
            block.start(z, transform, z.im[0] >= rounded_from);
            work(block, b);
        }
    };
    parallel_for((count + share - 1) / share, seconds * static_cast<double>(count), run);
}

}  // namespace quadhedge::detail
