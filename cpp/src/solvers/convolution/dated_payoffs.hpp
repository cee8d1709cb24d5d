// European payments on several dates, in one coordinate and one money.
#pragma once

#include <algorithm>

#include "solvers/convolution/piecewise_payoff.hpp"

namespace quadhedge::detail {

/// Paid at `date`, in the money of maturity, as a function of Discretisation::carry's coordinate.
struct DatedPayoff {
    int date;
    PiecewisePayoff shape;
};

struct DatedPayoffs {
    std::vector<DatedPayoff> payments;  ///< by ascending, distinct date; none is linear

    int last_date() const { return payments.back().date; }
    /// The index of the first payment after `date`, or their number if there is none.
    std::size_t next(int date) const {
        const auto paid = [&](const DatedPayoff& payment) { return payment.date <= date; };
        return std::partition_point(payments.begin(), payments.end(), paid) - payments.begin();
    }
    /// The log prices between which some payment is not linear.
    std::pair<double, double> range() const {
        double low = kInfinity, high = -kInfinity;
        for (const DatedPayoff& payment : payments)
            low = std::min(low, payment.shape.low), high = std::max(high, payment.shape.high);
        return {low, high};
    }
    double magnitude(double digital_size) const {
        double sum = 0;
        for (const DatedPayoff& payment : payments) sum += payment.shape.magnitude(digital_size);
        return sum;
    }
    /// Whether they grow so far past their `size` near the spot that single precision, or
    /// interpolated terms, would drown it.
    bool steep(double size, double digital_size) const {
        return magnitude(digital_size) > 10 * size;
    }
};

}  // namespace quadhedge::detail
