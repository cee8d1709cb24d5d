#include "bindings.hpp"
#include "market/surface_fit.hpp"

namespace quadhedge::bindings {
namespace {

/// Each expiry is its rows of strike, bid, ask and sign, and then the rest of ExpiryQuotes.
py::tuple fitted_smiles(const std::vector<std::tuple<Array, double, double, double>>& given) {
    std::vector<ExpiryQuotes> expiries;
    for (const auto& [rows, deviation, forward_doubt, time] : given) {
        expiries.push_back({{}, deviation, forward_doubt, time});
        for (py::ssize_t i = 0; i < rows.shape(0); ++i)
            expiries.back().spreads.push_back(
                {rows.at(i, 0), rows.at(i, 1), rows.at(i, 2), rows.at(i, 3)});
    }
    SurfaceFit fit = [&] {
        const Unlocked unlocked;
        return fit_smiles(expiries);
    }();
    return py::make_tuple(std::move(fit.smiles), fit.stale, fit.forwards, fit.outliers);
}

Array smile_points(const Smiles& smiles, const Array& strikes, const Array& clocks) {
    if (strikes.size() != clocks.size()) throw std::invalid_argument("a clock for each strike");
    Array out({py::ssize_t{4}, strikes.size()});
    double* values = out.mutable_data();
    const Unlocked unlocked;
    smiles.evaluate(strikes.size(), strikes.data(), clocks.data(), values);
    return out;
}

using SavedSmile = std::tuple<double, double, std::vector<double>, double>;

std::vector<SavedSmile> saved_smiles(const Smiles& all) {
    std::vector<SavedSmile> saved;
    for (const Smile& smile : all.smiles())
        saved.emplace_back(smile.atoms().first, smile.atoms().spacing, smile.weights(),
                           smile.width());
    return saved;
}

Smiles restored_smiles(const std::vector<SavedSmile>& saved) {
    std::vector<Smile> smiles;
    for (const auto& [first, spacing, weights, width] : saved)
        smiles.emplace_back(Atoms(first, spacing, static_cast<int>(weights.size())), weights,
                            width);
    return Smiles(std::move(smiles));
}

const Part smiles_part([](py::module_& module) {
    py::class_<Smiles>(module, "Smiles")
        .def_property_readonly("variances", &Smiles::variances)
        .def("evaluate", &smile_points)
        .def(py::pickle(&saved_smiles, &restored_smiles));
    module.def("fit_smiles", &fitted_smiles);
});

}  // namespace
}  // namespace quadhedge::bindings
