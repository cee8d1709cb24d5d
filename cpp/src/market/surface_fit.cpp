#include "market/surface_fit.hpp"

#include <algorithm>

#include "numerics/special.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// The lowest and the highest strike that has a bid, with the forward between them.
std::pair<double, double> bid_range(const ExpiryQuotes& expiry) {
    double low = 1, high = 1;
    for (const BidAsk& spread : expiry.spreads)
        if (spread.bid > 0) {
            low = std::min(low, spread.strike);
            high = std::max(high, spread.strike);
        }
    return {low, high};
}

/// What one expiry is fitted to, and the place of each among its own spreads, or -1.
struct Targets {
    std::vector<BidAsk> spreads;
    std::vector<int> places;
};

/// Beyond its own bids an expiry keeps under the next one's asks, or its wings would lift that one.
Targets targets_of(const ExpiryQuotes& own, const ExpiryQuotes* next, const Extent& extent) {
    std::vector<std::pair<BidAsk, int>> all;
    for (const BidAsk& spread : own.spreads) all.emplace_back(spread, static_cast<int>(all.size()));
    const auto [low, high] = bid_range(own);
    if (next)
        for (const BidAsk& spread : next->spreads)
            if (spread.bid > 0 && (spread.strike < low || spread.strike > high))
                all.push_back({{spread.strike, 0, spread.ask, spread.strike < 1 ? -1.0 : 1.0}, -1});
    std::stable_sort(all.begin(), all.end(),
                     [](const auto& a, const auto& b) { return a.first.strike < b.first.strike; });
    Targets targets;
    for (const auto& [spread, place] : all)
        if (const double x = std::log(spread.strike);
            0.9 * extent.lowest < x && x < 0.9 * extent.highest) {
            targets.spreads.push_back(spread);
            targets.places.push_back(place);
        }
    return targets;
}

/// How far the price at the money may be from its fit: the least half spread nearby.
double doubt_at_the_money(const ExpiryQuotes& expiry, double price) {
    double doubt = price;
    for (const BidAsk& spread : expiry.spreads)
        if (spread.bid > 0 && std::abs(std::log(spread.strike)) < expiry.deviation)
            doubt = std::min(doubt, (spread.ask - spread.bid) / 2);
    return doubt + 0.01 * price;
}

/// Leaves out expiries until none is clearly dearer at the money than a later one. The first to go
/// has the most such conflicts, or else leaves the flattest term structure.
std::vector<bool> stale_expiries(const std::vector<ExpiryQuotes>& expiries,
                                 const std::vector<double>& prices) {
    const std::size_t n = expiries.size();
    std::vector<double> doubts;
    for (std::size_t j = 0; j < n; ++j)
        doubts.push_back(doubt_at_the_money(expiries[j], prices[j]));
    std::vector<bool> stale(n);
    const auto unevenness_without = [&](std::size_t gone) {
        double sum = 0;
        std::optional<double> last;
        for (std::size_t j = 0; j < n; ++j) {
            if (stale[j] || j == gone) continue;
            const double level = std::log(square(prices[j]) / expiries[j].time);
            sum += square(level - last.value_or(level));
            last = level;
        }
        return sum;
    };
    for (;;) {
        std::vector<int> conflicts(n);
        for (std::size_t j = 0; j < n; ++j)
            for (std::size_t i = 0; i < j; ++i)
                if (!stale[i] && !stale[j] && prices[i] - doubts[i] > prices[j] + doubts[j])
                    ++conflicts[i], ++conflicts[j];
        std::size_t worst = 0;
        for (std::size_t j = 1; j < n; ++j)
            if (conflicts[j] > conflicts[worst] ||
                (conflicts[j] > 0 && conflicts[j] == conflicts[worst] &&
                 unevenness_without(j) < unevenness_without(worst)))
                worst = j;
        if (conflicts[worst] == 0) return stale;
        stale[worst] = true;
    }
}

}  // namespace

SurfaceFit fit_smiles(const std::vector<ExpiryQuotes>& expiries) {
    const std::size_t n = expiries.size();
    std::vector<Extent> extents;
    for (const ExpiryQuotes& expiry : expiries) {
        const auto [low, high] = bid_range(expiry);
        extents.push_back(extent_of(expiry.deviation, std::log(low), std::log(high),
                                    extents.empty() ? nullptr : &extents.back()));
    }
    std::vector<std::optional<SmileFit>> fits(n);
    std::vector<std::vector<int>> places(n);
    std::vector<double> prices(n);
    parallel_for(n, 1e-3 * static_cast<double>(n), [&](std::size_t j) {
        Targets targets =
            targets_of(expiries[j], j + 1 < n ? &expiries[j + 1] : nullptr, extents[j]);
        places[j] = std::move(targets.places);
        fits[j].emplace(extents[j], std::move(targets.spreads)).fit(expiries[j].forward_doubt);
        prices[j] = fits[j]->smile().at(1).price;
    });

    const std::vector<bool> stale = stale_expiries(expiries, prices);
    std::vector<Smile> smiles;
    std::vector<double> forwards;
    std::vector<bool> outliers;
    for (std::size_t j = 0; j < n; ++j) {
        if (!stale[j])
            smiles.push_back(smiles.empty() ? fits[j]->smile()
                                            : fits[j]->smile_after(smiles.back()));
        forwards.push_back(fits[j]->forward());
        // A bid beyond the law's extent was no target.
        const std::size_t start = outliers.size();
        for (const BidAsk& spread : expiries[j].spreads) outliers.push_back(spread.bid > 0);
        for (std::size_t i = 0; i < places[j].size(); ++i)
            if (places[j][i] >= 0) outliers[start + places[j][i]] = fits[j]->is_outlier(i);
    }
    return {Smiles(std::move(smiles)), stale, forwards, outliers};
}

}  // namespace quadhedge::detail
