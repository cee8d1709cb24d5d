// The backward pass: the series of γ C and of a, at every state of a run of dates. It stops at each
// payment c, which adds γ c to γ C.
#pragma once

#include "kernels/series.hpp"
#include "numerics/large_array.hpp"
#include "solvers/convolution/dated_payoffs.hpp"
#include "solvers/convolution/series_by_date.hpp"

namespace quadhedge::detail {

/// By date and state: the blocks past which a series counts as zero. They never grow from one state
/// to the next.
class StateLimits {
  public:
    StateLimits() = default;
    /// Where each row of the transform ends.
    StateLimits(const MarkovChain& chain, double spacing, int dates);
    /// Or sooner, at `length` times the frequency that leaves this `error` in the state's own
    /// series. A high variance damps a wave within a few steps, so this spares most of the work.
    StateLimits(const Discretisation& grid, const DatedPayoffs& schedule, double spacing,
                double error, double length = 1);

    const std::vector<std::size_t>& at(int date) const { return limits_[of_date_[date]]; }
    /// How many states have this block.
    int states(int date, std::size_t block) const;

  private:
    std::vector<std::vector<std::size_t>> limits_;
    std::vector<int> of_date_;
};

/// Which terms each date keeps, and the payments' own.
struct Expansion {
    Expansion() = default;
    /// For the dates before the last payment.
    Expansion(const MarkovChain& chain, const FourierBasis& waves, int dates);

    int dates() const { return static_cast<int>(blocks.size()); }

    FourierBasis basis{};
    std::vector<std::size_t> blocks;  ///< by date
    /// By date: the blocks of all later payments that go on to date 0, whether or not it keeps
    /// them.
    std::vector<std::size_t> passing;
    std::vector<double> tapers;  ///< by date
    /// By date, the last included: the series of the payment, or nothing.
    std::vector<std::vector<Lanes>> paid;

    StateLimits limits;
    /// As in for_blocks().
    double rounded_from = kInfinity;
    /// Whether the dates after 0 keep their terms in single precision.
    bool compact = false;

    double bytes(int date) const;
    /// The most blocks that any date in [first, last) keeps or passes on.
    std::size_t most_blocks(int first, int last) const;
};

inline std::size_t blocks_for(double terms) {
    return static_cast<std::size_t>(std::ceil(std::min(terms, 1e12) / kLanes));
}

/// Of `count` blocks, those that are left once the last ones, whose sizes add up to `room`, go.
template <class Size>
std::size_t trimmed(std::size_t count, Size size, double room) {
    while (count > 0 && (room -= size(count - 1)) > 0) --count;
    return count;
}

/// A power of two near the largest first term of these series. The recursion flushes tiny numbers
/// to zero, and single precision has a short range, so it runs on payments divided by this.
double unit_of(const std::vector<std::vector<Lanes>>& payments);

std::vector<Lanes> to_lanes(const std::vector<Complex>& series);
/// The series with its second half faded out.
std::vector<Lanes> tapered(std::vector<Lanes> series);

class Spectra final : public SeriesByDate {
  public:
    /// The dates [first, last). The recursion starts from maturity unless it is given `progress`,
    /// which holds [block][state] the values at date `last`, and then receives those at `first`.
    Spectra(const Discretisation& grid, const Expansion& expansion, int first, int last,
            std::vector<Lanes>* progress = nullptr);

    /// Not for a date that is compact.
    const Terms* terms(int date, int state) const {
        return reinterpret_cast<const Terms*>(rows_[index(date, state)]);
    }
    const Terms* terms(int date, int state, std::vector<Terms>& buffer) const override;
    /// The memory of those terms, as twice as many blocks, for a caller who has done with them.
    Lanes* reuse(int date, int state) {
        return reinterpret_cast<Lanes*>(rows_[index(date, state)]);
    }
    std::size_t blocks(int date, int state) const override {
        const std::size_t at = index(date, state);
        return (rows_[at + 1] - rows_[at]) / (compact(date) ? sizeof(CompactTerms) : sizeof(Terms));
    }
    std::pair<double, double> sum(int date, double turns, int first, int width,
                                  const double* weights, double taper = 0) const override;

  private:
    std::size_t index(int date, int state) const {
        return static_cast<std::size_t>(date - first_) * states_ + state;
    }

    bool compact(int date) const { return compact_ && date > 0; }
    const CompactTerms* compact_terms(int date, int state) const {
        return reinterpret_cast<const CompactTerms*>(rows_[index(date, state)]);
    }

    int first_, states_;
    bool compact_;
    double unit_;  // of the recursion, and of compact terms
    LargeArray<unsigned char> memory_;
    std::vector<unsigned char*> rows_;
};

}  // namespace quadhedge::detail
