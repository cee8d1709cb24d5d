// Paths drawn from a model.
#pragma once

#include <cstdint>

#include "quadhedge/models.hpp"

namespace quadhedge {

/// A model with a period has a date per period, and any other model one per step.
struct Paths {
    std::size_t paths = 0;
    std::size_t dates = 0;
    std::size_t assets = 0;
    /// 0 for a random walk, the number of regimes for a hidden model, and otherwise 1.
    std::size_t state_size = 0;
    std::uint64_t seed = 0;      ///< the one that draws these paths again
    std::vector<double> prices;  ///< [path][date][asset]
    /// [path][date][state]: the regime's index, the filtered probabilities or the variance.
    std::vector<double> states;

    double price(std::size_t path, std::size_t date, std::size_t asset = 0) const {
        return prices[(path * dates + date) * assets + asset];
    }
    double state(std::size_t path, std::size_t date, std::size_t entry = 0) const {
        return states[(path * dates + date) * state_size + entry];
    }
};

/// A path depends on the seed and on its own index only: not on `paths`, nor on the threads.
/// The setup's `capital` and `tradable` play no part.
Paths simulate(const Model& model, const Setup& setup, std::size_t paths,
               std::optional<std::uint64_t> seed = {});

}  // namespace quadhedge
