#include "optimisation/selection.hpp"

#include <mutex>

#include "bindings.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::bindings {
namespace {

/// An exhaustive search of about 10 ms.
constexpr double kQuickEffort = 3e6;

Column sized_column(const char* name, const Array& values, py::ssize_t count) {
    if (values.ndim() != 1 || values.size() != count)
        fail(name, " has ", entries(values.size()), ": give one for each of the ", count,
             " candidates");
    return Eigen::Map<const Column>(values.data(), count);
}

Column cost_column(const char* name, const Array& values, py::ssize_t count) {
    Column costs = sized_column(name, values, count);
    for (const double cost : costs)
        if (!(cost >= 0)) fail(name, " has ", cost, ": give costs of zero or above");
    return costs;
}

Covariances checked_covariances(const Array& matrix, const Given& diagonal, const Array& cross,
                                double variance) {
    if (matrix.ndim() != 2 || (!diagonal && matrix.shape(0) != matrix.shape(1)))
        fail("matrix has the wrong shape: give a covariance, or a row of factors per candidate");
    const MatrixView view(matrix.data(), matrix.shape(0), matrix.shape(1));
    Column crosses = sized_column("cross", cross, view.rows());
    require_non_negative("variance", variance);
    Covariances covariances =
        diagonal ? factored_covariances(view, cost_column("diagonal", *diagonal, view.rows()),
                                        std::move(crosses), variance)
                 : whole_covariances(view, std::move(crosses), variance);
    if (!covariances.variances.allFinite() || !covariances.cross.allFinite())
        fail("the covariance is not finite: leave out the candidates that have no value");
    return covariances;
}

class Selection {
  public:
    Selection(Array matrix, const Given& diagonal, const Array& cross, double variance)
        : matrix_(std::move(matrix)),
          candidates_(checked_covariances(matrix_, diagonal, cross, variance)) {}

    template <bool ByCount>
    Array choose(double aversion, const Array& buy, const Array& sell, const Array& fee,
                 std::vector<int> free, std::optional<int> most) {
        const int count = candidates_.count();
        if (most) require_non_negative("most", *most);
        for (const int index : free)
            if (index < 0 || index >= count)
                fail("free has ", index, ": give indices from 0 to ", count - 1);
        const Objective objective{
            require_positive("aversion", aversion),
            {cost_column("buy", buy, count), cost_column("sell", sell, count)},
            cost_column("fee", fee, count),
            std::move(free),
            most,
            kQuickEffort};
        std::vector<Column> rows;
        {
            const Unlocked unlocked;
            const std::lock_guard<std::mutex> lock(mutex_);
            rows = ByCount ? quantities_by_count(candidates_, objective)
                           : std::vector<Column>{best_quantities(candidates_, objective)};
        }
        if (!ByCount) return to_array(rows[0].data(), {count});
        Array table({static_cast<py::ssize_t>(rows.size()), py::ssize_t{count}});
        for (std::size_t m = 0; m < rows.size(); ++m)
            std::copy_n(rows[m].data(), count, table.mutable_data() + m * count);
        return table;
    }

  private:
    Array matrix_;  // which the candidates read
    Candidates candidates_;
    std::mutex mutex_;
};

const Part selection_part([](py::module_& module) {
    py::class_<Selection>(module, "Selection")
        .def(py::init<Array, const Given&, const Array&, double>())
        .def("best", &Selection::choose<false>)
        .def("by_count", &Selection::choose<true>);
});

}  // namespace
}  // namespace quadhedge::bindings
