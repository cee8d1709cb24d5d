// What a contract's memory makes of each point of a chunk: a line, and the curves to read.
#pragma once

#include "kernels/positions.hpp"
#include "payoffs/contract.hpp"

namespace quadhedge::detail {

/// One contract's number in the memory of each point of a chunk.
struct Memories {
    const double* first;
    std::size_t stride;

    double operator[](std::size_t point) const { return first[point * stride]; }
};

/// Where every memory is 0 or 1, it asks the contract about those two alone. It allocates nothing.
class Recalled {
  public:
    /// The points whose reading has a weight.
    struct Chosen {
        std::size_t count;
        int curve;
        int point[kPositionChunk];
        double weight[kPositionChunk];
        double level[kPositionChunk];  ///< the price over the scale
    };

    Recalled(const Contract& contract, int date, std::size_t count, Memories memories);

    /// Adds `factor` times each point's line to `value`, and the money in its shares to `stake`.
    void add_lines(double factor, const double* spot, double* value, double* stake) const;
    Chosen choose(int index, const double* spot) const;

  private:
    const Contract& contract_;
    int date_;
    std::size_t count_;
    Memories memories_;
    bool flagged_ = true;
    unsigned char flags_[kPositionChunk];
};

}  // namespace quadhedge::detail
