#include "solvers/dynamic/traded_claims.hpp"

#include <algorithm>

#include "numerics/checks.hpp"
#include "payoffs/contract.hpp"

namespace quadhedge::detail {
namespace {

/// Each doubles the time that rmse takes.
constexpr int kMostFlags = 5;

}  // namespace

TradedClaims::TradedClaims(Solutions solutions)
    : solutions_(std::move(solutions)), acts_(timeline().steps + 1) {
    for (const auto& solution : solutions_) {
        for (const Payment& payment : solution->schedule().payments) acts_[payment.date] = true;
        for (const DatedTerm& term : solution->schedule().contracts) {
            if (const PathClaim& contract = *term.claim->on_path(); !contract.remembers_flag())
                fail("dynamic_hedge cannot take ", contract.name(),
                     ": it takes European terms, Americans and single barriers; use static_hedge");
            std::fill_n(acts_.begin(), *term.date + 1, true);
        }
        first_flag_.push_back(first_flag_.back() + static_cast<int>(solution->memory_size()));
    }
    if (first_flag_.back() > kMostFlags)
        fail("the payoff and the instruments have ", first_flag_.back(),
             " barrier or American terms: give at most ", kMostFlags, ", or use static_hedge");
}

bool TradedClaims::serial() const {
    return std::any_of(solutions_.begin(), solutions_.end(),
                       [](const auto& solution) { return solution->claim().serial(); });
}

std::vector<double> TradedClaims::remember(int claim, const Flags* flags, Query& at) const {
    const std::size_t slots = solutions_[claim]->memory_size();
    std::vector<double> memory(at.count * slots);
    for (std::size_t i = 0; i < at.count; ++i)
        for (std::size_t slot = 0; slot < slots; ++slot)
            memory[i * slots + slot] = flags[i] >> (first_flag_[claim] + slot) & 1;
    at.memory = memory.data();
    at.memory_stride = slots;
    return memory;
}

void TradedClaims::raise(int claim, const Query& at, Flags* flags) const {
    for (std::size_t i = 0; i < at.count; ++i)
        for (std::size_t slot = 0; slot < at.memory_stride; ++slot)
            if (at.memory[i * at.memory_stride + slot] != 0)
                flags[i] |= Flags{1} << (first_flag_[claim] + slot);
}

std::size_t TradedClaims::evaluate(int claim, Query at, const Flags* flags,
                                   const Answer& answer) const {
    const std::vector<double> memory = remember(claim, flags, at);
    return solutions_[claim]->evaluate(at, answer);
}

void TradedClaims::arrive(Query at, Flags* flags, double* paid, double* value) const {
    for (int claim = 0; claim < count(); ++claim, paid += at.count, value += at.count) {
        std::vector<double> memory = remember(claim, flags, at);
        if (!solutions_[claim]->settle(at, memory.data(), paid)) std::fill_n(paid, at.count, 0.0);
        if (at.step == timeline().steps) {
            std::fill_n(value, at.count, 0.0);
        } else {
            solutions_[claim]->evaluate(at, {value});
            raise(claim, at, flags);
        }
    }
}

void TradedClaims::recall(Query at, const double* past, std::size_t stride, Flags* flags) const {
    std::fill_n(flags, at.count, Flags{0});
    for (int claim = 0; claim < count(); ++claim) {
        std::vector<double> memory = remember(claim, flags, at);
        solutions_[claim]->recall(at, past, stride, memory.data());
        raise(claim, at, flags);
    }
}

}  // namespace quadhedge::detail
