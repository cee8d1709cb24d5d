// Instruments are scaled to unit variance, and the payoff too. Taking them one by one, each with a
// sign, builds Cholesky's factor L of their covariance row by row. With g their covariances with
// the payoff, λ their penalties and y = L⁻¹ (g − λ sign), the objective has then fallen by |y|²
// / 2.
#include "optimisation/selection.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// An instrument whose variance is not this many times its noise is never bought.
constexpr double kLeastSignal = 10;
/// Added to the diagonal, as shares of the variance and of its noise. They keep instruments that
/// replicate one another from getting huge opposite quantities.
constexpr double kRidge = 1e-10, kNoiseRidge = 1e-3;
/// Gains closer than this share of the payoff's variance are equal, and the first in order wins.
constexpr double kTie = 1e-9;
/// Subsets, with their signs, that an exhaustive search may try: about a second's work.
constexpr double kMostSubsets = 3e8;
/// Past that, members are exchanged until nothing helps: two at a time in subsets up to this size.
constexpr std::size_t kLargestForPairs = 10;
constexpr int kMostSweeps = 10;

struct Pick {
    int index;
    double sign;
};

struct Choice {
    std::vector<Pick> picks;
    std::vector<double> quantities;
    double gain = 0;  // twice the fall of the objective
};

class Selection {
  public:
    Selection(Matrix covariance, std::vector<double> cross, std::vector<double> penalties)
        : covariance_(std::move(covariance)),
          penalties_(std::move(penalties)),
          count_(static_cast<int>(cross.size())),
          signed_(
              std::any_of(penalties_.begin(), penalties_.end(), [](double p) { return p > 0; })),
          rows_(count_, count_),
          slopes_(count_ + 1, count_),
          variances_(count_ + 1, count_),
          gains_{0} {
        for (int c = 0; c < count_; ++c)
            slopes_(0, c) = cross[c], variances_(0, c) = covariance_(c, c);
    }

    Choice at_most(int most) {
        const Choice all = lasso();
        if (static_cast<int>(all.picks.size()) <= most) return all;
        int exact = 0;
        for (double subsets = signed_ ? 0.5 : 1; exact < most; ++exact)
            if ((subsets *= (signed_ ? 2.0 : 1.0) * (count_ - exact) / (exact + 1)) > kMostSubsets)
                break;
        best_ = {};
        complete({}, exact);
        if (exact < most) exchange(most);
        return best_;
    }

  private:
    int depth() const { return static_cast<int>(picks_.size()); }

    /// Takes an instrument, and updates what is left of those from `from` on.
    void push(Pick pick, int from) {
        const int t = depth(), c = pick.index, rest = count_ - from;
        const double pivot = std::sqrt(variances_(t, c));
        const double y = (slopes_(t, c) - penalties_[c] * pick.sign) / pivot;
        auto row = rows_.row(t).tail(rest);
        row = covariance_.row(c).tail(rest);
        for (int s = 0; s < t; ++s) row -= rows_(s, c) * rows_.row(s).tail(rest);
        row *= 1 / pivot;
        slopes_.row(t + 1).tail(rest) = slopes_.row(t).tail(rest) - y * row;
        variances_.row(t + 1).tail(rest) = variances_.row(t).tail(rest) - row.cwiseAbs2();
        if (c >= from) variances_(t + 1, c) = 0;
        picks_.push_back(pick);
        gains_.push_back(gains_.back() + y * y);
    }

    void pop() { picks_.pop_back(), gains_.pop_back(); }

    void take(const std::vector<Pick>& picks) {
        while (depth() > 0) pop();
        for (const Pick pick : picks) push(pick, 0);
    }

    /// Whether anything of this instrument is left beside those taken.
    bool is_new(int c) const { return variances_(depth(), c) > kRidge / 2; }
    double excess(int c) const {
        return std::max(std::abs(slopes_(depth(), c)) - penalties_[c], 0.0);
    }
    Pick signed_pick(int c) const { return {c, slopes_(depth(), c) < 0 ? -1.0 : 1.0}; }

    /// The best quantities of those taken, if their signs were the assumed ones.
    Choice solved() const {
        Choice choice{picks_, std::vector<double>(depth()), gains_.back()};
        for (int t = depth(); t-- > 0;) {
            const int c = picks_[t].index;
            const double pivot = std::sqrt(variances_(t, c));
            double sum = (slopes_(t, c) - penalties_[c] * picks_[t].sign) / pivot;
            for (int s = t + 1; s < depth(); ++s)
                sum -= rows_(t, picks_[s].index) * choice.quantities[s];
            choice.quantities[t] = sum / pivot;
        }
        return choice;
    }

