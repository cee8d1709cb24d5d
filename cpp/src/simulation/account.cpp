#include "simulation/account.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "kernels/account.hpp"
#include "numerics/threads.hpp"
#include "simulation/position_table.hpp"
#include "simulation/tracker.hpp"

namespace quadhedge::detail {
namespace {

/// One strategy on a block of paths.
struct Account {
    Account(std::size_t paths, std::size_t assets)
        : memory(paths * (3 + assets)), holdings{paths,      assets,         &memory[3 * paths],
                                                 &memory[0], &memory[paths], &memory[2 * paths]} {}
    Account(Account&&) = default;

    AlignedVector memory;
    Holdings holdings;
    std::size_t tracker = 0;
    std::size_t recollection = 0;
    std::size_t outside = 0;
    /// Whether `shares` holds the money in the asset, and this date is not marked: see roll().
    bool rolling = false;
};

/// What one solution's contracts remember of a block of paths.
struct Recollection {
    const Solution* solution;
    std::size_t rule;  // one that has its states
    std::vector<double> memory;
};

/// What money did over the step to a date, as factors.
struct Rates {
    double discount = 1;  ///< to date 0
    double interest = 1;
    std::vector<double> reinvested;  ///< [asset]
};

/// By date. All the blocks of a study share it.
std::vector<Rates> calendar_of(const Study& study) {
    const Timeline& timeline = study.hedge.problem().timeline;
    std::vector<Rates> calendar(study.source.timeline.steps + 1);
    for (int date = 1; date <= study.source.timeline.steps; ++date) {
        Rates& rates = calendar[date];
        rates.discount = timeline.discount(date);
        rates.interest = std::exp(timeline.rate[date - 1] * timeline.dt * timeline.moves);
        for (int j = 0; j < timeline.assets; ++j)
            rates.reinvested.push_back(std::exp(timeline.yield(date - 1, date, j)));
    }
    return calendar;
}

/// All the strategies on a block of paths, at one date.
class Desk {
  public:
    Desk(const Study& study, const std::vector<Rates>& calendar, std::size_t first,
         std::size_t count)
        : study_(study),
          calendar_(calendar),
          timeline_(study.hedge.problem().timeline),
          first_(first),
          count_(count),
          walker_(study.source, first, count),
          target_(count * timeline_.assets),
          paid_(count) {
        recollections_.push_back({&study.hedge, 0, {}});
        for (std::size_t r = 0; r < study.rules.size(); ++r) {
            const Rule& rule = *study.rules[r];
            Account& account = accounts_.emplace_back(count, timeline_.assets);
            account.tracker = tracker_for(rule.problem());
            if (rule.owner().memory_size() > 0 && &rule.owner().claim() != &study.hedge.claim()) {
                account.recollection = recollections_.size();
                recollections_.push_back({&rule.owner(), r, {}});
            }
            const double* own = study.path_capital.empty() ? nullptr : study.path_capital[r];
            for (std::size_t i = 0; i < count; ++i)
                account.holdings.wealth[i] = own ? own[first + i] : study.capital[r];
            std::fill_n(account.holdings.shares, count, study.hedge.problem().holding);
            keeps_past_ = keeps_past_ || rule.reads_past();
        }
        for (Recollection& each : recollections_)
            each.memory.resize(count * each.solution->memory_size());
        observe();
    }

    const Account& account(std::size_t rule) const { return accounts_[rule]; }
    /// What the first path paid on this date.
    double payment() const { return pays_ ? paid_[0] : 0; }

    Query query(std::size_t rule) {
        const Tracker& tracker = trackers_[accounts_[rule].tracker];
        const std::vector<double>& memory = recollections_[accounts_[rule].recollection].memory;
        return {date_,
                count_,
                walker_.spot(),
                tracker.states(),
                tracker.size(),
                study_.bulk,
                walker_.log_spot(),
                memory.data(),
                memory.size() / count_};
    }

    View view(std::size_t rule) {
        const Holdings& held = accounts_[rule].holdings;
        View seen{query(rule), held.wealth, nullptr, held.shares, past_.data()};
        if (!study_.path_sigma.empty() && study_.path_sigma[rule].sigma)
            seen.sigma = study_.path_sigma[rule].sigma + date_ * study_.path_sigma[rule].stride +
                         first_ * timeline_.assets;
        return seen;
    }

