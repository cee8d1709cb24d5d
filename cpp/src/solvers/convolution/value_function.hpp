// A schedule of payments, solved at every date. All the calls of one expiry share one value
// function, and so do all the digitals.
#pragma once

#include <atomic>

#include "numerics/lazy.hpp"
#include "numerics/spline_table.hpp"
#include "solvers/convolution/resampled_series.hpp"
#include "solvers/convolution/spectra.hpp"

namespace quadhedge::detail {

class ValueFunction {
  public:
    /// What is left after a date's payment is `left` below the window, `right` above it, and within
    /// it `inner` plus the series. All are lines at maturity.
    struct Lines {
        Line left, inner, right;
    };

    /// The tolerance applies to `size` unit calls.
    ValueFunction(std::shared_ptr<const Discretisation> grid, DatedPayoffs schedule, double size);

    const Discretisation& grid() const { return *grid_; }
    int last_date() const { return schedule_.last_date(); }
    const FourierBasis& basis() const { return expansion_.basis; }
    const Lines& lines(int date) const { return lines_[schedule_.next(date)]; }
    int terms() const;

    /// The series of γ C and of a, without their damping, at `turns` from 0 to 1 of the window.
    /// With `bulk` they are read from splines, and `turns` is overwritten.
    void read(int date, bool bulk, std::size_t count, double* turns, const Stencils& stencils,
              double* value, double* slope) const;
    /// Builds the splines of every date.
    void prepare() const;

    bool accurate_at(int date) const;
    /// The estimated error at date 0 and the starting state, for a shape of this `size` in calls.
    double error(double x, double size) const;

  private:
    /// The splines of the states [first, last). They serve the stencils that start among them, but
    /// before the next tier does.
    struct Tier {
        int first, last, cells;
        SplineTable splines;
    };

    void expand(double widening);
    void sum_lines();
    void expand_payments();
    bool resample();
    void divide_dates();
    double edge_miss() const;
    double rounding_error() const;
    const SeriesByDate& spectra(int date) const;
    /// Without their splines.
    std::vector<Tier> tiers(int date) const;
    const std::vector<Tier>& table(int date) const;
    double table_bytes(int date) const;
    void take_memory(double bytes) const;

    std::shared_ptr<const Discretisation> grid_;
    DatedPayoffs schedule_;
    Expansion expansion_;
    std::vector<Lines> lines_;        // of each payment and those after it
    std::vector<double> cut_errors_;  // by date
    bool steep_;
    double magnitude_ = 0;  // of the damped shape, in unit calls
    double rounding_ = 0;   // with that of resampling
    double aliasing_ = 0;

    // Where the grid has a response to the only payment, that gives every date's series.
    std::optional<ResampledSeries> resampled_;
    // Otherwise dates are solved in runs: one for all where that fits, and otherwise each on first
    // use.
    std::vector<int> run_starts_;
    std::vector<Lazy<Spectra>> runs_;
    std::vector<Lazy<std::vector<Tier>>> tables_;
    mutable std::atomic<std::size_t> bytes_{0};
};

}  // namespace quadhedge::detail
