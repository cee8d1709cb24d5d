#include "solvers/dynamic/solution.hpp"

#include <algorithm>
#include <atomic>

#include "numerics/checks.hpp"
#include "numerics/lagrange.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// Cells in one step's deviation: near a payment or a barrier, whose kinks and jumps must be
/// resolved, and kSmoothSteps or more before it, where the values are smooth.
constexpr double kFineCells = 8, kCoarseCells = 2.5;
constexpr int kSmoothSteps = 4;
/// Over all the states. One state may have no more than the second.
constexpr int kMostNodes = 1 << 18, kMostCells = 1 << 15;
/// The window over the distance at which the solver's own tails end.
constexpr double kWidening = 1.25;
/// With more states, the tails end where they hold this share of the price's variance.
constexpr int kFewStates = 8;
constexpr double kTailShare = 1e-4;
/// How far in the log price cash dividends may lower the window.
constexpr double kDeepestCash = 3;
/// Tables are kept for later queries up to this size.
constexpr double kKeptBytes = 128e6;
constexpr std::size_t kPointsPerTask = 4096;

/// The lowest and the highest y.
std::pair<double, double> range_of(const Discretisation& grid) {
    const Timeline& timeline = grid.timeline();
    Distances tails = grid.margins();
    // Those tails start from the wildest state too, which is a waste where states are many.
    if (grid.chain().size() > kFewStates)
        tails = tails_from_start(grid.chain(), grid.weights(), timeline, tails, tails,
                                 kTailShare * std::min(square(grid.spread()), 1.0));
    const double centre = std::log(timeline.spot[0]), low = centre - kWidening * tails.fall;
    const double cash = timeline.cash(0, timeline.steps) / std::exp(low);
    return {low + std::log(std::max(1 - cash, std::exp(-kDeepestCash))),
            centre + kWidening * tails.rise};
}

PriceWindow window_of(const Discretisation& grid, std::pair<double, double> range,
                      double cells_per_deviation) {
    const Timeline& timeline = grid.timeline();
    // The least deviation would be too fine under a variance that can come near zero.
    const double deviation = std::max(grid.finest() * std::sqrt(timeline.moves),
                                      grid.spread() / std::sqrt(timeline.steps) / 2);
    return {range.first, range.second, deviation / cells_per_deviation,
            std::min(kMostCells, kMostNodes / grid.chain().size())};
}

/// The largest delta at date 0, within the window or far beyond it. 1 for a claim that has none.
double size_of(const TradedClaims& claims, int claim, const PriceWindow& window) {
    constexpr int kPoints = 100;
    constexpr double kFar = 2, kLeastDelta = 1e-12;
    const Timeline& timeline = claims.timeline();
    std::vector<double> spot;
    for (int i = 0; i <= kPoints; ++i) {
        spot.push_back(std::exp(window.at(window.cells() * i / kPoints)));
        spot.push_back(timeline.spot[0] * std::exp(kFar * (2.0 * i / kPoints - 1)));
    }
    std::vector<double> delta(spot.size());
    const std::vector<Flags> flags(spot.size());
    claims.evaluate(claim, {0, spot.size(), spot.data(), timeline.state.data(), 0}, flags.data(),
                    {nullptr, nullptr, nullptr, nullptr, delta.data()});
    double size = 0;
    for (const double each : delta) size = std::max(size, std::abs(each));
    return size > kLeastDelta ? size : 1;
}

/// The mean square error still to come at one date, by flags, state and cell.
struct ErrorsToCome {
    double operator()(int state, double y, Flags flags) const {
        constexpr int kNodes = 4;
        const double place = std::clamp(window->place(y), 1.0, window->cells() - 3.0);
        const int first = static_cast<int>(place) - 1;
        double weights[kNodes], sum = 0;
        lagrange<kNodes>(place - first, weights);
        for (int j = 0; j < kNodes; ++j) sum += weights[j] * by_flags[flags](state, first + j);
        return sum;
    }

    const PriceWindow* window = nullptr;
    std::vector<Matrix> by_flags;
};

}  // namespace

DynamicSolution::DynamicSolution(std::shared_ptr<const Discretisation> grid, Solutions solutions)
    : grid_(std::move(grid)),
      claims_(std::move(solutions)),
      range_(range_of(*grid_)),
      fine_(window_of(*grid_, range_, kFineCells)),
      coarse_(window_of(*grid_, range_, grid_->rough() ? kFineCells : kCoarseCells)),
      first_position_(claims_.count()) {
    require_memory(StepMoments::bytes(claims_, *grid_, fine_), timeline().memory_budget,
                   "dynamic_hedge", "give fewer instruments");
    for (int claim = 0; claim < claims_.count(); ++claim)
        sizes_.push_back(size_of(claims_, claim, fine_));
    const Flags none = 0;
    positions({0, 1, timeline().spot.data(), timeline().state.data(), 0}, &none,
              first_position_.data());
}

const PriceWindow& DynamicSolution::window(int step) const {
    for (int date = step + 1; date <= std::min(step + kSmoothSteps, timeline().steps); ++date)
        if (claims_.acts(date)) return fine_;
    return coarse_;
}

