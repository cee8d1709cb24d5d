// One move of a GARCH type from each of many states, as a quadrature over the innovation.
// The model's functions may be a user's own, so each is called on all the states at once.
#pragma once

#include "models/garch.hpp"

namespace quadhedge::detail {

struct GarchMove {
    std::vector<double> e, probability;
    std::vector<double> y;
    std::vector<double> next;  ///< the state, before any cap

    double deviation() const;
    /// The largest slope of the return in the innovation.
    double steepness() const;
};

/// By a rule of a few dozen positive weights.
std::vector<GarchMove> rough_moves(const VarianceRecursion& model,
                                   const std::vector<double>& states);

/// By rules that resolve a wave of frequencies[i] radians per unit of innovation, with a break at
/// each kink of the model's functions and where the next state reaches `top`.
std::vector<GarchMove> fine_moves(const VarianceRecursion& model, const std::vector<double>& states,
                                  const std::vector<double>& frequencies, double top);

/// The frequency from which the innovation's transform stays below `level`, or `most`.
double fading_frequency(const Innovations& innovations, double level, double most);

}  // namespace quadhedge::detail
