#include "kernels/revaluation.hpp"

#include "bindings.hpp"
#include "numerics/checks.hpp"

namespace quadhedge::bindings {
namespace {

/// `by_scenario` has the seven arrays of SmileScenarios as rows, and `bounds` its first, last, left
/// wing and right wing. A row of `options` has a RevaluedOption's six numbers, with a reach of 0
/// for a European.
Array revalue(const Array& by_scenario, const Array& shape, const std::array<double, 4>& bounds,
              double discount, const Array& weights, const Array& options, const Array& premiums) {
    const py::ssize_t count = by_scenario.size() / 7, rows = options.size() / 6;
    const py::ssize_t nodes = count > 0 ? weights.size() / count : 0;
    if (nodes == 0 || count % kLanes != 0 || shape.size() < 2 ||
        premiums.size() != rows * 3 * nodes)
        fail("the scenarios, the options and their premiums differ in size");
    const auto row = [&](int k) { return by_scenario.data() + k * count; };
    const SmileScenarios scenarios{static_cast<std::size_t>(count),
                                   row(0),
                                   row(1),
                                   row(2),
                                   row(3),
                                   row(4),
                                   row(5),
                                   row(6),
                                   shape.data(),
                                   static_cast<int>(shape.size()),
                                   bounds[0],
                                   bounds[1],
                                   bounds[2],
                                   bounds[3],
                                   discount,
                                   weights.data(),
                                   static_cast<int>(nodes)};
    Array profits({rows, count});
    double* out = profits.mutable_data();
    {
        const Unlocked unlocked;
        parallel_for(rows, 5e-9 * static_cast<double>(rows * count), [&](std::size_t i) {
            const double* terms = options.data() + 6 * i;
            const double* own = terms[5] > 0 ? premiums.data() + i * 3 * nodes : nullptr;
            const RevaluedOption option{terms[0], terms[1], terms[2], terms[3],
                                        own,      terms[4], terms[5]};
            revaluation_kernels().profits(scenarios, option, out + i * count);
        });
    }
    return profits;
}

const Part revaluation_part([](py::module_& module) { module.def("revalue", &revalue); });

}  // namespace
}  // namespace quadhedge::bindings
