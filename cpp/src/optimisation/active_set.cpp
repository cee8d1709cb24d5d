#include "optimisation/active_set.hpp"

#include "numerics/special.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {

ActiveSet::ActiveSet(Candidates& candidates, const UnitCosts& costs)
    : candidates_(candidates), costs_(costs) {
    const Column moves = candidates.scales().cwiseSign();
    levels_.push_back({{}, candidates.cross(), moves + moves.cwiseProduct(candidates.ridges())});
}

void ActiveSet::push(Pick pick, int from) {
    const std::size_t t = size();
    const int c = pick.index, count = candidates_.count(), rest = count - from;
    if (levels_.size() == t + 1) {
        levels_[t].factor.resize(count);
        levels_.push_back({{}, Column(count), Column(count)});
    }
    Level &now = levels_[t], &next = levels_[t + 1];
    const double pivot = std::sqrt(now.variances[c]), y = (now.slopes[c] - pick.price) / pivot;
    next.gain = now.gain + y * y;
    picks_.push_back(pick);
    whole_ = std::min(whole_, t) + (whole_ >= t && from == 0);
    if (rest == 0) return;
    auto factor = now.factor.tail(rest);
    factor = candidates_.row(c).tail(rest);
    for (std::size_t s = 0; s < t; ++s)
        factor -= levels_[s].factor[c] * levels_[s].factor.tail(rest);
    factor *= 1 / pivot;
    next.slopes.tail(rest) = now.slopes.tail(rest) - y * factor;
    next.variances.tail(rest) = now.variances.tail(rest) - factor.cwiseAbs2();
    if (c >= from) next.variances[c] = 0;
}

void ActiveSet::take(const std::vector<Pick>& picks) {
    std::size_t same = 0;
    while (same < std::min({whole_, size(), picks.size()}) &&
           picks_[same].index == picks[same].index && picks_[same].price == picks[same].price &&
           picks_[same].sign == picks[same].sign)
        ++same;
    picks_.resize(same);
    for (std::size_t t = same; t < picks.size(); ++t)
        if (is_new(picks[t].index)) push(picks[t]);
}

Choice ActiveSet::solved() const {
    Choice choice{picks_, std::vector<double>(size()), gain()};
    for (std::size_t t = size(); t-- > 0;) {
        const Level& level = levels_[t];
        const double pivot = std::sqrt(level.variances[picks_[t].index]);
        double sum = (level.slopes[picks_[t].index] - picks_[t].price) / pivot;
        for (std::size_t s = t + 1; s < size(); ++s)
            sum -= level.factor[picks_[s].index] * choice.quantities[s];
        choice.quantities[t] = sum / pivot;
    }
    return choice;
}

std::vector<double> ActiveSet::losses() const {
    std::vector<double> losses = solved().quantities, column(size());
    for (std::size_t t = 0; t < size(); ++t) {
        double inverse = 0;  // entry t of the diagonal of (L Lᵀ)⁻¹, from column t of L⁻¹
        for (std::size_t s = t; s < size(); ++s) {
            const int c = picks_[s].index;
            double sum = s == t;
            for (std::size_t r = t; r < s; ++r) sum -= levels_[r].factor[c] * column[r];
            inverse += square(column[s] = sum / std::sqrt(levels_[s].variances[c]));
        }
        losses[t] = square(losses[t]) / inverse;
    }
    return losses;
}

double ActiveSet::resolution(const Choice& choice) const {
    double sum = kTie;
    for (std::size_t t = 0; t < choice.picks.size(); ++t)
        sum += candidates_.ridges()[choice.picks[t].index] * square(choice.quantities[t]);
    return sum;
}

Choice ActiveSet::lasso(std::size_t largest, const Column* fees) {
    const int count = candidates_.count();
    Choice now;
    take({});
    for (int round = 0; round < 4 * count && size() <= largest; ++round) {
        poll();
        int next = -1;
        double most = resolution(now);
        for (int c = 0; c < count; ++c) {
            const double fee = fees ? (*fees)[c] : 0;
            if (is_new(c) && square(excess(c)) > (most + fee) * variances()[c])
                most = square(excess(c)) / variances()[c] - fee + kTie, next = c;
        }
        if (next < 0) break;
        push(on_best_side(next));
        now.quantities.push_back(0);
        // Go towards the new optimum, and drop any candidate whose quantity passes zero.
        for (;;) {
            const Choice aim = solved();
            std::size_t dropped = size();
            double share = kInfinity;
            for (std::size_t t = 0; t < size(); ++t) {
                const double until = now.quantities[t] / (now.quantities[t] - aim.quantities[t]);
                if (contradicts(aim, t) && until < share) share = until, dropped = t;
            }
            if (dropped == size()) {
                now = aim;
                break;
            }
            for (std::size_t t = 0; t < size(); ++t)
                now.quantities[t] += share * (aim.quantities[t] - now.quantities[t]);
            now.quantities.erase(now.quantities.begin() + static_cast<std::ptrdiff_t>(dropped));
            picks_.resize(dropped);
            for (std::size_t t = dropped + 1; t < aim.picks.size(); ++t) push(aim.picks[t]);
        }
    }
    return now;
}

}  // namespace quadhedge::detail
