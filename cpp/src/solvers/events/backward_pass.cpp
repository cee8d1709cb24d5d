#include "solvers/events/backward_pass.hpp"

#include <algorithm>

#include "kernels/bspline.hpp"
#include "kernels/series.hpp"
#include "models/linear_part.hpp"
#include "numerics/real_fft.hpp"
#include "numerics/threads.hpp"
#include "payoffs/ex_dividend.hpp"
#include "solvers/convolution/piecewise_payoff.hpp"
#include "solvers/events/cut_weights.hpp"

namespace quadhedge::detail {
namespace {

/// The filter is half of erfc((share of the terms − middle) / width). A narrower one keeps more
/// terms whole, and rings further from a jump.
constexpr double kFilterMiddle = 0.8, kFilterWidth = 0.06;
/// For one cell of one curve and state, through both transforms and an event.
constexpr double kCellSeconds = 1.5e-8;
/// States and blocks are shared among threads in at most this many runs.
constexpr std::size_t kRuns = 8;

Line operator+(const Line& a, const Line& b) {
    return {a.constant + b.constant, a.slope + b.slope};
}

class Pass {
  public:
    Pass(const Contract& contract, const Resolution& resolution, Keep keep)
        : contract_(contract),
          at_(resolution),
          grid_(*resolution.grid),
          keep_(keep),
          states_(grid_.chain().size()),
          curves_(contract.curves()),
          terms_(resolution.blocks * kLanes),
          cells_(resolution.cells),
          fft_(cells_),
          value_(curves_ * at_.blocks * states_),
          slope_(value_.size()),
          squares_(risk() ? value_.size() : 0),
          lines_(curves_),
          levels_(cells_),
          work_(std::min<std::size_t>(kRuns, states_)) {
        for (int m = 0; m < cells_; ++m) {
            const double x = at_.period * m / cells_;
            growth_.push_back(std::exp(x));
            undamped_.push_back(std::exp(at_.damping * x));
            damped_.push_back(1 / undamped_[m]);
        }
        for (std::size_t j = 0; j < terms_; ++j) {
            const double share = static_cast<double>(j) / static_cast<double>(terms_);
            filter_.push_back(
                (at_.filtered ? std::erfc((share - kFilterMiddle) / kFilterWidth) / 2 : 1) /
                cells_);
        }
        for (Workspace& work : work_) {
            work.curves.assign(curves_, {std::vector<double>(cells_),
                                         std::vector<double>(risk() ? cells_ : 0),
                                         {},
                                         {},
                                         {}});
            work.first.resize(cells_), work.second.resize(risk() ? cells_ : 0);
        }
        waves_ = start_waves(at_.damping);
        if (risk()) squared_waves_ = start_waves(2 * at_.damping);
    }

    PassResult run() {
        result_.dates.resize(keep_ == Keep::all_dates ? contract_.expiry() : 1);
        for (int date = contract_.expiry(); date > 0; --date) {
            poll();
            if (contract_.acts(date) || risk() || grid_.timeline().cash(date) > 0) stop(date);
            step_back(date - 1);
            if (date == 1 || keep_ == Keep::all_dates) tabulate(date - 1);
        }
        if (!risk()) return std::move(result_);
        lines_.assign(curves_, {});
        for (int state = 0; state < states_; ++state) {
            sample(0, state, work_[0]);
            result_.start.push_back(work_[0].curves);
        }
        return std::move(result_);
    }

  private:
    struct Workspace {
        std::vector<Curve> curves;
        std::vector<double> first, second;
    };

    bool risk() const { return keep_ == Keep::risk; }
    std::size_t index(int curve, std::size_t block, int state) const {
        return (curve * at_.blocks + block) * states_ + state;
    }

    /// Calls `work(item, run)` for each item below `count`.
    template <class Work>
    static void in_runs(std::size_t count, double seconds, Work work) {
        const std::size_t runs = std::min(kRuns, count);
        if (runs == 1) return work(0, 0);
        parallel_for(runs, seconds, [&](std::size_t run) {
            for (std::size_t item = run; item < count; item += runs) work(item, run);
        });
    }

