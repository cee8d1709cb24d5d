// Random numbers that belong to a path and a move, never to a thread.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/normals.hpp"

namespace quadhedge::detail {

std::array<std::uint32_t, 4> philox(std::array<std::uint32_t, 4> counter, std::uint64_t key);

/// As many variates as one path needs at one move. They are independent of Draws::normals.
class Stream {
  public:
    Stream(std::uint64_t seed, std::uint64_t path, std::uint32_t move, std::uint32_t purpose);

    double uniform();  ///< strictly between 0 and 1
    double normal();
    double gamma(double shape);  ///< of scale 1
    double inverse_gaussian(double mean, double shape);
    double poisson(double mean);
    /// An index drawn by its cumulative probabilities, of which the last is taken as 1.
    std::size_t pick(const double* cumulative, std::size_t count);

  private:
    std::uint64_t seed_;
    std::array<std::uint32_t, 4> counter_;
    double spare_ = -1;
};

/// The random numbers of consecutive paths at one move.
struct Draws {
    enum Purpose : std::uint32_t { kReturn = 1, kRegime, kStart, kEarnings };

    std::uint64_t seed;
    std::uint64_t first_path;  ///< a multiple of kPathGroup
    std::size_t count;
    std::uint32_t move;

    /// `count` rounded up to whole groups.
    std::size_t padded() const { return (count + kPathGroup - 1) / kPathGroup * kPathGroup; }
    /// Fills `out` with `per_path` runs of padded() standard normal variates.
    void normals(int per_path, std::vector<double>& out) const;
    /// The `count` variates of the first run, scaled.
    void normals(double mean, double deviation, double* out) const;
    Stream stream(std::size_t i, Purpose purpose) const {
        return {seed, first_path + i, move, purpose};
    }
};

}  // namespace quadhedge::detail
