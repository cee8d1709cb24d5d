#include <pybind11/complex.h>

#include "bindings.hpp"
#include "models/cumulants.hpp"

namespace quadhedge::bindings {
namespace {

Horizons horizons(const Array& frequencies, const Array& years) {
    return {static_cast<std::size_t>(frequencies.size()), frequencies.data(), years.data()};
}

const Part calibration_part([](py::module_& module) {
    module.def("walk_cumulants", [](const Model& walk, const Array& frequencies,
                                    const Array& years) {
        py::array_t<Complex> values(frequencies.size());
        walk_cumulants(*Access::open(walk), horizons(frequencies, years), values.mutable_data());
        return values;
    });
    module.def("bates_cumulants", [](const std::vector<BatesParameters>& models,
                                     const Array& frequencies, const Array& years) {
        py::array_t<Complex> values({static_cast<py::ssize_t>(models.size()), frequencies.size()});
        bates_cumulants(models, horizons(frequencies, years), values.mutable_data());
        return values;
    });
});

}  // namespace
}  // namespace quadhedge::bindings