    std::vector<Block> start_waves(double damping) const {
        const double spacing = 2 * kPi / at_.period;
        const Transform transform = grid_.chain().along(damping, spacing, at_.blocks);
        std::vector<Block> waves;
        waves.reserve(at_.blocks);
        while (waves.size() < at_.blocks) waves.emplace_back(grid_.chain(), grid_.timeline());
        in_runs(at_.blocks, grid_.chain().seconds(0) * static_cast<double>(at_.blocks),
                [&](std::size_t b, std::size_t) {
                    Lanes z;
                    for (int lane = 0; lane < kLanes; ++lane)
                        z.re[lane] = damping,
                        z.im[lane] = spacing * static_cast<double>(b * kLanes + lane);
                    waves[b].start(z, transform);
                });
        return waves;
    }

    /// Sums a series on the grid. With `factors`, its terms are multiplied by them first.
    void sum(const Lanes* series, double* out, const double* factors = nullptr) const {
        for (std::size_t b = 0; b < at_.blocks; ++b) {
            const Lanes& terms = series[b * states_];
            for (std::size_t lane = b == 0, j = b * kLanes + lane; lane < kLanes; ++lane, ++j)
                out[2 * j - 1] = terms.re[lane], out[2 * j] = terms.im[lane];
        }
        out[0] = series->re[0];
        for (std::size_t j = 0; factors && j + 1 < 2 * terms_; ++j) out[j] *= factors[(j + 1) / 2];
        std::fill(out + 2 * terms_ - 1, out + cells_, 0.0);
        fft_.inverse(out);
    }

    /// The series of `factor` times these samples, which are overwritten.
    void project(double* samples, double factor, Lanes* series) const {
        fft_.forward(samples);
        for (std::size_t b = 0; b < at_.blocks; ++b) {
            Lanes& terms = series[b * states_];
            for (std::size_t lane = b == 0, j = b * kLanes + lane; lane < kLanes; ++lane, ++j) {
                terms.re[lane] = factor * filter_[j] * samples[2 * j - 1];
                terms.im[lane] = factor * filter_[j] * samples[2 * j];
            }
        }
        series->re[0] = factor * filter_[0] * samples[0], series->im[0] = 0;
    }

    /// The curves of going on, at one state. W = E[W'] − a² / B, and the risk is W / γ − C².
    void sample(int date, int state, Workspace& work) const {
        const Weights& weights = grid_.weights();
        for (int c = 0; c < curves_; ++c) {
            Curve& curve = work.curves[c];
            curve.left = lines_[c].left, curve.right = lines_[c].right;
            curve.pieces = {{-kInfinity, c}};
            if (date == contract_.expiry()) continue;
            double* value = curve.value.data();
            const double per_gamma = money_ / weights.gamma(date)[state];
            sum(&value_[index(c, 0, state)], value);
            if (risk()) {
                double *squares = curve.risk.data(), *slope = work.first.data();
                sum(&squares_[index(c, 0, state)], squares);
                sum(&slope_[index(c, 0, state)], slope);
                const double per_b = 1 / weights.second_moment(date)[state];
                const double scale = money_ * per_gamma * weights.hedged(date).scale[state];
                for (int m = 0; m < cells_; ++m)
                    squares[m] =
                        square(undamped_[m]) * (scale * (squares[m] - square(slope[m]) * per_b) -
                                                square(per_gamma * value[m]));
            }
            const Line inner = lines_[c].inner;
            for (int m = 0; m < cells_; ++m)
                value[m] = per_gamma * undamped_[m] * value[m] + inner(levels_[m]);
        }
    }

    /// The lines of a curve on arrival. Less the inner one, the two ends join smoothly.
    DateTable::Lines lines_of(const std::vector<Curve>& curves, int c, const Axis& axis) const {
        const auto line_at = [&](double y, Line Curve::* side) {
            const std::vector<Piece>& pieces = curves[c].pieces;
            const Piece& piece = *std::find_if(pieces.rbegin(), pieces.rend(),
                                               [&](const Piece& p) { return p.from <= y; });
            return piece.curve ? piece.cash + curves[*piece.curve].*side : piece.cash;
        };
        const Line left = line_at(axis.origin, &Curve::left),
                   right = line_at(axis.end(), &Curve::right);
        const PiecewisePayoff ends{left, right, 0, 0, {}};
        return {left, ends.inner({at_.origin, at_.period, at_.damping}), right};
    }

