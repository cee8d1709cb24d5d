// A free candidate is in every subset, at a price between its two costs. Any such price understates
// what it costs, so the gain is a bound, and only a subset whose bound beats the best is solved
// exactly.
#include "optimisation/selection.hpp"

#include "numerics/special.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// Members are exchanged two at a time in subsets up to this size.
constexpr std::size_t kLargestForPairs = 10;
constexpr int kMostSweeps = 10;
/// Trying a subset takes as long as this many multiplications.
constexpr double kWorkOfSubset = 10;
/// An exchange tries every pair if that takes at most this share of the effort.
constexpr double kShareOfExchange = 0.01;
/// Otherwise one of the pair comes from the lasso, stopped at this many beyond twice the limit.
constexpr std::size_t kSpareLeaders = 16;

class Search {
  public:
    Search(Candidates& candidates, const Objective& objective)
        : candidates_(candidates),
          objective_(objective),
          count_(candidates.count()),
          most_(std::min(objective.most.value_or(count_), count_)),
          set_(candidates, costs_),
          is_free_(count_) {
        const double risk = candidates.target_deviation(), unit = objective.risk_aversion * risk;
        costs_ = objective.costs;
        fees_ = Column::Zero(count_);
        for (int c = 0; c < count_ && risk > 0; ++c) {
            if (candidates.scales()[c] == 0) continue;
            costs_.buy[c] *= candidates.scales()[c] / unit;
            costs_.sell[c] *= candidates.scales()[c] / unit;
            fees_[c] = 2 * objective.fees[c] / unit / risk;
            two_sided_ = two_sided_ || set_.has_cost(c);
        }
        for (const int c : objective.free) is_free_[c] = true;
    }

    /// The best choice of each size, or unless `each` perhaps only the last.
    std::vector<Choice> run(bool each) {
        const int exhaustive = exhaustive_size();
        if (most_ == count_ && exhaustive < most_ && !each) {
            Choice any = set_.lasso(count_, &fees_);
            any.gain -= fees_of(counted(any));
            return {any};
        }
        const std::size_t largest = 2 * most_ + objective_.free.size() + kSpareLeaders;
        const Choice all = set_.lasso(largest);
        leaders_ = counted(all);
        const bool settled = all.picks.size() <= largest && fees_of(leaders_) == 0;
        const int enough = settled ? static_cast<int>(leaders_.size()) : most_ + 1;
        if (enough <= most_ && !each) return {all};

        keep(solved_among(objective_.free));
        std::vector<Choice> choices{best_};
        for (int size = 1; size <= most_; ++size) {
            if (size >= enough) {
                choices.push_back(all);
                break;
            }
            const double before = best_.gain;
            thorough_ = size <= exhaustive;
            if (thorough_) {
                start_from({});
                search(0, size);
                choices.push_back(best_);
                continue;
            }
            // Each size starts from the best of the size before, so more never do worse.
            complete(counted(best_), 1);
            const bool last = size == most_ || best_.gain == before;
            if (last || counted(best_).size() <= kLargestForPairs) exchange(size);
            if (best_.gain == before && size > static_cast<int>(counted(best_).size()) + 1) break;
            choices.push_back(best_);
        }
        return choices;
    }

    /// Drops candidates, the least useful first, while that saves more in fees than it loses. The
    /// result's gain is after all fees.
    Choice pruned(Choice choice) {
        choice.gain -= fees_of(choice.picks) - fees_of(counted(choice));
        while (fees_of(choice.picks) > 0) {
            std::vector<int> members;
            for (const Pick pick : choice.picks) members.push_back(pick.index);
            Candidates few = candidates_.among(members);
            ActiveSet held(few, costs_);
            for (int t = 0; t < few.count(); ++t) held.push({t, choice.picks[t].price, 0});
            const std::vector<double> losses = held.losses();
            Eigen::Index worst = 0;
            if (!((fees_(members) - Column::Map(losses.data(), few.count())).maxCoeff(&worst) > 0))
                break;
            members.erase(members.begin() + worst);
            Choice fewer = solved_among(members);
            fewer.gain -= fees_of(fewer.picks) - fees_of(counted(fewer));
            if (fewer.gain <= choice.gain) break;
            choice = std::move(fewer);
        }
        return choice;
    }

