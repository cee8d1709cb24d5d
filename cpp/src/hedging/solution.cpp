#include "hedging/solution.hpp"

#include <algorithm>

#include "models/earnings.hpp"
#include "numerics/checks.hpp"
#include "payoffs/asian.hpp"

namespace quadhedge::detail {

Query Query::part(std::size_t first, std::size_t size, std::size_t assets) const {
    Query some = *this;
    some.count = size;
    some.spot += first * assets;
    some.state += first * state_stride;
    some.memory += first * memory_stride;
    if (log_spot) some.log_spot += first * assets;
    return some;
}

Solution::Solution(std::shared_ptr<const Problem> problem, std::shared_ptr<const Claim> claim)
    : problem_(std::move(problem)),
      claim_(std::move(claim)),
      schedule_(claim_, problem_->timeline.steps) {
    for (const DatedTerm& contract : schedule_.contracts)
        memory_size_ += asian_terms(*contract.claim) ? problem_->timeline.assets : 1;
}

void Solution::finish() {
    const Timeline& timeline = problem_->timeline;
    double rho[max_assets];
    shares_.resize(timeline.assets);
    std::vector<double> memory(memory_size());
    const Query start{0,     1,       timeline.spot.data(), timeline.state.data(), 0,
                      false, nullptr, memory.data(),        memory.size()};
    settle(start, memory.data(), nullptr);
    evaluate(start, {&price_, nullptr, rho, &gamma_, shares_.data()});
    const double wealth = capital();
    if (problem_->cost > 0) positions(start, &wealth, shares_.data());
    for (int i = 0; i < timeline.assets; ++i) {
        if (!problem_->local && problem_->cost == 0)
            shares_[i] -= rho[i] * (wealth - price_) / timeline.spot[i];
        if (!std::isfinite(shares_[i] + price_))
            fail(
                "the hedge overflows: scale the payoff down, or lower the model's drift or "
                "volatility or the maturity");
    }
}

const Risk& Solution::risk() const {
    const std::lock_guard<std::mutex> lock(risk_mutex_);
    if (!risk_) risk_ = compute_risk();
    return *risk_;
}

double Solution::rmse() const {
    const double total = std::max(risk().mean_square, 0.0) + gamma_ * square(capital() - price_);
    if (!std::isfinite(total)) fail("rmse overflows: scale the payoff and the capital down");
    return std::sqrt(total);
}

std::size_t Solution::values(const Query& query, double* out) const {
    if (query.step < problem_->timeline.steps) return evaluate(query, {out});
    std::fill_n(out, query.count, 0.0);
    if (const Claim* due = schedule_.on(query.step))
        due->evaluate(query.count, problem_->timeline.assets, query.spot, out);
    // At maturity, all that a contract remembers is what it pays then.
    for (std::size_t slot = 0; slot < memory_size(); ++slot)
        for (std::size_t i = 0; i < query.count; ++i)
            out[i] += query.memory[i * query.memory_stride + slot];
    return 0;
}

std::size_t Solution::positions(const Query& query, const double* wealth, double* out,
                                const double* holding) const {
    if (problem_->cost > 0) return positions_in_band(query, wealth, out, holding);
    if (wealth == nullptr || problem_->local)
        return evaluate(query, {nullptr, nullptr, nullptr, nullptr, out});
    constexpr std::size_t kChunk = 1024;
    const std::size_t d = problem_->timeline.assets, points = kChunk / d;
    double rho[kChunk];
    std::size_t outside = 0;
    for (std::size_t first = 0; first < query.count; first += points) {
        const Query part = query.part(first, std::min(points, query.count - first), d);
        double* shares = out + first * d;
        outside += evaluate(part, {nullptr, shares, rho});
        if (d == 1) {  // apart, so that it is vectorised
            for (std::size_t i = 0; i < part.count; ++i)
                shares[i] -= rho[i] * wealth[first + i] / part.spot[i];
        } else {
            for (std::size_t i = 0; i < part.count * d; ++i)
                shares[i] -= rho[i] * wealth[first + i / d] / part.spot[i];
        }
    }
    return outside;
}

std::size_t Solution::positions_in_band(const Query& query, const double* wealth, double* out,
                                        const double* holding) const {
    constexpr std::size_t kChunk = 512;
    double low[kChunk], high[kChunk];
    std::size_t outside = 0;
    if (holding) {
        std::copy_n(holding, query.count, out);
    } else if (query.step == 0) {
        std::fill_n(out, query.count, problem_->holding);
    } else {
        costless()->positions(query, nullptr, out);
    }
    for (std::size_t first = 0; first < query.count; first += kChunk) {
        const Query part = query.part(first, std::min(kChunk, query.count - first), 1);
        outside += band(part, wealth ? wealth + first : nullptr, low, high);
        for (std::size_t i = 0; i < part.count; ++i)
            out[first + i] = std::isnan(low[i] + high[i])
                                 ? low[i] + high[i]
                                 : std::min(std::max(out[first + i], low[i]), high[i]);
    }
    return outside;
}

std::size_t Solution::band(const Query& query, const double* wealth, double* low,
                           double* high) const {
    if (problem_->timeline.assets > 1)
        fail("band is for one asset, but there are ", problem_->timeline.assets, ": use position");
    const std::size_t outside = positions(query, wealth, low);
    std::copy_n(low, query.count, high);
    return outside;
}

bool Solution::needs_past(int step) const { return costless() && costless()->needs_past(step); }

bool Solution::exercisable() const { return costless() && costless()->exercisable(); }

void Solution::exercise_gains(std::size_t index, const Query& query, double* gains) const {
    if (!costless()) fail("the payoff has no American term, so nothing can be exercised");
    costless()->exercise_gains(index, query, gains);
}

bool Solution::settle(const Query& query, double* memory, double* paid) const {
    if (const auto inner = costless()) return inner->settle(query, memory, paid);
    const Claim* due = schedule_.on(query.step);
    if (due) due->evaluate(query.count, problem_->timeline.assets, query.spot, paid);
    return due != nullptr;
}

void Solution::recall(const Query& query, const double* past, std::size_t stride,
                      double* memory) const {
    if (memory_size() == 0) return;
    const Timeline& timeline = problem_->timeline;
    if (!past && needs_past(query.step))
        fail("past is missing, but at date ", query.step, " this payoff depends on it: give the ",
             "prices of dates 0 to ", query.step - 1);
    const std::size_t size = past && exercisable() ? timeline.state.size() : 0;
    if (size > 0 && timeline.moves > 1 && query.step > 1)
        fail("past has one price a step, but the model moves ", timeline.moves,
             " times a step, so the states at which an American could be exercised are unknown: "
             "use replay, or solve with a step per period");
    const std::size_t d = timeline.assets;
    std::vector<double> spot(query.count * d), paid(query.count), states;
    for (std::size_t i = 0; size > 0 && i < query.count; ++i)
        states.insert(states.end(), timeline.state.begin(), timeline.state.end());
    for (int date = 0; date < (past ? query.step : std::min(query.step, 1)); ++date) {
        for (std::size_t i = 0; i < spot.size(); ++i) {
            const double price =
                past ? require_positive("a price in past", past[i / d * stride + date * d + i % d])
                     : timeline.spot[i % d];
            if (size > 0 && date > 0)
                paid[i] = std::log(cum_dividend(price, timeline.cash(date)) / spot[i]) -
                          timeline.carry(date - 1, 0);
            spot[i] = price;
        }
        if (size > 0 && date > 0)
            observe_with_jump(*problem_->dynamics, timeline.dt, timeline.jump_variance(date),
                              query.count, paid.data(), states.data());
        settle({date, query.count, spot.data(), states.data(), size}, memory, paid.data());
    }
    settle(query, memory, paid.data());
}

void Solution::check(const Query& query, int last) const {
    if (query.step < 0 || query.step > last)
        fail(
            "step is ", query.step, ": give a date from 0 to ", last,
            query.step == problem_->timeline.steps ? ", since nothing is held after maturity" : "");
    for (std::size_t i = 0; i < query.count * problem_->timeline.assets; ++i)
        if (!(query.spot[i] >= 1e-300 && query.spot[i] <= 1e300))
            fail("spot is ", query.spot[i], ": it must be a finite number above zero");
    if (problem_->dynamics->state_size() == 0) return;
    for (std::size_t i = 0; i < (query.state_stride == 0 ? 1 : query.count); ++i)
        problem_->dynamics->check_state(query.state + i * query.state_stride);
}

}  // namespace quadhedge::detail