    /// Adds share(m) times a piece's damped value and damped square, on the points [from, to).
    template <class Share>
    void add(const Piece& piece, const Line& inner, int from, int to, Share share,
             Workspace& work) const {
        const Line line{piece.cash.constant - inner.constant, piece.cash.slope - inner.slope};
        const Curve* curve = piece.curve ? &work.curves[*piece.curve] : nullptr;
        for (int m = from; m < to; ++m)
            work.first[m] +=
                share(m) * damped_[m] * (line(levels_[m]) + (curve ? curve->value[m] : 0));
        for (int m = from; risk() && m < to; ++m)
            work.second[m] += share(m) * square(damped_[m]) *
                              (square(line(levels_[m]) + (curve ? curve->value[m] : 0)) +
                               (curve ? curve->risk[m] : 0) + piece.risk * square(levels_[m]));
    }

    /// From the pieces of one state's curves to its series.
    void join(int date, int state, const Axis& axis, const std::vector<DateTable::Lines>& lines,
              Workspace& work) {
        for (int c = 0; c < curves_; ++c) {
            std::fill(work.first.begin(), work.first.end(), 0.0);
            std::fill(work.second.begin(), work.second.end(), 0.0);
            const std::vector<Piece>& pieces = work.curves[c].pieces;
            for (std::size_t p = 0; p < pieces.size(); ++p) {
                const int first = axis.above(pieces[p].from);
                const int last = p + 1 < pieces.size() ? axis.above(pieces[p + 1].from) : cells_;
                add(pieces[p], lines[c].inner, first, last, [](int) { return 1.0; }, work);
                if (first == 0 || first == cells_) continue;
                const auto weights = cut_weights((axis[first] - pieces[p].from) / axis.cell);
                const int from = std::max(first - kCutReach, 0),
                          to = std::min(first + kCutReach, cells_);
                for (const double sign : {1.0, -1.0})
                    add(
                        pieces[sign > 0 ? p : p - 1], lines[c].inner, from, to,
                        [&](int m) { return sign * weights[m - first + kCutReach]; }, work);
            }
            const double gamma = grid_.weights().gamma(date)[state];
            project(work.first.data(), gamma, &value_[index(c, 0, state)]);
            if (risk()) project(work.second.data(), gamma, &squares_[index(c, 0, state)]);
        }
    }

    void stop(int date) {
        const Axis axis{at_.origin - grid_.carry(date), at_.period / cells_, cells_,
                        levels_.data()};
        const double lowest = std::exp(axis.origin);
        for (int m = 0; m < cells_; ++m) levels_[m] = lowest * growth_[m];
        const auto arrive = [&](int state, Workspace& work) {
            sample(date, state, work);
            const Stop here{date, axis, work.curves, at_.noise, at_.gap.rise, at_.gap.fall};
            if (contract_.acts(date)) contract_.apply(here);
            if (const double cash = grid_.timeline().cash(date); cash > 0)
                pay_dividend(contract_, here, cash, at_.exhaustible);
        };
        // The ends are the same lines in every state, so one state tells them.
        const int leader = grid_.chain().core().first;
        arrive(leader, work_[0]);
        std::vector<DateTable::Lines> lines;
        for (int c = 0; c < curves_; ++c) {
            lines.push_back(lines_of(work_[0].curves, c, axis));
            result_.truncated = result_.truncated || work_[0].curves[c].truncated;
        }
        join(date, leader, axis, lines, work_[0]);
        if (states_ > 1)
            in_runs(states_, kCellSeconds * cells_ * curves_ * states_,
                    [&](std::size_t item, std::size_t run) {
                        const int state = static_cast<int>(item);
                        if (state == leader) return;
                        arrive(state, work_[run]);
                        join(date, state, axis, lines, work_[run]);
                    });
        lines_ = std::move(lines);
        money_ = 1;
    }

