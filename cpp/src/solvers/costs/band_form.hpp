// A no-trade band as a formula in the costless hedge's vicinity, with weights left to be tuned.
//
// The band is laid around the costless position by three amounts, each a weighted sum of terms: a
// shift of its middle, a half-width, and a stretch of the end that is nearer to the empty position.
// Every term is money and falls to zero with the cost. So whatever the weights, the band scales
// with the claim and closes on the costless position. Once the contracts have ended it has no
// width.
#pragma once

#include <array>

#include "solvers/costs/survey.hpp"

namespace quadhedge::detail {

/// The terms of the shift come first, then those of the half-width, then those of the stretch.
inline constexpr int kShiftTerms = 10, kWidthTerms = 8, kStretchTerms = 4;
inline constexpr int kFormTerms = kShiftTerms + kWidthTerms + kStretchTerms;
inline constexpr int kReserveTerms = 4;

using FormTerms = std::array<double, kFormTerms>;
using ReserveTerms = std::array<double, kReserveTerms>;

/// The weights that the theory of small costs gives, from which tuning starts.
FormTerms untuned_weights();

struct BandTerms {
    FormTerms band;
    /// The cost still to come is about a sum of these. None is negative.
    ReserveTerms reserve;
};

BandTerms terms_at(const Vicinity& at, bool first_date, double cost, double aversion);

/// One end of a band, with its slopes in the three amounts.
struct BandEnd {
    double position;
    double by_shift, by_width, by_stretch;
};

struct FormedBand {
    /// Around `target`. `terms` has kFormTerms entries.
    template <class Number>
    FormedBand(double target, const Number* terms, const FormTerms& weights) : middle(target) {
        int j = 0;
        for (; j < kShiftTerms; ++j) middle += weights[j] * terms[j];
        for (; j < kShiftTerms + kWidthTerms; ++j) width += weights[j] * terms[j];
        for (; j < kFormTerms; ++j) stretch += weights[j] * terms[j];
    }

    /// The lower end for a `side` of −1, and the upper for 1. The position must be closed in the
    /// end, so buying costs a round trip: that stretches an end, as far as the empty position.
    BandEnd end(double side) const {
        const double plain = middle + side * std::max(width, 0.0), by_width = side * (width > 0);
        const double room = -side * plain;
        if (room <= 0 || stretch <= 0) return {plain, 1, by_width, 0};
        if (room <= stretch) return {0, 0, 0, 0};
        return {plain + side * stretch, 1, by_width, side};
    }

    double middle, width = 0, stretch = 0;
};

}  // namespace quadhedge::detail
