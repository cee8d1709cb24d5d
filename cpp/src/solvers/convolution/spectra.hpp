// The backward pass: the series of γ C and of a, at every state of a run of dates. It stops at each
// payment c, which adds γ c to γ C.
#pragma once

#include "kernels/series.hpp"
#include "numerics/large_array.hpp"
#include "solvers/convolution/dated_payoffs.hpp"

namespace quadhedge::detail {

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

    /// By state: where its row of the transform ends. They never grow from one state to the next.
    std::vector<std::size_t> limits;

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

/// sum += factor × terms
inline void add_scaled(double factor, const Lanes& terms, Lanes& sum) {
    for (int lane = 0; lane < kLanes; ++lane) {
        sum.re[lane] += factor * terms.re[lane];
        sum.im[lane] += factor * terms.im[lane];
    }
}

std::vector<Lanes> to_lanes(const std::vector<Complex>& series);
/// The series with its second half faded out.
std::vector<Lanes> tapered(std::vector<Lanes> series);

/// A date's terms are those of what is left after its own payment.
class Spectra {
  public:
    /// The dates [first, last). The recursion starts from maturity unless it is given `progress`,
    /// which holds [block][state] the values at date `last`, and then receives those at `first`.
    Spectra(const Discretisation& grid, const Expansion& expansion, int first, int last,
            std::vector<Lanes>* progress = nullptr);

    const Terms* terms(int date, int state) const { return rows_[index(date, state)]; }
    std::size_t blocks(int date, int state) const {
        return rows_[index(date, state) + 1] - terms(date, state);
    }
    /// The two series at `turns` of the period, interpolated in the state. Allocates nothing.
    std::pair<double, double> sum(int date, double turns, int first, int width,
                                  const double* weights, double taper = 0) const;

  private:
    std::size_t index(int date, int state) const {
        return static_cast<std::size_t>(date - first_) * states_ + state;
    }

    int first_, states_;
    LargeArray<Terms> terms_;
    std::vector<Terms*> rows_;
};

}  // namespace quadhedge::detail