    void step_back(int date) {
        const Timeline& timeline = grid_.timeline();
        const StepBack back = grid_.weights().hedged(date);
        const double seconds = curves_ * static_cast<double>(at_.blocks) * 2e-9 * timeline.moves *
                               grid_.chain().entries();
        in_runs(at_.blocks, seconds, [&](std::size_t b, std::size_t) {
            for (int c = 0; c < curves_; ++c) {
                const std::size_t first = index(c, b, 0);
                std::copy_n(&value_[first], states_, waves_[b].value());
                waves_[b].step(back);
                std::copy_n(waves_[b].value(), states_, &value_[first]);
                std::copy_n(waves_[b].slope(), states_, &slope_[first]);
                if (!risk()) continue;
                std::copy_n(&squares_[first], states_, squared_waves_[b].value());
                squared_waves_[b].expect(back.jump);
                std::copy_n(squared_waves_[b].value(), states_, &squares_[first]);
            }
        });
        const double cash = cash_needed(timeline, date, date + 1),
                     shares = shares_needed(timeline, 0, date, date + 1);
        money_ *= cash;
        for (auto& lines : lines_)
            for (Line* line : {&lines.left, &lines.inner, &lines.right})
                *line = {line->constant * cash, line->slope * shares};
    }

    void tabulate(int date) {
        if (to_splines_.empty())
            for (std::size_t j = 0; j < terms_; ++j)
                to_splines_.push_back(1 / kBSpline<kSplineOrder>.symbol(
                                              std::cos(2 * kPi * static_cast<double>(j) / cells_)));
        const std::size_t stride = cells_ + kSplineOrder, rows = 2 * curves_ * states_;
        DateTable& table = result_.dates[date];
        table.lines = lines_;
        table.splines.resize(rows * stride);
        in_runs(rows, kCellSeconds * static_cast<double>(rows * stride) / 2,
                [&](std::size_t row, std::size_t) {
                    constexpr int kBefore = kSplineOrder / 2 - 1;
                    const int curve = static_cast<int>(row / 2) / states_,
                              state = static_cast<int>(row / 2) % states_;
                    double* out = &table.splines[row * stride];
                    sum(&(row % 2 ? slope_ : value_)[index(curve, 0, state)], out + kBefore,
                        to_splines_.data());
                    std::copy_n(out + cells_, kBefore, out);
                    std::copy_n(out + kBefore, kSplineOrder - kBefore, out + kBefore + cells_);
                    for (std::size_t m = 0; m < stride; ++m) out[m] *= money_;
                });
        if (at_.complete) return;
        const Start start(grid_);
        const auto first = static_cast<std::size_t>((kFilterMiddle - 2 * kFilterWidth) *
                                                    static_cast<double>(at_.blocks));
        for (int c = 0; c < curves_; ++c)
            for (int s = 0, state = start.first; s < start.width; ++s, ++state)
                for (std::size_t b = first; b < at_.blocks; ++b)
                    table.unresolved += std::abs(start.shares[s]) *
                                        absolute_sum(value_[index(c, b, state)]) /
                                        grid_.weights().gamma(date)[state];
    }

    const Contract& contract_;
    const Resolution& at_;
    const Discretisation& grid_;
    const Keep keep_;
    const int states_, curves_;
    const std::size_t terms_;
    const int cells_;
    const RealFft fft_;
    std::vector<Lanes> value_, slope_, squares_;  // γ C, a and W: [curve][block][state]
    double money_ = 1;  // from the money of the last stop to that of the date reached
    std::vector<DateTable::Lines> lines_;
    std::vector<double> levels_, growth_, undamped_, damped_;  // by cell
    std::vector<double> filter_, to_splines_;                  // by term
    std::vector<Block> waves_, squared_waves_;
    std::vector<Workspace> work_;
    PassResult result_;
};

}  // namespace

PassResult backward_pass(const Contract& contract, const Resolution& resolution, Keep keep) {
    return Pass(contract, resolution, keep).run();
}

double pass_seconds(const Contract& contract, const Resolution& resolution) {
    const MarkovChain& chain = resolution.grid->chain();
    const double steps = contract.expiry() * contract.curves();
    return series_seconds(chain, resolution.grid->timeline(), steps, 2 * kPi / resolution.period,
                          static_cast<double>(resolution.blocks)) +
           steps * kCellSeconds * resolution.cells * chain.size() * (contract.warps() ? 4 : 1);
}

double table_bytes(const Contract& contract, const Resolution& resolution) {
    return 2.0 * sizeof(double) * resolution.cells * resolution.grid->chain().size() *
           contract.expiry() * contract.curves();
}

}  // namespace quadhedge::detail
