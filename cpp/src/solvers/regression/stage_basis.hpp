// The fewest functions from which the values of all the stages of a contract follow.
//
// A note with a memory has dozens of stages, but each missed coupon adds the same to its value. So
// three functions serve: the note, the note once knocked in, and one missed coupon. Such relations
// are found in the rules, by elimination, and hold exactly.
#pragma once

#include "payoffs/stages.hpp"

namespace quadhedge::detail::regression {

/// One date, after its payments.
struct StageBasis {
    /// What a function is worth on the next date, in each interval of the level: these columns,
    /// and then a weight on each of that date's functions.
    enum Column { kCash, kSlope, kPayoff, kFirstFunction };

    struct Function {
        int stage;  ///< whose value it is, or for an `increment`, whose excess over another's
        bool increment;
        std::vector<double> next;  ///< [interval][column]
    };

    int count() const { return static_cast<int>(functions.size()); }

    std::vector<double> cuts;  ///< the next date's levels between the intervals, ascending
    std::size_t columns = kFirstFunction;
    std::vector<Function> functions;
    /// [stage][function], with a last row of zeros for a contract that has ended.
    std::vector<double> weights;
};

/// [stage]: the outcomes of one date. Empty for a stage that no path can be in.
using Rules = std::vector<detail::Outcomes>;

/// From the next date's rules and basis. Function 0 is of the first stage that is owed the least.
StageBasis stage_basis(const Rules& rules, const StageBasis& later);

}  // namespace quadhedge::detail::regression