    bool contradicts(const Choice& choice, std::size_t t) const {
        return penalties_[choice.picks[t].index] > 0 &&
               choice.quantities[t] * choice.picks[t].sign <= 0;
    }

    /// What the ridge adds to the objective. A gain that is not well above it only spreads a
    /// quantity over instruments with the same error.
    double resolution(const Choice& choice) const {
        double sum = 0;
        for (std::size_t t = 0; t < choice.picks.size(); ++t)
            sum += (covariance_(choice.picks[t].index, choice.picks[t].index) - 1) *
                   square(choice.quantities[t]);
        return kTie + sum;
    }

    /// With no limit on their number: an active set, as in Lawson and Hanson's method.
    Choice lasso() {
        Choice now;
        take({});
        for (int round = 0; round < 4 * count_; ++round) {
            int next = -1;
            double most = resolution(now);
            for (int c = 0; c < count_; ++c)
                if (is_new(c) && square(excess(c)) > most * variances_(depth(), c))
                    most = square(excess(c)) / variances_(depth(), c) + kTie, next = c;
            if (next < 0) break;
            push(signed_pick(next), 0);
            now.quantities.push_back(0);
            // Go towards the new optimum, and drop any instrument whose quantity passes zero.
            for (;;) {
                const Choice aim = solved();
                std::size_t dropped = aim.picks.size();
                double share = kInfinity;
                for (std::size_t t = 0; t < aim.picks.size(); ++t) {
                    const double until =
                        now.quantities[t] / (now.quantities[t] - aim.quantities[t]);
                    if (contradicts(aim, t) && until < share) share = until, dropped = t;
                }
                if (dropped == aim.picks.size()) {
                    now = aim;
                    break;
                }
                for (std::size_t t = 0; t < aim.picks.size(); ++t)
                    now.quantities[t] += share * (aim.quantities[t] - now.quantities[t]);
                now.quantities.erase(now.quantities.begin() + static_cast<std::ptrdiff_t>(dropped));
                while (picks_.size() > dropped) pop();
                for (std::size_t t = dropped + 1; t < aim.picks.size(); ++t) push(aim.picks[t], 0);
            }
        }
        return now;
    }

    /// Tries every way to add up to `more` of the instruments from `from` on to those taken.
    void search(int from, int more) {
        for (int c = from; c < count_; ++c) {
            if (square(excess(c)) <= (bar_ - gains_.back()) * variances_(depth(), c) || !is_new(c))
                continue;
            push(signed_pick(c), count_);
            Choice choice = solved();
            pop();
            bool consistent = true;
            for (std::size_t t = 0; t < choice.picks.size(); ++t)
                consistent = consistent && !contradicts(choice, t);
            if (consistent) best_ = std::move(choice), bar_ = best_.gain + resolution(best_);
        }
        for (int c = from; c + 1 < count_ && more > 1; ++c) {
            if (depth() == 0) poll();
            for (const double sign : {1.0, -1.0}) {
                if (!is_new(c) || (sign < 0 && penalties_[c] == 0)) continue;
                push({c, sign}, c + 1);
                search(c + 1, more - 1);
                pop();
            }
        }
    }

    /// Smaller additions come first, so that a larger one must be better to replace them.
    void complete(const std::vector<Pick>& kept, int more) {
        take(kept);
        bar_ = best_.gain + resolution(best_);
        for (int size = 1; size <= more; ++size) search(0, size);
    }

    void exchange(int most) {
        const auto complete_without = [&](std::size_t first, std::size_t second) {
            std::vector<Pick> kept;
            for (std::size_t t = 0; t < best_.picks.size(); ++t)
                if (t != first && t != second) kept.push_back(best_.picks[t]);
            complete(kept, std::min(most - static_cast<int>(kept.size()), first == second ? 1 : 2));
        };
        // Each size starts from the best of the size before, so more instruments never do worse.
        for (int size = static_cast<int>(best_.picks.size()) + 1, limit = most; size <= limit;
             ++size) {
            most = size;
            complete(std::vector<Pick>(best_.picks), 1);
            if (size < limit && best_.picks.size() > kLargestForPairs) continue;
            for (int sweep = 0; sweep < kMostSweeps; ++sweep) {
                const double before = best_.gain;
                for (std::size_t i = 0; i < best_.picks.size(); ++i) {
                    poll();
                    const std::size_t end =
                        best_.picks.size() > kLargestForPairs ? i + 1 : best_.picks.size();
                    for (std::size_t j = i; j < end; ++j) complete_without(i, j);
                }
                if (best_.gain == before) break;
            }
        }
    }

