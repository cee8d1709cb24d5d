// A fitted value as a vector of coefficients.
#pragma once

#include "solvers/regression/fitted_value.hpp"

namespace quadhedge::detail::regression {

/// The order of a fitted value's coefficients: the constant, the linear part, then each spline.
struct Columns {
    explicit Columns(const FittedValue& fitted_value) : first_spline(1 + fitted_value.assets()) {
        count = first_spline;
        for (const Term& term : fitted_value.terms) {
            bases.emplace_back(term.knots);
            count += bases.back().size();
        }
    }

    std::vector<double> pack_value(const FittedValue& fitted_value) const {
        std::vector<double> result(1 + fitted_value.linear.size(), fitted_value.constant);
        std::copy(fitted_value.linear.begin(), fitted_value.linear.end(), result.begin() + 1);
        for (const Term& term : fitted_value.terms)
            result.insert(result.end(), term.value.heights.begin(), term.value.heights.end());
        return result;
    }

    void unpack(const std::vector<double>& solution, std::vector<double>& linear,
                std::vector<Term>& terms, Curve Term::* curve) const {
        std::copy_n(solution.begin() + 1, linear.size(), linear.begin());
        const double* next = solution.data() + first_spline;
        for (std::size_t t = 0; t < terms.size(); ++t) {
            terms[t].*curve = bases[t].through(next);
            next += bases[t].size();
        }
    }

    int first_spline, count;
    std::vector<SplineBasis> bases;
};

}  // namespace quadhedge::detail::regression
