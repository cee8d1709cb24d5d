#include "market/quadratic_programme.hpp"

#include "market/daqp.hpp"

namespace quadhedge::detail {

std::optional<Column> minimise_quadratic(Matrix hessian, Column gradient, Matrix rows, Column least,
                                         int equalities) {
    using namespace daqp;
    Column most = Column::Constant(least.size(), 1e30);
    std::vector<int> kinds(least.size());
    for (int i = 0; i < equalities; ++i) {
        most[i] = least[i];
        kinds[i] = DAQP_ACTIVE | DAQP_IMMUTABLE;
    }
    DAQPProblem problem{};
    problem.n = static_cast<int>(gradient.size());
    problem.m = static_cast<int>(least.size());
    problem.H = hessian.data();
    problem.f = gradient.data();
    problem.A = rows.data();
    problem.bupper = most.data();
    problem.blower = least.data();
    problem.sense = kinds.data();

    DAQPSettings settings;
    daqp_default_settings(&settings);
    settings.iter_limit = 20 * problem.n;

    Column x(problem.n), multipliers(problem.m);
    DAQPResult result{};
    result.x = x.data();
    result.lam = multipliers.data();
    daqp_quadprog(&result, &problem, &settings);
    if (result.exitflag <= 0 || !x.allFinite()) return std::nullopt;
    return x;
}

}  // namespace quadhedge::detail
