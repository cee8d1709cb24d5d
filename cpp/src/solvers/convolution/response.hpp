// The frequency response of a chain: γ C and a for the wave exp((1/2 + iu) x) paid at one date, as
// functions of u.
//
// A series needs evenly spaced frequencies, as close as the widest tail asks for, up to the highest
// that the calmest state feels: thousands under a random variance. But only calm paths carry a high
// frequency, and they stay near, so the response varies ever more slowly as u grows. It is solved
// at 16 frequencies an octave, and every series of that date is interpolated from them.
#pragma once

#include "kernels/series.hpp"
#include "numerics/large_array.hpp"
#include "solvers/convolution/recursion.hpp"

namespace quadhedge::detail {

class Discretisation;

/// About what interpolation adds to the error of a value, or to a tenth of that of a position.
struct Misses {
    double worst = 0;  ///< at any date and covered state
    double start = 0;  ///< at date 0 and the starting state
};

class Response {
  public:
    /// The real part of its waves, and of every series of one asset's value: halfway between the
    /// poles of a call's transform. Errors are then a share of sqrt(spot × strike).
    static constexpr double kDamping = 0.5;

    /// One sample's rounding error reaches every term near it, and no longer averages away. So
    /// steps are rounded only from this multiple of Discretisation::rounded_from().
    static constexpr double kRoundedMultiple = 2;

    /// The frequencies from `low` to `high`.
    class Interval {
      public:
        /// `states` says by date how many states feel them. It never falls from date to date.
        Interval(double from, double to, std::vector<int> states, bool compact);

        int states(int date) const { return states_[date]; }
        double bytes() const { return 2.0 * static_cast<double>(offsets_.back()); }
        void solve(const Discretisation& grid);
        /// The values at the interval's Chebyshev points, which may be widened into `buffer`.
        const Terms* points(int date, int state, Terms (&buffer)[2]) const;
        /// The same, as a weighted sum over `width` states. False if none of them feels it.
        bool mix(int date, int first, int width, const double* weights, Terms (&out)[2]) const;

        double low, high;
        Misses misses;  ///< of a wave of size 1

      private:
        std::size_t each(int date) const {
            return compact_ && date > 0 ? sizeof(CompactTerms) : sizeof(Terms);
        }
        unsigned char* at(int date, int state, int half) const {
            return memory_.data() + 2 * offsets_[date] + (2 * state + half) * each(date);
        }

        std::vector<int> states_;
        bool compact_;
        std::vector<std::size_t> offsets_;  // by date, in bytes of one half of the points
        LargeArray<unsigned char> memory_;
    };

    /// Null where it would not pay, or take too much memory or too many intervals.
    static std::shared_ptr<const Response> solve(const Discretisation& grid, int expiry);

    /// Ascending, with no gap. Above the last the response is zero.
    const std::vector<Interval>& intervals() const { return intervals_; }
    double bytes() const;

  private:
    std::vector<Interval> intervals_;
};

}  // namespace quadhedge::detail
