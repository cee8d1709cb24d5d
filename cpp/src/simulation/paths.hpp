// Paths, drawn or given, walked a block at a time.
#pragma once

#include "models/timeline.hpp"
#include "numerics/aligned.hpp"
#include "quadhedge/simulate.hpp"

namespace quadhedge::detail {

/// Paths that move together: enough to repay fetching a date's tables. A multiple of kPathGroup.
inline constexpr std::size_t kBlockPaths = 512;

/// Where paths come from. They have a price for each of the timeline's moves.
struct Source {
    Timeline timeline;
    std::size_t paths;
    std::shared_ptr<const Dynamics> dynamics;  ///< draws the paths; null where they are given
    std::uint64_t seed = 0;
    std::uint64_t first_path = 0;    ///< the index of the first drawn; a multiple of kPathGroup
    const double* prices = nullptr;  ///< [path][date][asset], all checked already

    std::size_t dates() const { return static_cast<std::size_t>(timeline.total_moves()) + 1; }
    /// Gives each step `moves` moves. Not for a model with a period.
    void subdivide(int moves);
};

/// `count` consecutive paths of a source, at one date. Arrays are [path][asset].
class Walker {
  public:
    Walker(const Source& source, std::size_t first, std::size_t count);

    /// On to the next price.
    void move();
    const double* spot();
    const double* log_spot() const { return log_spot_.data(); }
    /// [path]: the cash that a share received at the last move. Null if there was no dividend.
    const double* dividends() const { return dividends_.empty() ? nullptr : dividends_.data(); }
    /// The variance of the earnings jump that the source has in the last move.
    double jump_variance() const { return source_.timeline.jump_variance(date_reached()); }
    /// The prices' log-returns over the last move, before any fall by a cash dividend.
    const double* returns() const { return returns_.data(); }
    /// Their exponentials, for drawn paths of one move a step. Otherwise null.
    const double* growth() const { return growth_.empty() ? nullptr : growth_.data(); }
    /// [path]: the regime or the variance of drawn paths.
    const double* truth() const { return truth_.data(); }

  private:
    /// The trading date at which the last move ended, or 0 if it ended between two.
    int date_reached() const;
    void read();
    void read_move();
    void draw_move();

    const Source& source_;
    std::size_t first_;
    Draws draws_;
    AlignedVector spot_, log_spot_, returns_, growth_, truth_, dividends_;
    bool spot_is_current_ = true;
};

/// Adds `amounts` to each of the rows, which are as long as it.
void add_to_rows(const std::vector<double>& amounts, AlignedVector& rows);

/// The sizes of the paths of a source that draws them, or a refusal past the memory budget.
Paths measure(const Source& source);
/// Fills arrays of those sizes.
void draw_paths(const Source& source, double* prices, double* states);

}  // namespace quadhedge::detail
