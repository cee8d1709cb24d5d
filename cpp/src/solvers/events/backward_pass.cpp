#include "solvers/events/backward_pass.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "models/linear_part.hpp"
#include "numerics/threads.hpp"
#include "payoffs/ex_dividend.hpp"
#include "solvers/convolution/piecewise_payoff.hpp"
#include "solvers/events/cell_grid.hpp"

namespace quadhedge::detail {
namespace {

/// The filter is half of erfc((share of the terms − middle) / width). A narrower one keeps more
/// terms whole, and rings further from a jump.
constexpr double kFilterMiddle = 0.8, kFilterWidth = 0.06;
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
          value_(curves_ * at_.blocks * states_),
          slope_(value_.size()),
          squares_(risk() ? value_.size() : 0),
          lines_(curves_),
          cells_of_(states_),
          work_(std::min<std::size_t>(kRuns, states_)) {
        for (std::size_t j = 0, terms = at_.blocks * kLanes; at_.filtered && j < terms; ++j) {
            const double share = static_cast<double>(j) / static_cast<double>(terms);
            filter_.push_back(std::erfc((share - kFilterMiddle) / kFilterWidth) / 2);
        }
        for (Workspace& work : work_) work.curves.resize(curves_);
        waves_ = start_waves(at_.damping, at_.lean ? grid_.rounded_from() : kInfinity);
        if (risk()) squared_waves_ = start_waves(2 * at_.damping, kInfinity);
    }

    PassResult run() {
        const bool second = keep_ == Keep::first_dates && contract_.exercisable() && states_ > 1;
        const int kept = keep_ == Keep::all_dates ? contract_.expiry() : 1 + second;
        result_.dates.resize(std::min(kept, contract_.expiry()));
        for (int date = contract_.expiry(); date > 0; --date) {
            poll();
            if (contract_.acts(date) || risk() || grid_.timeline().cash(date) > 0) stop(date);
            step_back(date - 1, date <= kept || risk());
            if (date <= kept) tabulate(date - 1);
        }
        if (!risk()) return std::move(result_);
        lines_.assign(curves_, {});
        cells_of_.assign(states_, &cells(at_.cells()));
        for (int state = 0; state < states_; ++state) {
            sample(0, state, work_[0]);
            result_.start.push_back(work_[0].curves);
        }
        return std::move(result_);
    }

  private:
    struct Workspace {
        std::vector<Curve> curves;
        AlignedVector first, second;
        Stretches ended;
    };

    bool risk() const { return keep_ == Keep::risk; }
    std::size_t index(int curve, std::size_t block, int state) const {
        return (curve * at_.blocks + block) * states_ + state;
    }
    CellGrid& cells(int size) {
        return cells_.try_emplace(size, size, at_.period, at_.damping).first->second;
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

    std::vector<Block> start_waves(double damping, double rounded_from) const {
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
                    waves[b].start(z, transform, z.im[0] >= rounded_from);
                });
        return waves;
    }

    /// The curves of going on, at one state. W = E[W'] − a² / B, and the risk is W / γ − C².
    void sample(int date, int state, Workspace& work) const {
        const Weights& weights = grid_.weights();
        const CellGrid& cells = *cells_of_[state];
        const GridPoints points = cells.points(0, cells.size());
        work.first.resize(cells.size()), work.second.resize(risk() ? cells.size() : 0);
        for (int c = 0; c < curves_; ++c) {
            Curve& curve = work.curves[c];
            curve.value.resize(work.first.size()), curve.risk.resize(work.second.size());
            curve.left = lines_[c].left, curve.right = lines_[c].right;
            curve.pieces = {{-kInfinity, c}};
            if (date == contract_.expiry() || !contract_.reached(c, date)) continue;
            const auto sum = [&](const std::vector<Lanes>& series, double* out) {
                cells.fft().sum(&series[index(c, 0, state)], states_, at_.alive[state], out);
            };
            const double per_gamma = money_ / weights.gamma(date)[state];
            sum(value_, curve.value.data());
            curve.ripples = ripples(c, state, per_gamma, cells.axis());
            if (risk()) {
                sum(squares_, curve.risk.data()), sum(slope_, work.first.data());
                const double scale = money_ * per_gamma * weights.hedged(date).scale[state];
                sample_kernels().to_risk(points, scale, scale / weights.second_moment(date)[state],
                                         square(per_gamma), work.first.data(), curve.value.data(),
                                         curve.risk.data());
            }
            sample_kernels().to_value(points, per_gamma, lines_[c].inner.constant,
                                      lines_[c].inner.slope, curve.value.data());
        }
    }

