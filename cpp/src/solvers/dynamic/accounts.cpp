#include "solvers/dynamic/accounts.hpp"

#include <algorithm>
#include <deque>

#include "numerics/threads.hpp"
#include "simulation/tracker.hpp"

namespace quadhedge::detail {
namespace {

/// Paths that go through the dates together. A date's table is built once for all of them.
constexpr std::size_t kBatchPaths = 256 * kBlockPaths;

/// A block of paths, and the account on each.
class OptionAccount {
  public:
    OptionAccount(const TradedClaims& claims, const Source& source, std::size_t first,
                  std::size_t count, double capital, bool observe_state)
        : claims_(claims),
          moves_(source.timeline.moves),
          count_(count),
          walker_(source, first, count),
          tracker_(claims[0].problem(), source, walker_, count, nullptr, observe_state),
          flags_(count),
          cash_(count),
          held_(count * claims.count()),
          paid_(held_.size()),
          value_(held_.size()) {
        const Query at = query();
        for (int claim = 1; claim < claims.count(); ++claim)
            claims.evaluate(claim, at, flags_.data(), {&value_[claim * count]});
        const double holding = claims[0].problem().holding;
        for (std::size_t i = 0; i < count; ++i) {
            held_[i * claims.count()] = holding;
            cash_[i] = capital - holding * at.spot[i];
        }
    }

    Query query() {
        return {date_, count_, walker_.spot(), tracker_.states(), tracker_.size(), true};
    }
    const std::vector<Flags>& flags() const { return flags_; }

    /// Moves to the positions [path][claim], and returns the discounted money traded.
    double trade(const double* target, double cost) {
        const double* spot = walker_.spot();
        const std::size_t width = claims_.count();
        double traded = 0;
        for (std::size_t i = 0; i < count_; ++i) {
            for (std::size_t j = 0, at = i * width; j < width; ++j, ++at) {
                const double money =
                    (target[at] - held_[at]) * (j == 0 ? spot[i] : value_[j * count_ + i]);
                cash_[i] -= money + cost * std::abs(money);
                traded += std::abs(money);
                held_[at] = target[at];
            }
        }
        return traded * claims_.timeline().discount(date_);
    }

    /// Lets a step pass, and makes and receives its payments.
    void wait() {
        const Timeline& timeline = claims_.timeline();
        for (int move = 0; move < moves_; ++move) walker_.move(), tracker_.follow(date_);
        const double interest = timeline.discount(date_) / timeline.discount(date_ + 1);
        const double reinvested = std::exp(timeline.yield(date_, date_ + 1));
        ++date_;
        claims_.arrive(query(), flags_.data(), paid_.data(), value_.data());
        for (std::size_t i = 0; i < count_; ++i) {
            double* held = &held_[i * claims_.count()];
            held[0] *= reinvested;
            cash_[i] = cash_[i] * interest - paid_[i];
            if (walker_.dividends()) cash_[i] += held[0] * walker_.dividends()[i];
            for (int j = 1; j < claims_.count(); ++j) cash_[i] += held[j] * paid_[j * count_ + i];
        }
    }

    /// After the closing trade.
    void settle(double* errors) const {
        const double discount = claims_.timeline().discount(date_);
        for (std::size_t i = 0; i < count_; ++i) errors[i] = -discount * cash_[i];
    }

  private:
    const TradedClaims& claims_;
    int moves_, date_ = 0;
    std::size_t count_;
    Walker walker_;
    Tracker tracker_;
    std::vector<Flags> flags_;
    std::vector<double> cash_, held_;   // [path] and [path][claim]
    std::vector<double> paid_, value_;  // [claim][path]
};

}  // namespace

OptionTotals run_option_account(const TradedClaims& claims, const OptionRule& rule,
                                const Source& source, double capital, double cost,
                                bool observe_state, double* errors) {
    const int steps = claims.timeline().steps;
    const std::size_t width = claims.count(), state_size = claims.timeline().state.size();
    OptionTotals totals{std::vector<double>((source.paths + kBlockPaths - 1) / kBlockPaths)};
    for (std::size_t first = 0; first < source.paths; first += kBatchPaths) {
        const std::size_t count = std::min(kBatchPaths, source.paths - first);
        std::deque<OptionAccount> accounts;
        for (std::size_t at = 0; at < count; at += kBlockPaths)
            accounts.emplace_back(claims, source, first + at, std::min(kBlockPaths, count - at),
                                  capital, observe_state);
        std::vector<double> spot(count), state(count * state_size), target(count * width);
        std::vector<Flags> flags(count);
        const double seconds = claims.serial() ? 0 : 3e-8 * static_cast<double>(count * width);
        for (int date = 0; date <= steps; ++date) {
            poll((static_cast<double>(first) + static_cast<double>(count) * date / steps) /
                 static_cast<double>(source.paths));
            for (std::size_t block = 0; block < accounts.size(); ++block) {
                const Query at = accounts[block].query();
                std::copy_n(at.spot, at.count, &spot[block * kBlockPaths]);
                std::copy_n(at.state, at.count * state_size,
                            state.data() + block * kBlockPaths * state_size);
                std::copy_n(accounts[block].flags().begin(), at.count, &flags[block * kBlockPaths]);
            }
            if (date == steps) {
                std::fill(target.begin(), target.end(), 0.0);
            } else {
                totals.outside += rule({date, count, spot.data(), state.data(), state_size, true},
                                       flags.data(), target.data());
            }
            parallel_for(accounts.size(), seconds, [&](std::size_t block) {
                OptionAccount& account = accounts[block];
                totals.traded[first / kBlockPaths + block] +=
                    account.trade(&target[block * kBlockPaths * width], cost);
                date < steps ? account.wait()
                             : account.settle(errors + first + block * kBlockPaths);
            });
        }
    }
    return totals;
}

}  // namespace quadhedge::detail