    /// Takes this date's positions. At maturity it closes them.
    void trade() {
        const double discount = calendar_[date_].discount;
        if (date_ == timeline_.steps) std::fill(target_.begin(), target_.end(), 0.0);
        for (std::size_t r = 0; r < accounts_.size(); ++r) {
            Account& account = accounts_[r];
            if (account.rolling && roll(r)) continue;
            if (date_ < timeline_.steps)
                account.outside += study_.rules[r]->hold(view(r), target_.data());
            account_kernels().trade(account.holdings, walker_.spot(), target_.data(), study_.cost,
                                    discount);
            account.rolling = walker_.growth() && study_.hedge.claim().plain() &&
                              timeline_.cash_dividends.empty() && study_.rules[r]->table(date_ + 1);
            if (!account.rolling) continue;
            const double* spot = walker_.spot();
            for (std::size_t i = 0; i < count_; ++i) account.holdings.shares[i] *= spot[i];
        }
    }

    /// Lets a step pass, and makes the payments that fall due before maturity. `told` is null,
    /// or the hedge's states after it.
    void wait(const double* told = nullptr) {
        if (keeps_past_) past_.insert(past_.end(), walker_.spot(), walker_.spot() + target_.size());
        for (int move = 0; move < study_.source.timeline.moves; ++move) {
            walker_.move();
            for (Tracker& tracker : trackers_) tracker.follow(date_);
        }
        if (told) trackers_[0].tell(told);
        const Rates& rates = calendar_[++date_];
        observe();
        for (Account& account : accounts_) {
            if (account.rolling) continue;
            account_kernels().mark(account.holdings, walker_.spot(), rates.interest,
                                   rates.reinvested.data());
            if (walker_.dividends()) collect(account.holdings, walker_.dividends());
            if (!pays_ || date_ == timeline_.steps) continue;
            for (std::size_t i = 0; i < count_; ++i) account.holdings.wealth[i] -= paid_[i];
        }
    }

    /// After the closing trade. `errors` is [rule][path], for all the study's paths.
    void settle(double* errors) {
        if (!pays_) std::fill(paid_.begin(), paid_.end(), 0.0);
        const double discount = calendar_[date_].discount;
        for (std::size_t r = 0; r < accounts_.size(); ++r) {
            double* out = errors + r * study_.source.paths + first_;
            const double* cash = accounts_[r].holdings.cash;
            for (std::size_t i = 0; i < count_; ++i) out[i] = discount * (paid_[i] - cash[i]);
        }
    }

  private:
    void collect(const Holdings& held, const double* dividends) const {
        for (std::size_t i = 0; i < count_; ++i) {
            held.cash[i] += held.shares[i] * dividends[i];
            held.wealth[i] += held.shares[i] * dividends[i];
        }
    }

    /// Marks and trades in one pass if the date has a table that covers every path. If not, it goes
    /// back to shares, and only marks.
    bool roll(std::size_t rule) {
        const Holdings& held = accounts_[rule].holdings;
        const Rates& rates = calendar_[date_];
        const double *spot = walker_.spot(), *growth = walker_.growth();
        const Passage passage{walker_.log_spot(),  spot,        growth,        rates.interest,
                              rates.reinvested[0], study_.cost, rates.discount};
        const PositionTable* table = study_.rules[rule]->table(date_);
        if (table && table->roll(held, passage)) return true;
        for (std::size_t i = 0; i < count_; ++i) held.shares[i] *= growth[i] / spot[i];
        account_kernels().mark(held, spot, rates.interest, rates.reinvested.data());
        return false;
    }

    /// The hedge's own contracts come last, so that theirs are the payments kept.
    void observe() {
        for (auto each = recollections_.rbegin(); each != recollections_.rend(); ++each)
            pays_ = each->solution->settle(query(each->rule), each->memory.data(), paid_.data());
    }

    std::size_t tracker_for(const Problem& problem) {
        for (std::size_t i = 0; i < trackers_.size(); ++i)
            if (trackers_[i].serves(problem)) return i;
        const double* start = trackers_.empty() && study_.path_state
                                  ? study_.path_state + first_ * timeline_.state.size()
                                  : nullptr;
        trackers_.emplace_back(problem, study_.source, walker_, count_, start,
                               study_.observe_state);
        return trackers_.size() - 1;
    }

