// The series of one payment at every earlier date, interpolated from the chain's response.
#pragma once

#include "solvers/convolution/response.hpp"
#include "solvers/convolution/spectra.hpp"

namespace quadhedge::detail {

class ResampledSeries final : public SeriesByDate {
  public:
    /// `expansion` has no taper, and its only payment is at the response's date.
    ResampledSeries(std::shared_ptr<const Response> response, Expansion expansion);

    std::size_t blocks(int date, int state) const override;
    const Terms* terms(int date, int state, std::vector<Terms>& buffer) const override;
    std::pair<double, double> sum(int date, double turns, int first, int width,
                                  const double* weights, double taper = 0) const override;

    /// As terms(), but only those of a are written.
    const Terms* slopes(int date, int state, std::vector<Terms>& buffer) const;
    /// For this payment. A short window has a large first term, which magnifies them.
    Misses misses() const;

  private:
    const Terms* interpolate(int date, int state, decltype(SeriesKernels::interpolate) kernel,
                             std::vector<Terms>& buffer) const;
    const std::vector<Lanes>& payment() const { return expansion_.paid.back(); }

    /// The blocks [first, end) have terms in one interval.
    struct Span {
        std::size_t first, end;
        std::size_t weights;  ///< where theirs start
        double size;          ///< of the payment's terms in it, added up
    };

    std::shared_ptr<const Response> response_;
    Expansion expansion_;
    std::vector<Span> spans_;  // by interval, as far as the payment goes
    LargeArray<PointWeights> weights_;
};

}  // namespace quadhedge::detail
