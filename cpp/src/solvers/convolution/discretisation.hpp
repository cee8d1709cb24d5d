// What a model, a horizon and a tolerance ask of the numerical grid, whatever the payoff's strikes.
#pragma once

#include <mutex>
#include <optional>

#include "models/linear_part.hpp"
#include "solvers/convolution/error_estimates.hpp"
#include "solvers/convolution/tail_bound.hpp"

namespace quadhedge::detail {

/// The share of the tolerance that goes to the terms left out under a smooth law, where more are
/// cheap.
inline constexpr double kSmoothCutShare = 0.02;

class Discretisation {
  public:
    /// `jumps` says whether the payoffs have any, besides kinks. Only with `last_response` has the
    /// grid responses. That of maturity is put there, for the caller to hold until it is taken.
    Discretisation(std::shared_ptr<const Problem> problem, std::optional<double> tolerance,
                   bool jumps, std::shared_ptr<const Response>* last_response = nullptr);

    /// The same on the chain so many levels finer, or one coarser, with this one's estimates and
    /// margins. Null if the model has no such chain.
    std::shared_ptr<const Discretisation> refined(int levels) const;

    const Problem& problem() const { return *problem_; }
    const Timeline& timeline() const { return problem_->timeline; }
    const MarkovChain& chain() const { return *weighted_->chain; }
    const Weights& weights() const { return weighted_->weights; }
    const ErrorEstimates& errors() const { return *errors_; }
    const TailBound& rise() const { return *rise_; }
    const TailBound& fall() const { return *fall_; }
    /// To a payment at this date, or null. It is solved again once nobody holds it.
    std::shared_ptr<const Response> response(int expiry) const;
    /// Chernoff's bounds on margins().
    Distances bounds() const;
    /// How far from its kinks a payoff's value differs from its lines by more than the tolerance.
    Distances margins() const { return margins_.whole; }
    /// The same for a series. Where no payoff jumps, Margins::damped is enough.
    Distances series_margins() const { return margins_.damped; }
    double spread() const { return chains_->spread; }
    double finest() const { return chains_->finest; }
    bool exact() const { return chains_->samples.empty(); }
    bool wild() const { return chains_->wild; }
    bool ripples() const { return chains_->ripples; }
    bool peaked() const { return chains_->peaked; }
    /// Whether the transform decays too slowly for a series to end without a taper.
    bool rough() const { return problem_->dynamics->regularity() != Regularity::smooth; }

    /// The frequency from which a payoff's terms are so small, and die so soon, that steps in
    /// single precision add nothing to the error of the chain. Infinite if there is none.
    double rounded_from() const;
    /// Whether the dates after 0 may keep in single precision a series whose terms add up to
    /// `size`.
    bool may_round_terms(double size) const;
    /// The error that the high terms of a smooth law's series may leave, in a window that reaches
    /// so far below the strike. Errors go with the root of the strike, so far strikes need a
    /// margin.
    double cut_share(double below = kInfinity) const;
    /// The error that a response may leave by counting a state's high frequencies as zero: what the
    /// widest window allows, and no more than an rmse of the usual size does.
    double response_cut() const;
    /// The error allowed in a unit call's value at a date.
    double tolerance(int date) const { return date == 0 ? tolerance_ : later_tolerance_; }
    /// The same at date 0 for a call that expires before maturity, which the grid serves as it does
    /// a later date.
    double early_tolerance() const { return std::max(tolerance_, early_tolerance_); }
    /// The calls on the spot that count as much as one digital.
    double digital_size() const { return digital_size_; }
    /// The part of the diagnostics that no payoff changes.
    const Diagnostics& diagnostics() const { return diagnostics_; }

    /// Added to the log price at a date, this gives the coordinate that moves by the model's return
    /// and ends as the final log price.
    double carry(int date) const { return carry_[date]; }
    /// The forward price over the exponential of that coordinate.
    double forward(int date) const { return forward_[date]; }
    double carried_spot() const { return timeline().spot[0] * std::exp(carry_[0]); }
    /// From the money of maturity to that of a date.
    double discount(int date) const { return cash_needed(timeline(), date, timeline().steps); }
    /// The line at maturity that is worth as much as this one paid at `date`, both in that
    /// coordinate and in the money of maturity.
    Line deferred(const Line& line, int date) const {
        return {line.constant, line.slope / forward_[date]};
    }
    /// The date that lies as far before maturity as `date` does before `expiry`. errors() describes
    /// a payoff at maturity, and by this any other.
    int like_date(int date, int expiry) const { return timeline().steps - (expiry - date); }

  private:
    struct SharedResponse {
        std::mutex mutex;
        std::weak_ptr<const Response> held;
        bool refused = false;
    };

    void refine(double jump);
    void bound_tails(const WeightedChain& bounding);

    std::shared_ptr<const Problem> problem_;
    double tolerance_, later_tolerance_, early_tolerance_, digital_size_;
    std::shared_ptr<const ChainFamily> chains_;
    int level_ = 0;
    std::shared_ptr<const WeightedChain> weighted_, coarser_;
    std::optional<ErrorEstimates> errors_;
    std::optional<TailBound> rise_, fall_;
    Margins margins_{};
    std::shared_ptr<std::vector<SharedResponse>> responses_;  // by expiry
    std::vector<double> carry_, forward_;
    Diagnostics diagnostics_;
};

}  // namespace quadhedge::detail
