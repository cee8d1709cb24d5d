// The innovations of a GARCH type, with mean 0 and variance 1.
#pragma once

#include <functional>

#include "models/law.hpp"

namespace quadhedge::detail {

class Innovations {
  public:
    explicit Innovations(const GarchOptions& options);

    bool gaussian() const { return !student_ && !discrete(); }
    bool discrete() const { return !residuals_.empty(); }
    /// The range outside which nothing, or for a Gaussian less than 1e-14, falls.
    std::pair<double, double> range() const;
    /// `e` brought within the cut of Student innovations.
    double clip(double e) const { return std::max(-cut_, std::min(e, cut_)); }
    /// Student's is continued beyond the cut, and residuals have the Gaussian one.
    double log_density(double e) const;

    /// Nodes in ascending order, with probabilities, that integrate exp(i frequency e) times a
    /// function that is smooth between zero and the `breaks`.
    Quadrature rule(double frequency, std::vector<double> breaks = {}) const;
    /// E[f(e)] for an f that is smooth on each side of zero.
    double expect(const std::function<double(double)>& f) const;

    /// One innovation per path, at the front of `out`.
    void sample(const Draws& draws, std::vector<double>& out) const;

  private:
    void standardise_student();
    void standardise_residuals();

    std::optional<StudentT> student_;
    double scale_ = 1;  // of a Student variate, to variance 1
    double cut_ = kInfinity;
    double log_constant_ = -kLogTwoPi / 2;
    std::vector<double> residuals_;
};

}  // namespace quadhedge::detail