    Column quantities(const Choice& choice) const {
        Column all = Column::Zero(count_);
        for (std::size_t t = 0; t < choice.picks.size(); ++t) {
            const int c = choice.picks[t].index;
            all[c] =
                choice.quantities[t] * candidates_.target_deviation() * candidates_.scales()[c];
        }
        return all;
    }

  private:
    std::vector<Pick> counted(const Choice& choice) const {
        std::vector<Pick> picks;
        for (const Pick pick : choice.picks)
            if (!is_free_[pick.index]) picks.push_back(pick);
        return picks;
    }

    double fees_of(const std::vector<Pick>& picks) const {
        double sum = 0;
        for (const Pick pick : picks) sum += fees_[pick.index];
        return sum;
    }

    /// The effort of reading every row.
    double all_rows() const { return square(count_) * candidates_.row_work() / kWorkOfSubset; }

    int exhaustive_size() const {
        const double sides = two_sided_ ? 2 : 1;
        int size = 1;
        for (double subsets = count_; size < most_; ++size)
            if ((subsets *= sides * (count_ - size) / (size + 1)) + all_rows() > objective_.effort)
                break;
        return size;
    }

    /// The exact best among a few, with the fees of those that count taken off its gain.
    Choice solved_among(const std::vector<int>& members) {
        Candidates few = candidates_.among(members);
        const UnitCosts costs{costs_.buy(members), costs_.sell(members)};
        Choice choice = ActiveSet(few, costs).lasso(members.size());
        for (Pick& pick : choice.picks) pick.index = members[pick.index];
        choice.gain -= fees_of(counted(choice));
        return choice;
    }

    void keep(Choice choice) {
        best_ = std::move(choice);
        bar_ = best_.gain + set_.resolution(best_);
    }

    /// Takes the free candidates, each at the price that makes its quantity in the best choice
    /// optimal, and then `kept`.
    void start_from(const std::vector<Pick>& kept) {
        std::vector<Pick> picks;
        for (const int c : objective_.free) {
            const auto held = std::find_if(best_.picks.begin(), best_.picks.end(),
                                           [&](Pick pick) { return pick.index == c; });
            double slope = candidates_.cross()[c];
            for (std::size_t t = 0; t < best_.picks.size() && held == best_.picks.end(); ++t)
                slope -= best_.quantities[t] * candidates_.row(c)[best_.picks[t].index];
            picks.push_back(held != best_.picks.end()
                                ? *held
                                : Pick{c, std::clamp(slope, -costs_.sell[c], costs_.buy[c]), 0});
        }
        picks.insert(picks.end(), kept.begin(), kept.end());
        set_.take(picks);
        paid_ = fees_of(kept);
    }

    /// Keeps those taken, with one more, if they beat the best.
    void consider(int c) {
        set_.push(set_.on_best_side(c), count_);
        Choice choice = set_.solved();
        set_.pop();
        bool exact = true, consistent = true;
        double understated = 0;
        for (std::size_t t = 0; t < choice.picks.size(); ++t) {
            if (!set_.contradicts(choice, t)) continue;
            const auto [index, price, sign] = choice.picks[t];
            const double quantity = choice.quantities[t];
            (is_free_[index] ? exact : consistent) = false;
            understated += 2 * (set_.on_side(index, quantity).price - price) * quantity;
        }
        choice.gain -= paid_ + fees_[c];
        if (exact) return consistent ? keep(std::move(choice)) : void();
        // Exchanges meet too many bounds to solve them all, so these quantities must win as they
        // are.
        if (!thorough_ && !(choice.gain - understated > bar_)) return;
        std::vector<int> members;
        for (const Pick pick : choice.picks) members.push_back(pick.index);
        if (choice = solved_among(members); choice.gain > bar_) keep(std::move(choice));
    }

