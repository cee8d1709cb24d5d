#include "pricing/batch.hpp"

#include <limits>

#include "numerics/checks.hpp"
#include "numerics/threads.hpp"
#include "pricing/inversion.hpp"
#include "pricing/methods.hpp"

namespace quadhedge::detail {
namespace {

constexpr double kLargest = std::numeric_limits<double>::max();
/// Of a rate times the years. Beyond it, present values and forwards come near overflow.
constexpr double kMostGrowth = 100;
constexpr double kVolatilityPoint = 0.01;

double at(PerOption column, std::size_t i) { return column.values[i * column.stride]; }
PerOption from(PerOption column, std::size_t i) {
    return {column.values + i * column.stride, column.stride};
}

/// Lets NaN through.
void require_at_least(double least, const char* name, PerOption column, std::size_t count) {
    for (std::size_t i = 0; i < (column.stride == 0 ? 1 : count); ++i) {
        const double value = column.values[i];
        if (value < least || value > kLargest)
            fail(name, " is ", value, column.stride == 0 ? "" : text(" at position ", i),
                 ": it must be a finite number", least == 0 ? ", zero or above" : "");
    }
}

void require_yearly(const char* name, PerOption rate, PerOption years, std::size_t count) {
    require_at_least(-kLargest, name, rate, count);
    for (std::size_t i = 0; i < count; ++i)
        if (std::abs(at(rate, i) * at(years, i)) > kMostGrowth)
            fail(name, " is ", at(rate, i), " over ", at(years, i),
                 " years: give a yearly decimal, such as 0.05, and the time in years");
}

void require_sound(const OptionBatch& batch) {
    const Europeans& o = batch.options;
    require_at_least(0, "spot", o.spot, batch.count);
    require_at_least(0, "strike", o.strike, batch.count);
    require_at_least(0, "years", o.years, batch.count);
    require_yearly("rate", o.rate, o.years, batch.count);
    require_yearly("dividend", o.dividend, o.years, batch.count);
}

/// Some neighbouring options of a batch.
struct Block {
    std::size_t first, count;
    Europeans europeans;
    OptionSubset beyond;  // those that Black's formula does not value
};

/// The blocks are the same on any number of threads. `effort` is the valuations per option.
void for_blocks(const OptionBatch& batch, PerOption volatility, double effort,
                const std::function<void(Block&)>& work) {
    const Europeans& o = batch.options;
    const bool cash = !batch.terms.cash.empty();
    const bool plain = !cash && batch.american.stride == 0 && at(batch.american, 0) == 0;
    const std::size_t size = plain ? 4096 : cash && !batch.terms.rough ? 32 : 256;
    const double seconds_each = plain ? 5e-9 : cash && !batch.terms.rough ? 2e-5 : 1e-6;
    const double seconds = seconds_each * effort * static_cast<double>(batch.count);
    parallel_for((batch.count + size - 1) / size, seconds, [&](std::size_t task) {
        const std::size_t first = task * size;
        Block block{first,
                    std::min(size, batch.count - first),
                    {from(o.sign, first), from(o.spot, first), from(o.strike, first),
                     from(o.years, first), from(o.rate, first), from(o.dividend, first)},
                    {}};
        for (std::size_t i = first; !plain && i < first + block.count; ++i) {
            const VanillaOption option{
                at(o.sign, i),     at(o.spot, i), at(o.strike, i),   at(o.years, i),
                at(volatility, i), at(o.rate, i), at(o.dividend, i), at(batch.american, i) != 0};
            if (!is_beyond_black(option, batch.terms.cash) ||
                std::isnan(option.sign + option.spot + option.strike + option.volatility +
                           option.rate + option.dividend))
                continue;
            block.beyond.add(option, i);
        }
        work(block);
    });
}

}  // namespace

CashSchedule cash_schedule(const CashByYears& cash) {
    CashSchedule schedule;
    for (const auto& [years, amount] : cash) {
        if (!std::isfinite(years))
            fail("cash_dividends has a date of ", years, " years: it must be a finite number");
        if (!(amount >= 0 && amount <= kLargest))
            fail("cash_dividends has ", amount, " at ", years,
                 " years: the cash must be a finite number, zero or above");
        if (years > 0 && amount > 0) schedule.push_back({years, amount});
    }
    return schedule;
}

void require_payable(const OptionBatch& batch, const CashByYears& cash) {
    for (const auto& [years, amount] : cash) {
        if (years <= 0)
            fail("cash_dividends has ", amount, " at ", years,
                 " years, which is not in the future: leave out what the spot has already lost");
        for (std::size_t i = 0; amount > 0 && i < batch.count; ++i) {
            const double spot = at(batch.options.spot, i);
            if (amount >= spot && spot >= 0 && years <= at(batch.options.years, i) + kSameMoment)
                fail("cash_dividends has ", amount, " at ", years,
                     " years, which is not below the spot of ", spot,
                     ": give the cash per share, in the spot's currency");
        }
    }
}

void batch_prices(const OptionBatch& batch, PerOption volatility, double* out) {
    require_sound(batch);
    require_at_least(0, "volatility", volatility, batch.count);
    for_blocks(batch, volatility, 1, [&](Block& block) {
        black_kernels().european_prices(block.count, block.europeans, from(volatility, block.first),
                                        out + block.first);
        const auto values = value_beyond_black(block.beyond.options, batch.terms, false);
        for (std::size_t k = 0; k < values.size(); ++k)
            out[block.beyond.places[k]] = values[k].price;
    });
}

void batch_greeks(const OptionBatch& batch, PerOption volatility, double* out) {
    require_sound(batch);
    require_at_least(0, "volatility", volatility, batch.count);
    const std::size_t n = batch.count;
    for_blocks(batch, volatility, 3, [&](Block& block) {
        black_kernels().european_greeks(block.count, block.europeans, from(volatility, block.first),
                                        out + block.first, n);
        const auto values = value_beyond_black(block.beyond.options, batch.terms, true);
        for (std::size_t k = 0; k < values.size(); ++k) {
            const Valuation& v = values[k];
            const double rows[] = {v.price, v.delta, v.gamma, v.vega, v.theta};
            for (std::size_t row = 0; row < 5; ++row)
                out[row * n + block.beyond.places[k]] = rows[row];
        }
        for (std::size_t i = block.first; i < block.first + block.count; ++i) {
            out[3 * n + i] *= kVolatilityPoint;
            out[4 * n + i] *= kCalendarDay;
        }
    });
}

void batch_volatilities(const OptionBatch& batch, PerOption price, PerOption guess, double* out) {
    require_sound(batch);
    const double unknown = 0;
    for_blocks(batch, {&unknown, 0}, 4, [&](Block& block) {
        black_kernels().european_volatilities(block.count, block.europeans,
                                              from(price, block.first), out + block.first);
        std::vector<double> prices;
        for (std::size_t k = 0; k < block.beyond.places.size(); ++k) {
            prices.push_back(at(price, block.beyond.places[k]));
            block.beyond.options[k].volatility = at(guess, block.beyond.places[k]);
        }
        const auto found = invert_beyond_black(block.beyond.options, prices, batch.terms);
        for (std::size_t k = 0; k < found.size(); ++k) out[block.beyond.places[k]] = found[k];
    });
}

}  // namespace quadhedge::detail
