// Working space for evaluating a payoff.
#pragma once

#include <cstddef>
#include <vector>

namespace quadhedge::detail {

/// A number per point. One point takes no heap memory, since a single query must allocate nothing.
class Scratch {
  public:
    explicit Scratch(std::size_t count) : many_(count > 1 ? count : 0) {}
    double* data() { return many_.empty() ? &one_ : many_.data(); }

  private:
    double one_ = 0;
    std::vector<double> many_;
};

}  // namespace quadhedge::detail
