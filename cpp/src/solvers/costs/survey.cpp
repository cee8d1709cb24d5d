#include "solvers/costs/survey.hpp"

#include "kernels/elementary.hpp"

namespace quadhedge::detail {
namespace {

/// How far the price is moved each way, in deviations of one step, and at most in its logarithm. A
/// holding waits for a few steps, so a band should not close where gamma only crosses zero.
constexpr double kBump = 1.5, kWidestBump = 0.5;

}  // namespace

Survey::Survey(const Solution& costless)
    : costless_(costless),
      timeline_(costless.problem().timeline),
      states_(costless.problem().dynamics->state_grid(costless.diagnostics().state_range)),
      variance_(timeline_.steps),
      variance_ahead_(timeline_.steps) {
    const Schedule& schedule = costless.schedule();
    if (!schedule.payments.empty()) last_expiry_ = schedule.payments.back().date;
    for (const DatedTerm& dated : schedule.contracts)
        last_expiry_ = std::max(last_expiry_, *dated.date);
    const StepLaws laws(costless.problem(), states_);
    const std::vector<double> none(states_.size());
    for (int k = timeline_.steps - 1; k >= 0; --k) {
        const bool closes = k + 1 == timeline_.steps || k + 1 == last_expiry_;
        variance_[k] = add_step(laws.at(k), &StepLaw::variance, none);
        variance_ahead_[k] =
            add_step(laws.at(k), &StepLaw::variance, closes ? none : variance_ahead_[k + 1]);
    }
}

std::size_t Survey::read(const Query& given, Vicinity* out) const {
    double logs[kPoints], value[kPoints], rho[kPoints], shares[kPoints];
    Query query = given;
    if (!query.log_spot) {
        elementary_kernels().log(query.count, query.spot, logs);
        query.log_spot = logs;
    }
    const std::size_t outside = costless_.evaluate(query, {value, nullptr, rho, nullptr, shares});
    const double discount = timeline_.discount(query.step);
    for (std::size_t i = 0; i < query.count; ++i) {
        const double share = discount * query.spot[i];
        out[i] = {value[i], rho[i], share, share * shares[i], 0, 0, 0, 0, 0, 0};
    }
    read_variances(query, out);
    read_slopes(query, out);
    if (query.count > 0 && out[0].steps_ahead > 1) read_drifts(query, out);
    return outside;
}

void Survey::read_variances(const Query& query, Vicinity* out) const {
    const int date = query.step, end = date < last_expiry_ ? last_expiry_ : timeline_.steps;
    StateStencil mix;
    for (std::size_t i = 0; i < query.count; ++i) {
        if (i == 0 || query.state_stride > 0)
            states_.locate(query.state + i * query.state_stride, mix);
        out[i].variance = mix.mean(variance_[date]);
        out[i].variance_ahead = mix.mean(variance_ahead_[date]);
        out[i].steps_ahead = end - date;
    }
}

void Survey::read_slopes(const Query& query, Vicinity* out) const {
    double spot[kPoints], log_spot[kPoints], shares[kPoints], deviations[kPoints];
    Query moved = query;
    moved.spot = spot, moved.log_spot = log_spot;
    for (const double side : {1.0, -1.0}) {
        for (std::size_t i = 0; i < query.count; ++i) {
            const double deviation = std::sqrt(out[i].variance);
            deviations[i] = side * std::min(kBump, kWidestBump / deviation);
            log_spot[i] = query.log_spot[i] + deviations[i] * deviation;
        }
        elementary_kernels().exp(query.count, log_spot, spot);
        costless_.evaluate(moved, {nullptr, nullptr, nullptr, nullptr, shares});
        for (std::size_t i = 0; i < query.count; ++i)
            (side > 0 ? out[i].above : out[i].below) =
                (out[i].share * shares[i] - out[i].held) / deviations[i];
    }
}

// The next date's events happen first: a fixing, an expiry, a call or an exercise.
void Survey::read_drifts(const Query& query, Vicinity* out) const {
    const std::size_t slots = costless_.memory_size();
    std::vector<double> memory(query.count * slots);
    double spot[kPoints], log_spot[kPoints], paid[kPoints], shares[kPoints];
    const double cash = timeline_.cash(query.step + 1);
    for (std::size_t i = 0; i < query.count; ++i) {
        std::copy_n(query.memory + i * query.memory_stride, slots, memory.data() + i * slots);
        spot[i] = ex_dividend(query.spot[i], cash);
        log_spot[i] = cash > 0 ? std::log(spot[i]) : query.log_spot[i];
    }
    const Query next{query.step + 1, query.count, spot,          query.state, query.state_stride,
                     query.bulk,     log_spot,    memory.data(), slots};
    costless_.settle(next, memory.data(), paid);
    costless_.evaluate(next, {nullptr, nullptr, nullptr, nullptr, shares});
    for (std::size_t i = 0; i < query.count; ++i)
        out[i].drift = out[i].share * shares[i] - out[i].held;
}

}  // namespace quadhedge::detail
