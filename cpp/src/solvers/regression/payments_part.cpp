// Payments that depend on their own date's prices alone. One function is the value of them all.
#include "solvers/regression/part.hpp"

namespace quadhedge::detail::regression {
namespace {

class Payments final : public Part {
  public:
    Payments(const Timeline& timeline, std::vector<Payment> payments)
        : Part(timeline), payments_(std::move(payments)), by_date_(timeline.steps + 1) {
        for (const Payment& payment : payments_) by_date_[payment.date] = payment.claim.get();
    }

    bool acts(int date) const override { return by_date_[date] != nullptr; }

    void observe(int date, std::size_t count, const double* prices, double*, std::size_t,
                 double* paid) const override {
        by_date_[date]->evaluate(count, timeline_.assets, prices, paid);
    }

    int last() const override { return payments_.back().date; }
    bool reshapes(int date) const override { return acts(date); }
    const Claim* due(int date) const override { return by_date_[date]; }

    FittedValue guess(const Design& design, int date, const FittedValue* successor) const override {
        FittedValue sum = successor ? *successor : FittedValue(timeline_.assets);
        if (acts(date + 1)) {
            const FittedValue paid = linear_part(design, date + 1, *due(date + 1));
            sum.constant += paid.constant;
            for (int a = 0; a < timeline_.assets; ++a)
                sum.linear[a] += paid.linear[a], sum.linear_exposure[a] += paid.linear[a];
        }
        return one_step_earlier(std::move(sum), date);
    }

    Worth arrive(int, const Arrival& arrival, Tile* ends) const override {
        if (ends) std::copy_n(arrival.next.s, timeline_.assets, ends);
        return {arrival.date + 1 < last() ? arrival.later(0, arrival.next) : Tile(Tile::Zero()),
                Tile::Ones()};
    }

    double size(const Design& design) const override {
        double sum = 0;
        for (const auto& [date, claim] : payments_) sum += payoff_size(design, date, *claim);
        return sum;
    }

    Tile read(int date, const Functions& functions, Point prices, Memories, Reader reader,
              double factor, Tile* money) const override {
        if (date >= last()) return Tile::Zero();
        alignas(64) Tile slopes[max_assets];
        const Tile value = (functions[0].*reader)(prices, slopes), weight = Tile::Constant(factor);
        basket_kernels().add_times(timeline_.assets, weight.data(), slopes->data(), money->data());
        return value;
    }

  private:
    std::vector<Payment> payments_;
    std::vector<const Claim*> by_date_;
};

}  // namespace

std::unique_ptr<Part> payments_part(const Timeline& timeline, std::vector<Payment> payments) {
    return std::make_unique<Payments>(timeline, std::move(payments));
}

}  // namespace quadhedge::detail::regression
