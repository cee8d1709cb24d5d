#include "solvers/regression/fitted_claim.hpp"

#include "numerics/checks.hpp"
#include "payoffs/asian.hpp"
#include "payoffs/contract.hpp"

namespace quadhedge::detail::regression {

FittedClaim::FittedClaim(const Timeline& timeline, std::shared_ptr<const Claim> claim)
    : timeline_(&timeline), claim_(std::move(claim)) {
    const Schedule schedule(claim_, timeline.steps);
    if (!schedule.payments.empty())
        parts.push_back({1, payments_part(timeline, schedule.payments), 0});
    for (const DatedTerm& term : schedule.contracts) {
        const PathClaim& contract = *term.claim->on_path();
        if (!contract.stages() && !asian_terms(contract))
            fail("method Regression cannot take ", contract.name(),
                 ": with one asset, use the default, Convolution");
        parts.push_back(
            {term.factor, (contract.stages() ? staged_part : mean_part)(timeline, term), slots_});
        slots_ += parts.back().part->slots();
    }
}

double FittedClaim::functions() const {
    double count = 0;
    for (const Held& held : parts)
        for (int date = 0; date < held.part->last(); ++date) count += held.part->functions(date);
    return count;
}

bool FittedClaim::acts(int date) const {
    return std::any_of(parts.begin(), parts.end(),
                       [&](const Held& held) { return held.part->acts(date); });
}

bool FittedClaim::serial() const {
    return claim_->serial() || std::any_of(parts.begin(), parts.end(), [](const Held& held) {
               const Claim* due = held.part->due(held.part->last());
               return due && due->serial();
           });
}

bool FittedClaim::settle(int date, std::size_t count, const double* prices, double* memory,
                         double* paid) const {
    if (date == 0) {
        for (const Held& held : parts)
            for (std::size_t i = 0; i < count; ++i)
                held.part->start(prices + i * timeline_->assets, memory + i * slots_ + held.slot);
        return false;
    }
    const bool last = date == timeline_->steps;
    if (!last && !acts(date)) return false;
    std::fill_n(paid, count, 0.0);
    std::vector<double> cash(count);
    for (const Held& held : parts) {
        double* own = memory + held.slot;
        std::fill(cash.begin(), cash.end(), 0.0);
        if (held.part->acts(date))
            held.part->observe(date, count, prices, own, slots_, cash.data());
        for (std::size_t i = 0; i < count; ++i) paid[i] += held.factor * cash[i];
        // At maturity, all that a contract remembers is what it pays then.
        for (std::size_t slot = 0; last && slot < held.part->slots(); ++slot)
            for (std::size_t i = 0; i < count; ++i)
                own[i * slots_ + slot] = slot == 0 ? held.factor * cash[i] : 0;
    }
    return true;
}

Tile FittedClaim::read(int date, int regime, Point prices, Memories memories, Reader reader,
                       Tile* money) const {
    static const Functions none;
    Tile value = Tile::Zero();
    if (date == 0) {
        value = (corrections[regime].*reader)(prices, money);
    } else {
        std::fill_n(money, timeline_->assets, Tile::Zero());
    }
    for (const Held& held : parts) {
        const Functions& functions = date < held.part->last() ? held.fitted[date][regime] : none;
        const Memories own{memories.first + held.slot, memories.stride, memories.count};
        value +=
            held.factor * held.part->read(date, functions, prices, own, reader, held.factor, money);
    }
    return value;
}

}  // namespace quadhedge::detail::regression
