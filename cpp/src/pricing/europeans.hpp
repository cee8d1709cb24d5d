// Black's formula on a list of options, as if each were a European with no cash dividend.
#pragma once

#include "kernels/black.hpp"
#include "pricing/option.hpp"

namespace quadhedge::detail {

class EuropeanColumns {
  public:
    explicit EuropeanColumns(const std::vector<VanillaOption>& options)
        : count_(options.size()), numbers_(7 * count_) {
        for (std::size_t i = 0; i < count_; ++i) {
            const VanillaOption& o = options[i];
            const double row[] = {o.sign, o.spot,     o.strike,    o.years,
                                  o.rate, o.dividend, o.volatility};
            for (std::size_t k = 0; k < 7; ++k) numbers_[k * count_ + i] = row[k];
        }
    }

    std::vector<double> prices() const {
        std::vector<double> out(count_);
        black_kernels().european_prices(count_, terms(), column(6), out.data());
        return out;
    }

    std::vector<Valuation> valuations() const {
        const std::size_t n = count_;
        std::vector<double> rows(5 * n);
        black_kernels().european_greeks(n, terms(), column(6), rows.data(), n);
        std::vector<Valuation> out(n);
        for (std::size_t i = 0; i < n; ++i)
            out[i] = {rows[i], rows[n + i], rows[2 * n + i], rows[3 * n + i], rows[4 * n + i]};
        return out;
    }

    std::vector<double> volatilities(const std::vector<double>& given_prices) const {
        std::vector<double> out(count_);
        black_kernels().european_volatilities(count_, terms(), {given_prices.data(), 1},
                                              out.data());
        return out;
    }

  private:
    PerOption column(std::size_t k) const { return {numbers_.data() + k * count_, 1}; }
    Europeans terms() const {
        return {column(0), column(1), column(2), column(3), column(4), column(5)};
    }

    std::size_t count_;
    std::vector<double> numbers_;
};

}  // namespace quadhedge::detail
