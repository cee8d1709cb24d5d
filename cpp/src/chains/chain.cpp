#include "chains/chain.hpp"

namespace quadhedge::detail {

Band MarkovChain::band(double frequency) const {
    int alive = size();
    while (alive > 0 && limit_[alive - 1] < frequency) --alive;
    return {size(), alive, first_.data(), offset_.data(), mixing_};
}

double MarkovChain::seconds(double frequency) const {
    return seconds_ * band(frequency).alive / size();
}

void MarkovChain::add_row(int first, int count, double limit) {
    first_.push_back(first);
    offset_.push_back(offset_.back() + count);
    limit_.push_back(limit);
    core_ = {0, size()};
}

Transform MarkovChain::along(double, double, std::size_t) const {
    return [this](const Lanes& z, Entry* out) { transform(z, out); };
}

}  // namespace quadhedge::detail
