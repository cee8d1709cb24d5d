// The series of γ C and of a by date and state, however they were found.
#pragma once

#include <utility>
#include <vector>

#include "kernels/series.hpp"

namespace quadhedge::detail {

/// A date's terms are those of what is left after its own payment.
class SeriesByDate {
  public:
    virtual ~SeriesByDate() = default;

    /// They never grow from one state to the next.
    virtual std::size_t blocks(int date, int state) const = 0;
    /// They may be written to `buffer`.
    virtual const Terms* terms(int date, int state, std::vector<Terms>& buffer) const = 0;
    /// The two series at `turns` of the period, interpolated in the state. Allocates nothing.
    virtual std::pair<double, double> sum(int date, double turns, int first, int width,
                                          const double* weights, double taper = 0) const = 0;
};

}  // namespace quadhedge::detail
