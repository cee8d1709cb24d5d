#include "simulation/paths.hpp"

#include <algorithm>
#include <random>

#include "access.hpp"
#include "kernels/account.hpp"
#include "kernels/elementary.hpp"
#include "models/earnings.hpp"
#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge {
namespace detail {
namespace {

/// Prices stay within 1e±260, which leaves room for carrying them to maturity.
constexpr double kLargestLogPrice = 600;
constexpr std::size_t kTaskBytes = 8 << 20;

/// The truth is recorded, unless the hedger has only a belief about it.
std::size_t recorded_state_size(const Dynamics& dynamics) {
    return dynamics.hides_truth() ? dynamics.state_size() : std::min(dynamics.state_size(), 1);
}

/// Writes one date's rows [path][width] into `out` [path][date][width].
void scatter(const double* rows, std::size_t count, std::size_t width, std::size_t dates,
             double* out) {
    for (std::size_t j = 0; j < width; ++j)
        for (std::size_t i = 0; i < count; ++i) out[i * dates * width + j] = rows[i * width + j];
}

}  // namespace

void Source::subdivide(int moves) {
    timeline.moves = moves;
    timeline.dt = timeline.maturity / timeline.total_moves();
}

void add_to_rows(const std::vector<double>& amounts, AlignedVector& rows) {
    const std::size_t d = amounts.size();
    if (d == 1) {  // apart, so that it is vectorised
        const double amount = amounts[0];
        for (double& x : rows) x += amount;
        return;
    }
    for (std::size_t j = 0; j < d; ++j)
        if (const double amount = amounts[j]; amount != 0)
            for (std::size_t i = j; i < rows.size(); i += d) rows[i] += amount;
}

Walker::Walker(const Source& source, std::size_t first, std::size_t count)
    : source_(source),
      first_(first),
      draws_{source.seed, source.first_path + first, count, 0},
      spot_(count * source.timeline.assets),
      log_spot_(spot_.size()),
      returns_(spot_.size()),
      truth_(count) {
    if (source.dynamics) {
        if (source.timeline.moves == 1) growth_.resize(spot_.size());
        add_to_rows(source.timeline.spot, spot_);
        std::vector<double> logs = source.timeline.spot;
        elementary_kernels().log(logs.size(), logs.data(), logs.data());
        add_to_rows(logs, log_spot_);
        source.dynamics->start(draws_, source.timeline.state.data(), truth_.data());
    } else {
        read();
    }
}

void Walker::read() {
    const std::size_t d = source_.timeline.assets, stride = source_.dates() * d;
    const double* from = source_.prices + first_ * stride + draws_.move * d;
    for (std::size_t j = 0; j < d; ++j)
        for (std::size_t i = 0; i < draws_.count; ++i) spot_[i * d + j] = from[i * stride + j];
    elementary_kernels().log(spot_.size(), spot_.data(), log_spot_.data());
}

int Walker::date_reached() const {
    const int moves = source_.timeline.moves, done = static_cast<int>(draws_.move);
    return done % moves == 0 ? done / moves : 0;
}

void Walker::move() {
    if (draws_.move % 64 == 63) poll();
    source_.dynamics ? draw_move() : read_move();
    const double cash = source_.timeline.cash(date_reached());
    dividends_.resize(cash > 0 ? draws_.count : 0);
    if (cash == 0) return;
    spot();
    for (std::size_t i = 0; i < dividends_.size(); ++i) {
        const double before = source_.dynamics ? spot_[i] : cum_dividend(spot_[i], cash);
        if (source_.dynamics) {
            log_spot_[i] = std::log(spot_[i] = ex_dividend(before, cash));
        } else {
            returns_[i] += std::log(before / spot_[i]);
        }
        dividends_[i] = before - spot_[i];
    }
}

void Walker::read_move() {
    ++draws_.move;
    returns_.swap(log_spot_);
    read();
    for (std::size_t i = 0; i < returns_.size(); ++i) returns_[i] = log_spot_[i] - returns_[i];
}

void Walker::draw_move() {
    const Timeline& timeline = source_.timeline;
    source_.dynamics->advance(draws_, timeline.dt, truth_.data(), returns_.data());
    if (timeline.in_excess) {
        std::vector<double> carry(timeline.assets);
        const int step = static_cast<int>(draws_.move) / timeline.moves;
        for (int j = 0; j < timeline.assets; ++j) carry[j] = timeline.carry(step, j);
        add_to_rows(carry, returns_);
    }
    ++draws_.move;
    if (const double variance = jump_variance(); variance > 0)
        add_jumps(draws_, variance, returns_.data());
    spot_is_current_ = growth() != nullptr;
    const AccountKernels& kernels = account_kernels();
    if (!(growth()
              ? kernels.grow(returns_.size(), returns_.data(), kLargestLogPrice, log_spot_.data(),
                             spot_.data(), growth_.data())
              : kernels.move(returns_.size(), returns_.data(), kLargestLogPrice, log_spot_.data())))
        fail("a simulated price leaves the range of floating-point numbers after ",
             draws_.move * timeline.dt,
             " years: lower the model's drift or volatility, or the maturity");
}

const double* Walker::spot() {
    if (!spot_is_current_) elementary_kernels().exp(spot_.size(), log_spot_.data(), spot_.data());
    spot_is_current_ = true;
    return spot_.data();
}

Paths measure(const Source& source) {
    if (source.paths == 0) fail("paths is 0: give at least 1");
    Paths sizes;
    sizes.paths = source.paths;
    sizes.dates = source.dates();
    sizes.assets = source.timeline.assets;
    sizes.state_size = recorded_state_size(*source.dynamics);
    sizes.seed = source.seed;
    const std::size_t per_path = sizes.dates * (sizes.assets + sizes.state_size) * sizeof(double);
    require_memory(static_cast<double>(sizes.paths) * static_cast<double>(per_path),
                   source.timeline.memory_budget,
                   text("keeping ", sizes.paths, " paths of ", sizes.dates, " dates"),
                   "lower paths");
    return sizes;
}

void draw_paths(const Source& source, double* prices, double* states) {
    const Dynamics& dynamics = *source.dynamics;
    const std::size_t dates = source.dates(), d = source.timeline.assets;
    const std::size_t n = recorded_state_size(dynamics);
    const bool hidden = dynamics.hides_truth();
    const double seconds = 1e-8 * static_cast<double>(source.paths * dates * d);
    const auto draw_block = [&](std::size_t first) {
        const std::size_t count = std::min(kBlockPaths, source.paths - first);
        Walker walker(source, first, count);
        AlignedVector beliefs(hidden ? count * n : 0), own(hidden ? count : 0);
        if (hidden) add_to_rows(source.timeline.state, beliefs);
        for (std::size_t date = 0; date < dates; ++date) {
            if (date > 0) walker.move();
            if (date > 0 && hidden) {
                const int step = static_cast<int>(date - 1) / source.timeline.moves;
                const double carry = source.timeline.carry(step, 0);
                for (std::size_t i = 0; i < count; ++i) own[i] = walker.returns()[i] - carry;
                observe_with_jump(dynamics, source.timeline.dt, walker.jump_variance(), count,
                                  own.data(), beliefs.data());
            }
            const std::size_t row = first * dates + date;
            scatter(walker.spot(), count, d, dates, prices + row * d);
            scatter(hidden ? beliefs.data() : walker.truth(), count, n, dates, states + row * n);
        }
    };
    const double kept = 8.0 * static_cast<double>(source.paths * dates * (d + n));
    const ThreadBudget threads(source.timeline.memory_budget - kept,
                               8.0 * static_cast<double>(kBlockPaths * (4 * d + 2 * n + 1)));
    // Threads that first touch one huge page together each clear it, so a task spans several.
    const std::size_t blocks = (source.paths + kBlockPaths - 1) / kBlockPaths;
    const std::size_t spanning = kTaskBytes / (kBlockPaths * dates * d * sizeof(double));
    const std::size_t each =
        std::max<std::size_t>(1, std::min(spanning, blocks / (8 * thread_count())));
    parallel_for((blocks + each - 1) / each, seconds, [&](std::size_t task) {
        for (std::size_t block = task * each; block < std::min(blocks, (task + 1) * each); ++block)
            draw_block(block * kBlockPaths);
    });
}

}  // namespace detail

Paths simulate(const Model& model, const Setup& setup, std::size_t paths,
               std::optional<std::uint64_t> seed) {
    using namespace detail;
    if (!seed) {
        std::random_device device;
        seed = std::uint64_t{device()} << 32 | device();
    }
    const auto& dynamics = Access::open(model);
    const Source source{Timeline(*dynamics, setup), paths, dynamics, *seed};
    Paths result = measure(source);
    result.prices.resize(paths * result.dates * result.assets);
    result.states.resize(paths * result.dates * result.state_size);
    draw_paths(source, result.prices.data(), result.states.data());
    return result;
}

}  // namespace quadhedge
