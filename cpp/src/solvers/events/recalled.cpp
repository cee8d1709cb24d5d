#include "solvers/events/recalled.hpp"

#include <cmath>

namespace quadhedge::detail {

Recalled::Recalled(const Contract& contract, int date, std::size_t count, Memories memories)
    : contract_(contract), date_(date), count_(count), memories_(memories) {
    bool flagged = true;
    for (std::size_t i = 0; i < count; ++i) {
        const double memory = memories[i];
        flags_[i] = memory > 0;
        flagged &= memory * memory == memory;
    }
    flagged_ = flagged;
}

void Recalled::add_lines(double factor, const double* spot, double* value, double* stake) const {
    Line lines[2];
    if (flagged_) {
        lines[0] = contract_.line(date_, 0), lines[1] = contract_.line(date_, 1);
        const auto nothing = [](const Line& line) { return line.constant == 0 && line.slope == 0; };
        if (nothing(lines[0]) && nothing(lines[1])) return;
    }
    for (std::size_t i = 0; i < count_; ++i) {
        const Line line = flagged_ ? lines[flags_[i]] : contract_.line(date_, memories_[i]);
        value[i] += factor * line(spot[i]);
        stake[i] += factor * line.slope * spot[i];
    }
}

Recalled::Chosen Recalled::choose(int index, const double* spot) const {
    Chosen chosen;
    Reading readings[2];
    for (int flag = 0; flagged_ && flag < 2; ++flag)
        readings[flag] = contract_.reading(index, date_, flag);
    std::size_t count = 0;
    for (std::size_t i = 0; i < count_; ++i) {
        const Reading reading =
            flagged_ ? readings[flags_[i]] : contract_.reading(index, date_, memories_[i]);
        chosen.point[count] = static_cast<int>(i), chosen.weight[count] = reading.weight;
        chosen.level[count] = spot[i] / reading.scale;
        count += std::abs(reading.weight) > 0;
    }
    chosen.count = count;
    chosen.curve =
        count > 0 ? contract_.reading(index, date_, memories_[chosen.point[0]]).curve : 0;
    return chosen;
}

}  // namespace quadhedge::detail