    /// Tries every way to add one of the candidates from `from` on to those taken.
    void scan(int from) {
        const double *slopes = set_.slopes().data(), *variances = set_.variances().data();
        const double held = set_.gain() - paid_;
        for (int c = from; c < count_; ++c) {
            const double excess = std::max(slopes[c] - costs_.buy[c], -slopes[c] - costs_.sell[c]);
            if (excess * std::abs(excess) <= std::max(bar_ - held + fees_[c], 0.0) * variances[c] ||
                !set_.is_new(c) || is_free_[c])
                continue;
            consider(c);
        }
    }

    /// Runs `then` with a candidate taken, on each side that it may be traded on.
    template <class Then>
    void with_each_side(int c, int from, Then then) {
        for (const double sign : {1.0, -1.0}) {
            const Pick pick = set_.on_side(c, sign);
            if (!set_.is_new(c) || is_free_[c] || std::isinf(pick.price) ||
                (sign < 0 && !set_.has_cost(c)))
                continue;
            const double paid = paid_;
            set_.push(pick, from), paid_ += fees_[c];
            then();
            set_.pop(), paid_ = paid;
        }
    }

    /// Tries every way to add up to `more` of them.
    void search(int from, int more) {
        scan(from);
        for (int c = from; c + 1 < count_ && more > 1; ++c) {
            if (from == 0) poll();
            with_each_side(c, c + 1, [&] { search(c + 1, more - 1); });
        }
    }

    /// Adds one or two. One comes first, so that two must be better to replace it.
    void complete(const std::vector<Pick>& kept, int more) {
        start_from(kept);
        if (more < 2 || square(count_) + all_rows() <= kShareOfExchange * objective_.effort)
            return search(0, more);
        scan(0);
        for (const Pick leader : leaders_) with_each_side(leader.index, 0, [&] { scan(0); });
    }

    void exchange(int most) {
        for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
            const double before = best_.gain;
            const std::size_t size = counted(best_).size();
            for (std::size_t i = 0; i < size; ++i) {
                poll();
                for (std::size_t j = i; j < (size > kLargestForPairs ? i + 1 : size); ++j) {
                    std::vector<Pick> kept = counted(best_);
                    if (j >= kept.size()) break;
                    kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(j));
                    if (i < j) kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(i));
                    const int room = most - static_cast<int>(kept.size());
                    complete(kept, std::min(room, size > kLargestForPairs ? 1 : 2));
                }
            }
            if (size == 0) complete({}, std::min(most, 2));
            if (best_.gain == before) break;
        }
    }

    Candidates& candidates_;
    const Objective& objective_;
    int count_, most_;
    UnitCosts costs_;  // in the candidates' units, as the fees are in those of a gain
    Column fees_;
    ActiveSet set_;
    std::vector<char> is_free_;
    bool two_sided_ = false, thorough_ = true;
    std::vector<Pick> leaders_;
    Choice best_;
    double bar_ = 0;   // the gain that a subset must pass to replace best_
    double paid_ = 0;  // the fees of those taken that count
};

std::vector<Column> select(Candidates& candidates, const Objective& objective, bool each) {
    Search search(candidates, objective);
    std::vector<Column> quantities;
    double gain = -kInfinity;
    std::size_t useful = 0;
    for (const Choice& found : search.run(each)) {
        const Choice choice = search.pruned(found);
        const bool better = choice.gain > gain;
        if (better) gain = choice.gain, useful = quantities.size() + 1;
        quantities.push_back(better ? search.quantities(choice) : Column(quantities.back()));
    }
    quantities.resize(useful);
    return quantities;
}

}  // namespace

Column best_quantities(Candidates& candidates, const Objective& objective) {
    return select(candidates, objective, false).back();
}

std::vector<Column> quantities_by_count(Candidates& candidates, const Objective& objective) {
    return select(candidates, objective, true);
}

}  // namespace quadhedge::detail
