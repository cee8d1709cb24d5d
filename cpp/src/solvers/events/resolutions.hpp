// The grids on which a contract is solved, each round finer than the one before.
#pragma once

#include "solvers/events/backward_pass.hpp"

namespace quadhedge::detail {

/// The terms of one round over those of the round before, for a smooth law and for a rough one.
inline constexpr double kSmoothGrowth = 1.5, kRoughGrowth = 2;
/// The share of the tolerance that the model's chain, or a complete series, may take.
inline constexpr double kGridShare = 0.3;

/// The model's chains, from the coarsest on, each built when it is first needed.
class ChainLevels {
  public:
    ChainLevels(std::shared_ptr<const Problem> problem, std::optional<double> tolerance);

    /// Level 1 suits a European payoff. Where the states are exact, it is the only one.
    std::shared_ptr<const Discretisation> operator[](int level) const;
    const Discretisation& usual() const { return *levels_[1]; }
    bool exact() const { return usual().exact(); }
    /// For the price, as a share of a contract's size.
    double tolerance() const { return tolerance_; }

  private:
    static constexpr int kLevels = 4;
    std::shared_ptr<const Problem> problem_;
    double tolerance_;
    mutable std::mutex mutex_;
    mutable std::shared_ptr<const Discretisation> levels_[kLevels];
};

/// Contracts that have the same curves.
using Sharers = std::vector<const Contract*>;

class Resolutions {
  public:
    Resolutions(std::shared_ptr<const ChainLevels> chains, const Sharers& sharers);

    /// For the paths from the starting state.
    Resolution operator[](int round) const { return within(reach_, round); }
    /// The same with the wider window that the other states of a random variance need.
    Resolution for_all_states(int round) const { return within(wide_reach_, round); }
    /// Whether a pass takes a bearable time and memory.
    bool affordable(const Resolution& resolution) const;
    bool exact() const { return chains_->exact(); }
    double tolerance() const { return chains_->tolerance(); }
    /// Whether a strike or a barrier was left out of the window, as no path gets to it.
    bool truncated() const { return truncated_; }
    /// Whether the paths from the spot may get to this y.
    bool reaches(double y) const { return y >= reached_.first && y <= reached_.second; }
    /// Under this price, cash dividends after a date may take all of it, which is not allowed for.
    double lowest_price(int date) const;
    /// The highest variance of the next step that this wider window serves on a date.
    double wildest(int date) const {
        return wildest_ * contract_.expiry() / (contract_.expiry() - date);
    }

  private:
    void choose_window(const Sharers& sharers);
    /// Widens `reached_`, which the span is then cut to.
    void reach_below_dividends(double scale);
    void hold_dividends();
    void choose_frequencies();
    Resolution within(Distances reach, int round) const;

    std::shared_ptr<const ChainLevels> chains_;
    const Contract& contract_;
    Span span_;
    Distances reach_{}, wide_reach_{}, gap_{};
    double wildest_ = kInfinity;
    std::pair<double, double> reached_;
    bool truncated_ = false, exhaustible_ = false;
    double sharpening_ = 1;  // the most by which cash dividends squeeze a curve along the axis
    double first_frequency_ = 0, ringing_frequency_ = 0, last_frequency_ = 0;
};

/// The readings of date 0 whose weight is not zero.
std::vector<Reading> first_readings(const Contract& contract, double spot);

}  // namespace quadhedge::detail