    const Study& study_;
    const std::vector<Rates>& calendar_;
    const Timeline& timeline_;
    std::size_t first_, count_;
    int date_ = 0;
    Walker walker_;
    std::vector<Tracker> trackers_;
    std::vector<Account> accounts_;
    std::vector<Recollection> recollections_;
    AlignedVector target_;
    std::vector<double> paid_, past_;
    bool pays_ = false, keeps_past_ = false;
};

}  // namespace

Totals run_accounts(const Study& study, double* errors) {
    const std::size_t paths = study.source.paths, rules = study.rules.size();
    const int steps = study.source.timeline.steps;
    const bool serial = std::any_of(study.rules.begin(), study.rules.end(),
                                    [](const auto& rule) { return rule->serial(); });
    const std::size_t size = serial ? kSerialBlockPaths : kBlockPaths,
                      blocks = (paths + size - 1) / size;
    Totals totals{Matrix::Zero(static_cast<int>(rules), static_cast<int>(blocks)), {}};
    std::vector<std::atomic<std::size_t>> outside(rules);
    const std::vector<Rates> calendar = calendar_of(study);
    const auto run = [&](std::size_t block) {
        const std::size_t first = block * size, count = std::min(size, paths - first);
        Desk desk(study, calendar, first, count);
        for (int step = 0; step < steps; ++step) {
            // One block can be long, so a failure or Ctrl-C must reach the threads within theirs.
            poll((static_cast<double>(block) + 1.0 * step / steps) / static_cast<double>(blocks));
            desk.trade();
            desk.wait();
        }
        desk.trade();
        desk.settle(errors);
        for (std::size_t r = 0; r < rules; ++r) {
            const double* traded = desk.account(r).holdings.traded;
            totals.traded.data()[r * blocks + block] = std::reduce(traded, traded + count);
            outside[r] += desk.account(r).outside;
        }
    };
    const double work =
        static_cast<double>(paths * rules) * static_cast<double>(study.source.dates());
    // A thread holds a few numbers per path, asset and rule, and a state or a memory per rule.
    const Timeline& timeline = study.hedge.problem().timeline;
    const std::size_t per_rule =
        3 + 5 * timeline.assets + timeline.state.size() + study.hedge.memory_size();
    const ThreadBudget threads(
        timeline.memory_budget - static_cast<double>(sizeof(double) * paths * rules),
        static_cast<double>(sizeof(double) * size * rules * per_rule));
    parallel_for(blocks, serial ? 0 : 2e-8 * work, run);
    totals.outside.assign(outside.begin(), outside.end());
    return totals;
}

void own_prices(const Study& study, double* prices) {
    const std::vector<Rates> calendar = calendar_of(study);
    Desk desk(study, calendar, 0, study.source.paths);
    for (std::size_t r = 0; r < study.rules.size(); ++r)
        study.rules[r]->prices(desk.view(r), prices + r * study.source.paths);
}

Ledger replay(const Study& study, const double* states) {
    const Timeline& timeline = study.hedge.problem().timeline;
    const std::vector<Rates> calendar = calendar_of(study);
    Desk desk(study, calendar, 0, 1);
    const Holdings& held = desk.account(0).holdings;
    Ledger ledger;
    for (int date = 0; date <= study.source.timeline.steps; ++date) {
        poll();
        if (date > 0) desk.wait(states ? states + (date - 1) * timeline.state.size() : nullptr);
        const std::vector<double> before(held.shares, held.shares + timeline.assets);
        desk.trade();
        const Query at = desk.query(0);
        ledger.state.insert(ledger.state.end(), at.state, at.state + at.state_stride);
        for (int j = 0; j < timeline.assets; ++j) {
            ledger.shares.push_back(held.shares[j]);
            ledger.trade.push_back(held.shares[j] - before[j]);
        }
        ledger.payment.push_back(desk.payment());
        ledger.cash.push_back(*held.cash);
        ledger.wealth.push_back(
            std::inner_product(at.spot, at.spot + timeline.assets, held.shares, *held.cash));
        study.hedge.values(at, &ledger.value.emplace_back());
    }
    ledger.outside = desk.account(0).outside;
    return ledger;
}

}  // namespace quadhedge::detail
