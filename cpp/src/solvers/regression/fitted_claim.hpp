// The sum of a claim's parts: what it pays along a path, and its fitted value there.
#pragma once

#include "solvers/regression/part.hpp"

namespace quadhedge::detail::regression {

class FittedClaim {
  public:
    struct Held {
        double factor;
        std::shared_ptr<const Part> part;
        std::size_t slot;  ///< the first of its own in a path's memory
        FittedValues fitted{};
    };

    /// Not yet fitted. It refers to the timeline, which must outlive it.
    FittedClaim(const Timeline& timeline, std::shared_ptr<const Claim> claim);

    const Claim& claim() const { return *claim_; }
    std::size_t slots() const { return slots_; }
    /// The functions to fit in each regime, over all dates.
    double functions() const;
    bool acts(int date) const;
    /// Whether settle calls a user's function.
    bool serial() const;
    /// As Solution::settle, for `count` rows of prices.
    bool settle(int date, std::size_t count, const double* prices, double* memory,
                double* paid) const;
    /// The value after this date's payments. `money` [asset] receives the slopes.
    Tile read(int date, int regime, Point prices, Memories memories, Reader reader,
              Tile* money) const;

    std::vector<Held> parts;
    /// [regime]: what fresh paths add to the fit of date 0.
    Functions corrections;

  private:
    const Timeline* timeline_;
    std::shared_ptr<const Claim> claim_;
    std::size_t slots_ = 0;
};

}  // namespace quadhedge::detail::regression