std::shared_ptr<const StepMoments> DynamicSolution::moments(int step, Flags flags) const {
    const std::lock_guard<std::mutex> lock(moments_mutex_);
    if (const auto found = moments_.find({step, flags}); found != moments_.end())
        return found->second;
    double kept = 0;
    for (const auto& entry : moments_)
        kept += StepMoments::bytes(claims_, *grid_, window(entry.first.first)) / 2;
    if (kept > std::min(kKeptBytes, timeline().memory_budget / 2)) moments_.clear();
    auto made = std::make_shared<StepMoments>(claims_, *grid_, window(step), step, flags);
    return moments_[{step, flags}] = std::move(made);
}

std::size_t DynamicSolution::positions(const Query& at, const Flags* flags, double* out) const {
    std::vector<std::shared_ptr<const StepMoments>> tables(claims_.flag_count());
    for (std::size_t i = 0; i < at.count; ++i)
        if (!tables[flags[i]]) tables[flags[i]] = moments(at.step, flags[i]);
    const MarkovChain& chain = grid_->chain();
    const double carried = timeline().carried(at.step, 0);
    std::atomic<std::size_t> outside{0};
    const auto run = [&](std::size_t task) {
        double weights[kMostWidth], covariance[pair_index(kMostVariables, 0)];
        const std::size_t end = std::min(at.count, (task + 1) * kPointsPerTask);
        for (std::size_t i = task * kPointsPerTask; i < end; ++i) {
            double* position = out + i * claims_.count();
            const double y = std::log(at.spot[i]) - carried;
            int first = 0;
            const bool wild = chain.locate(1, at.state + i * at.state_stride, &first, weights) > 0;
            if (wild || !fine_.covers(y)) {
                std::fill_n(position, claims_.count(), 0.0);
                claims_.evaluate(0, at.part(i, 1, 1), flags + i,
                                 {nullptr, nullptr, nullptr, nullptr, position});
                ++outside;
            } else {
                tables[flags[i]]->interpolate(y, first, chain.width(), weights, covariance);
                project(covariance, sizes_, position);
            }
        }
    };
    parallel_for((at.count + kPointsPerTask - 1) / kPointsPerTask,
                 3e-8 * (chain.width() + 3) * static_cast<double>(at.count), run);
    return outside;
}

double DynamicSolution::mean_square_error() const {
    const MarkovChain& chain = grid_->chain();
    const int steps = timeline().steps;
    double position[kMostVariables];
    ErrorsToCome later;
    const auto sequel = [&] { return later.window ? Sequel(std::cref(later)) : Sequel(); };
    for (int step = steps - 1; step > 0; --step) {
        poll(1 - static_cast<double>(step) / steps);
        const PriceWindow& cells = window(step);
        const double discount = square(timeline().discount(step + 1));
        ErrorsToCome now{&cells, {}};
        for (Flags flags = 0; flags < claims_.flag_count(); ++flags) {
            const StepMoments table(claims_, *grid_, cells, step, flags, sequel());
            Matrix& errors = now.by_flags.emplace_back(Matrix::Zero(chain.size(), cells.cells()));
            parallel_for(
                chain.size(), 1e-7 * static_cast<double>(errors.size()), [&](std::size_t i) {
                    const int state = static_cast<int>(i);
                    double held[kMostVariables];
                    for (int cell = 0; cell < cells.cells(); ++cell)
                        if (cells.covers(cells.at(cell)))
                            errors(state, cell) =
                                discount * project(table.covariance(state, cell), sizes_, held) +
                                table.expected_sequel(state, cell);
                });
        }
        later = std::move(now);
    }

    // The first step starts from one point, whose state need not be one of the chain's.
    const PriceWindow& cells = window(0);
    const StepMoments table(claims_, *grid_, cells, 0, 0, sequel());
    ErrorsToCome after{&cells, {Matrix(chain.size(), cells.cells())}};
    for (int state = 0; state < chain.size(); ++state)
        for (int cell = 0; cell < cells.cells(); ++cell)
            after.by_flags[0](state, cell) = table.expected_sequel(state, cell);
    const double y = std::log(timeline().spot[0]);
    double weights[kMostWidth], covariance[pair_index(kMostVariables, 0)];
    int first = 0;
    chain.locate(1, timeline().state.data(), &first, weights);
    table.interpolate(y, first, chain.width(), weights, covariance);
    double sum = square(timeline().discount(1)) * project(covariance, sizes_, position);
    for (int j = 0; j < chain.width(); ++j) sum += weights[j] * after(first + j, y, 0);
    return std::max(sum, 0.0);
}

double DynamicSolution::rmse() const {
    const std::lock_guard<std::mutex> lock(risk_mutex_);
    if (!mean_square_) mean_square_ = mean_square_error();
    const double total = *mean_square_ + square(claims_[0].capital() - claims_[0].price());
    if (!std::isfinite(total)) fail("rmse overflows: scale the payoff and the capital down");
    return std::sqrt(total);
}

}  // namespace quadhedge::detail