    Matrix covariance_;
    std::vector<double> penalties_;
    int count_;
    bool signed_;
    // Row t of `rows_` is column t of L, continued over all instruments. Row t of the other two is
    // what is left of each instrument's covariance with the payoff and of its variance after t
    // picks.
    Matrix rows_, slopes_, variances_;
    std::vector<Pick> picks_;
    std::vector<double> gains_;
    Choice best_;
    double bar_ = 0;  // the gain that a subset must pass to replace best_
};

/// The instruments worth a look. Of those with the same error, as a call and a put of one strike
/// have, only the first with the least penalty is.
std::vector<int> candidates(const ErrorCovariance& covariance, const std::vector<double>& spreads) {
    const Matrix& sigma = covariance.matrix;
    std::vector<int> kept;
    for (int c = 1; c < sigma.rows(); ++c) {
        if (!(sigma(c, c) > kLeastSignal * covariance.noise[c])) continue;
        const auto same = std::find_if(kept.begin(), kept.end(), [&](int k) {
            const double ratio = sigma(k, c) / sigma(k, k);
            return sigma(c, c) - ratio * sigma(k, c) <
                   kTie * sigma(c, c) + kNoiseRidge * covariance.noise[c];
        });
        if (same == kept.end()) {
            kept.push_back(c);
        } else if (spreads[c - 1] * std::abs(sigma(*same, *same) / sigma(*same, c)) <
                   (1 - 1e-6) * spreads[*same - 1]) {
            *same = c;
        }
    }
    return kept;
}

}  // namespace

void check_selection(std::size_t instruments, std::optional<int> most,
                     const std::vector<double>& spreads) {
    if (most && *most < 0)
        fail("most is ", *most, ": give the largest number of instruments to use, zero or above");
    if (spreads.size() != instruments)
        fail("spreads has ", entries(spreads.size()), ": give one number, or one for each of the ",
             instruments, " instruments");
    for (const double spread : spreads) require_non_negative("an entry of spreads", spread);
}

std::vector<double> best_quantities(const ErrorCovariance& covariance, std::optional<int> most,
                                    const std::vector<double>& spreads,
                                    std::optional<double> risk_aversion) {
    const Matrix& sigma = covariance.matrix;
    std::vector<double> quantities(sigma.rows() - 1);
    check_selection(quantities.size(), most, spreads);
    if (!sigma.allFinite())
        fail("the covariance overflows: scale the payoff and the instruments down");
    if (!(sigma(0, 0) > kNoiseRidge * covariance.noise[0])) return quantities;

    const std::vector<int> kept = candidates(covariance, spreads);
    const int count = static_cast<int>(kept.size());
    const double risk = std::sqrt(sigma(0, 0)), aversion = risk_aversion.value_or(1 / risk);
    std::vector<double> deviations, cross, penalties;
    for (const int c : kept) {
        deviations.push_back(std::sqrt(sigma(c, c)));
        cross.push_back(sigma(0, c) / deviations.back() / risk);
        penalties.push_back(spreads[c - 1] / aversion / deviations.back() / risk);
    }
    Matrix scaled(count, count);
    for (int a = 0; a < count; ++a) {
        for (int b = 0; b < count; ++b)
            scaled(a, b) = sigma(kept[a], kept[b]) / deviations[a] / deviations[b];
        scaled(a, a) =
            1 + kRidge + kNoiseRidge * covariance.noise[kept[a]] / sigma(kept[a], kept[a]);
    }
    const Choice choice = Selection(std::move(scaled), std::move(cross), std::move(penalties))
                              .at_most(most.value_or(count));
    for (std::size_t t = 0; t < choice.picks.size(); ++t) {
        const int a = choice.picks[t].index;
        quantities[kept[a] - 1] = choice.quantities[t] * risk / deviations[a];
    }
    return quantities;
}

}  // namespace quadhedge::detail
