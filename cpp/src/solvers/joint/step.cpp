#include "solvers/joint/step.hpp"

namespace quadhedge::detail::joint {

static_assert(max_regimes <= kMostModeRegimes);

void regress(const Domain& domain, int step, int regime, std::size_t count, double* const* runs) {
    Point carry = Point::Zero();
    for (int a = 0; a < domain.assets; ++a)
        carry[a] = std::exp(domain.timeline().moves * domain.timeline().shift(step, a));
    (domain.assets == 2 ? detail::regress<2>
                        : detail::regress<3>)(domain.weights.at(step, regime), carry.data(),
                                              Point{-1, -1, -1}.data(), count, runs);
}

Step::Step(const Domain& domain, int step, int power, std::size_t longest)
    : domain_(domain),
      longest_(longest),
      regressions_(domain.regimes * kBoxFields * kBoxFields),
      factors_(longest * domain.regimes) {
    for (int r = 0; r < domain.regimes; ++r) {
        double* matrix = &regressions_[r * kBoxFields * kBoxFields];
        // The regression is linear, so each row is its answer to one factor alone.
        for (int factor = 0; factor <= (power == 1 ? domain.assets : 0); ++factor) {
            double* row = matrix + factor * kBoxFields;
            row[factor] = 1;
            double* const runs[] = {row, row + 1, row + 2, row + 3};
            if (power == 1) regress(domain, step, r, 1, runs);
        }
        runs_.push_back({power == 1 ? domain.weights.next_gamma(step, r) : 1, nullptr, factors()[r],
                         matrix, nullptr});
    }
}

void Step::back(std::size_t count, Runs<const Complex> values, Runs<ModeCell> fields,
                Runs<Complex> earlier) {
    for (int r = 0; r < domain_.regimes; ++r)
        runs_[r].values = reinterpret_cast<const double*>(values[r]), runs_[r].fields = fields[r];
    mode_kernels().step(count, domain_.regimes, domain_.timeline().moves,
                        domain_.model.transition().data(), runs_.data());
    for (int r = 0; r < domain_.regimes; ++r)
        for (std::size_t i = 0; i < count; ++i) earlier[r][i] = field_of(fields[r][i], 0);
}

}  // namespace quadhedge::detail::joint
