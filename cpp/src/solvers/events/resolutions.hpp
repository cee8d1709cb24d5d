// The grids on which a contract is solved, each round finer than the one before.
#pragma once

#include "solvers/events/backward_pass.hpp"
#include "solvers/events/chain_levels.hpp"

namespace quadhedge::detail {

/// The terms of one round over those of the round before, for a smooth law and for a rough one.
inline constexpr double kSmoothGrowth = 1.5, kRoughGrowth = 2;

/// Contracts that have the same curves.
using Sharers = std::vector<const Contract*>;

class Resolutions {
  public:
    Resolutions(std::shared_ptr<const ChainLevels> chains, const Sharers& sharers);

    /// For the paths from the starting state. A round below 0 is coarser still.
    Resolution operator[](int round) const { return within(margins_, round, round); }
    /// The same on another level of the chains.
    Resolution on_level(int round, int level) const { return within(margins_, round, level); }
    /// That with the wider window that the other states of a random variance need.
    Resolution for_all_states(int round, int level) const {
        return within(wide_reach_, round, level);
    }
    /// Whether a pass takes a bearable time and memory.
    bool affordable(const Resolution& resolution) const;
    /// The same for one that keeps no tables.
    bool quick_enough(const Resolution& resolution) const;
    const ChainLevels& chains() const { return *chains_; }
    /// Whether exercise leaves a kink between the states, which a finer chain resolves only slowly.
    bool kinked() const { return contract_.exercisable() && !chains_->exact(); }
    /// Whether a round's series is far too short for one step, and so only a blurred answer.
    bool sketch(int round) const { return round >= 0 && round < sketches_; }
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
    Resolution within(Distances reach, int round, int level) const;

    std::shared_ptr<const ChainLevels> chains_;
    const Contract& contract_;
    Span span_;
    Distances reach_{}, margins_{}, wide_reach_{}, gap_{};
    double wildest_ = kInfinity;
    std::pair<double, double> reached_;
    bool truncated_ = false, exhaustible_ = false;
    double sharpening_ = 1;  // the most by which cash dividends squeeze a curve along the axis
    int sketches_ = 0;
    double sketch_frequency_ = 0;
    double first_frequency_ = 0, ringing_frequency_ = 0, last_frequency_ = 0;
};

/// The readings of date 0 whose weight is not zero.
std::vector<Reading> first_readings(const Contract& contract, double spot);

}  // namespace quadhedge::detail