    /// As if the terms left out fell with the square of the frequency, as those of a kink do.
    Line ripples(int curve, int state, double per_gamma, const Axis& axis) const {
        const std::size_t blocks = at_.alive[state];
        const double rest = per_gamma * static_cast<double>(blocks) *
                            absolute_sum(value_[index(curve, blocks - 1, state)]);
        if (at_.damping <= 0) return {2 * rest, 0};
        const double grown = rest * std::exp(-at_.damping * axis.origin);
        return {grown, grown};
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

    /// From the pieces of one state's curves to its series.
    void join(int date, int state, const std::vector<DateTable::Lines>& lines, Workspace& work) {
        const CellGrid& cells = *cells_of_[state];
        for (int c = 0; c < curves_; ++c) {
            if (!contract_.reached(c, date - 1)) continue;
            cells.join(work.curves, c, lines[c].inner, work.first.data(),
                       risk() ? work.second.data() : nullptr);
            const auto project = [&](const AlignedVector& samples, std::vector<Lanes>& series) {
                cells.fft().project(samples.data(), grid_.weights().gamma(date)[state],
                                    &series[index(c, 0, state)], states_, at_.kept(date, state),
                                    at_.filtered ? filter_.data() : nullptr);
            };
            project(work.first, value_);
            if (risk()) project(work.second, squares_);
        }
    }

    void stop(int date) {
        double seconds = 0;
        for (int state = 0; state < states_; ++state) {
            CellGrid& own = cells(at_.cells(date, state));
            own.move_to(at_.origin - grid_.carry(date));
            cells_of_[state] = &own;
            seconds += kCellSeconds * own.size() * curves_;
        }
        const bool notes_exercise =
            contract_.exercisable() && date < static_cast<int>(result_.dates.size());
        const auto arrive = [&](int state, Workspace& work) {
            sample(date, state, work);
            const Axis axis = cells_of_[state]->axis();
            const Stop here{date, axis, work.curves, at_.noise, at_.gap.rise, at_.gap.fall};
            if (contract_.acts(date)) contract_.apply(here);
            if (notes_exercise) work.ended.add_ended(work.curves, axis);
            if (const double cash = grid_.timeline().cash(date); cash > 0)
                pay_dividend(contract_, here, cash, at_.exhaustible);
        };
        // The ends are the same lines in every state, so one state tells them.
        const int leader = grid_.chain().core().first;
        arrive(leader, work_[0]);
        std::vector<DateTable::Lines> lines;
        for (int c = 0; c < curves_; ++c) {
            lines.push_back(lines_of(work_[0].curves, c, cells_of_[leader]->axis()));
            result_.truncated = result_.truncated || work_[0].curves[c].truncated;
        }
        join(date, leader, lines, work_[0]);
        if (states_ > 1)
            in_runs(states_, seconds, [&](std::size_t item, std::size_t run) {
                const int state = static_cast<int>(item);
                if (state == leader) return;
                arrive(state, work_[run]);
                join(date, state, lines, work_[run]);
            });
        for (Workspace& work : work_)
            if (notes_exercise) result_.dates[date].exercised.add(std::exchange(work.ended, {}));
        lines_ = std::move(lines);
        money_ = 1;
    }

    void step_back(int date, bool keeps_slope) {
        const Timeline& timeline = grid_.timeline();
        const StepBack back = grid_.weights().hedged(date);
        const double seconds = curves_ * static_cast<double>(at_.blocks) * 2e-9 * timeline.moves *
                               grid_.chain().entries();
        in_runs(at_.blocks, seconds, [&](std::size_t b, std::size_t) {
            for (int c = 0; c < curves_; ++c) {
                if (!contract_.reached(c, date)) continue;
                const std::size_t first = index(c, b, 0);
                std::copy_n(&value_[first], states_, waves_[b].value());
                waves_[b].step(back);
                std::copy_n(waves_[b].value(), states_, &value_[first]);
                if (keeps_slope) std::copy_n(waves_[b].slope(), waves_[b].alive(), &slope_[first]);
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
        const RealFft& fft =
            cells(keep_ == Keep::all_dates ? at_.table_cells() : at_.cells()).fft();
        if (to_splines_.empty()) to_splines_ = spline_factors(at_.blocks * kLanes, fft.size());
        DateTable& table = result_.dates[date];
        table.lines = lines_;
        std::vector<int> held;
        for (int c = 0; c < curves_; ++c) {
            table.places.push_back(contract_.reached(c, date) ? static_cast<int>(held.size()) : 0);
            if (contract_.reached(c, date)) held.push_back(c);
        }
        if (held.empty()) held = {0};
        const int rows = static_cast<int>(held.size()) * states_;
        table.splines = SplineTable(fft.size(), rows, keep_ == Keep::all_dates && at_.lean);
        in_runs(rows, kCellSeconds * fft.size() * rows, [&](std::size_t item, std::size_t) {
            const int row = static_cast<int>(item), state = row % states_;
            const std::size_t first = index(held[row / states_], 0, state);
            table.splines.write(row, fft, {&value_[first], &slope_[first]}, states_,
                                at_.alive[state], to_splines_.data(), money_);
        });
        if (at_.complete) return;
        const Start start(grid_);
        for (const int c : held)
            for (int s = 0, state = start.first; s < start.width; ++s, ++state)
                table.unresolved += std::abs(start.shares[s]) * left_out(c, state) /
                                    grid_.weights().gamma(date)[state];
    }

    /// About the sum of the terms that a series lacks: that of its last third. Where a smooth law
    /// makes them fall quickly, it is that of the geometric series which they begin.
    double left_out(int curve, int state) const {
        const auto first = static_cast<std::size_t>((kFilterMiddle - 2 * kFilterWidth) *
                                                    static_cast<double>(at_.blocks));
        double earlier = 0, later = 0;
        for (std::size_t b = first; b < at_.blocks; ++b)
            (2 * b + 1 < first + at_.blocks ? earlier : later) +=
                absolute_sum(value_[index(curve, b, state)]);
        const bool falls = !at_.filtered && at_.alive[state] == at_.blocks && 4 * later < earlier;
        return falls ? later / (1 - later / earlier) : earlier + later;
    }

    const Contract& contract_;
    const Resolution& at_;
    const Discretisation& grid_;
    const Keep keep_;
    const int states_, curves_;
    std::vector<Lanes> value_, slope_, squares_;  // γ C, a and W: [curve][block][state]
    double money_ = 1;  // from the money of the last stop to that of the date reached
    std::vector<DateTable::Lines> lines_;
    std::map<int, CellGrid> cells_;            // by their number
    std::vector<const CellGrid*> cells_of_;    // by state, at this stop
    std::vector<double> filter_, to_splines_;  // by term
    std::vector<Block> waves_, squared_waves_;
    std::vector<Workspace> work_;
    PassResult result_;
};

}  // namespace

PassResult backward_pass(const Contract& contract, const Resolution& resolution, Keep keep) {
    return Pass(contract, resolution, keep).run();
}

}  // namespace quadhedge::detail
