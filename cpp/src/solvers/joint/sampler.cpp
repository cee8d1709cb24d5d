#include "solvers/joint/sampler.hpp"

#include <algorithm>

#include "kernels/bspline.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Each halves the doubt about where a jump lies in its cell, for one more call of the payoff.
constexpr int kBisections = 12;
/// A difference is a jump if it stands out from its neighbours by so many times their own gap,
/// which no kink does, and by this share of the payoff, which rounding does not.
constexpr double kJumpContrast = 1.5, kLeastJump = 1e-5;

/// The first or the second.
struct Power {
    double operator()(double x) const { return exponent == 1 ? x : x * x; }
    int exponent;
};

/// Mends the two samples around a jump that lies this share of the way between them. By Euler and
/// Maclaurin's formula, their sum with any smooth weight is then right to second order.
void mend(double* samples, double share, double height) {
    const double early = 0.5 - share, tilt = square(early) / 2 + 1.0 / 24;
    samples[0] += height * (early / 2 + tilt);
    samples[1] += height * (early / 2 - tilt);
}

}  // namespace

Sampler::Sampler(const Domain& domain, const Mesh& mesh, const Claim& claim,
                 const Portfolio& portfolio)
    : claim_(claim),
      portfolio_(portfolio),
      assets_(domain.assets),
      size_(mesh.samples),
      bounded_(mesh.terms > 1),
      outer_(square(mesh.axes.half_width)),
      inner_(square(mesh.axes.half_width - kFade)),
      thin_outer_(square(mesh.thinned_by)),
      thin_inner_(square(mesh.thinned_from)),
      discount_(domain.timeline().discount(domain.timeline().steps)) {
    const Point centre = domain.centre(domain.timeline().steps);
    for (int a = 0; a < assets_; ++a) {
        per_spot_[a] = std::exp(-domain.timeline().carried(domain.timeline().steps, a)) /
                       domain.timeline().spot[a];
        stride_[a] = mesh.axes.colour(a, assets_ - 1) * 2 * mesh.axes.half_width / size_;
    }
    for (std::size_t i = 0; i < size_; ++i) {
        const double y = mesh.axes.half_width * ((2.0 * i + 1) / size_ - 1);
        squares_.push_back(y * y);
        for (int axis = 0; axis < assets_; ++axis)
            for (int a = 0; a < assets_; ++a)
                growth_[axis].push_back(
                    std::exp(mesh.axes.colour(a, axis) * y + (axis == 0 ? centre[a] : 0)));
    }
}

void Sampler::place(std::size_t first, std::size_t count) {
    first_ = first, samples_ = 0;
    margins_.resize(count);
    for (std::size_t row = 0; row < count; ++row) {
        margins_[row] =
            margin(first + row, kept(first + row) ? outer_ : std::min(outer_, thin_outer_));
        samples_ += size_ - 2 * margins_[row];
    }
    values_.resize(count * size_);
    prices_.resize(count * size_ * assets_);
    assets_ == 2 ? list_prices<2>() : list_prices<3>();
}

void Sampler::pay() {
    if (samples_ > 0) claim_.evaluate(samples_, assets_, prices_.data(), values_.data());
}

void Sampler::find_jumps() {
    const Portfolio portfolio = portfolio_;
    const double discount = discount_, *prices = prices_.data();
    double* values = values_.data();
    for (std::size_t i = 0; i < samples_; ++i)
        values[i] = discount * (values[i] - (assets_ == 2 ? portfolio.worth(2, prices + 2 * i)
                                                          : portfolio.worth(3, prices + 3 * i)));
    jumps_.clear();
    for (std::size_t row = 0; row < margins_.size(); ++row) {
        const std::size_t inside = size_ - 2 * margins_[row];
        find_jumps(row * size_ + margins_[row], inside, values, prices);
        prices += inside * assets_, values += inside;
    }
}

void Sampler::write(int power, double* values) const {
    const Power raised{power};
    const double *remainder = values_.data(), *prices = prices_.data();
    auto jump = jumps_.begin();
    for (std::size_t row = 0; row < margins_.size(); ++row) {
        const std::size_t skipped = margins_[row], inside = size_ - 2 * skipped;
        double* out = values + row * size_;
        std::fill_n(out, size_, 0.0);
        std::transform(remainder, remainder + inside, out + skipped, raised);
        for (; jump != jumps_.end() && jump->place < (row + 1) * size_; ++jump)
            mend(values + jump->place, (jump->left.at + jump->right.at) / 2,
                 raised(jump->right.value) - raised(jump->left.value));
        weigh(row, power, prices, out);
        prices += inside * assets_, remainder += inside;
    }
}

double Sampler::across(std::size_t row) const {
    return (assets_ == 3 ? squares_[row / size_] : 0) + squares_[row % size_];
}

std::size_t Sampler::margin(std::size_t row, double ball) const {
    const double room = ball - across(row);
    const double* first = squares_.data();
    return std::partition_point(first, first + size_ / 2, [&](double y2) { return y2 >= room; }) -
           first;
}

template <int Assets>
void Sampler::list_prices() {
    double* price = prices_.data();
    for (std::size_t row = first_; row < first_ + margins_.size(); ++row) {
        double base[Assets];
        for (int a = 0; a < Assets; ++a)
            base[a] = growth_[Assets - 2][row % size_ * Assets + a] *
                      (Assets == 3 ? growth_[0][row / size_ * Assets + a] : 1);
        const double* along = growth_[Assets - 1].data();
        for (std::size_t k = margins_[row - first_], end = size_ - k; k < end; ++k)
            for (int a = 0; a < Assets; ++a) *price++ = base[a] * along[k * Assets + a];
    }
}

void Sampler::find_jumps(std::size_t place, std::size_t count, const double* values,
                         const double* prices) {
    for (std::size_t i = 1; i + 2 < count; ++i) {
        const double before = values[i] - values[i - 1], after = values[i + 2] - values[i + 1];
        const double excess = std::abs(values[i + 1] - values[i] - (before + after) / 2);
        if (excess <= kJumpContrast * std::abs(after - before)) continue;
        if (excess <= kLeastJump * (std::abs(values[i]) + std::abs(portfolio_.cash) * discount_))
            continue;
        jumps_.push_back({place + i, {}, {0, values[i], before}, {1, values[i + 1], after}});
        std::copy_n(prices + i * assets_, assets_, jumps_.back().prices.data());
    }
}

void Sampler::narrow_jumps() {
    std::vector<double> prices(jumps_.size() * assets_), payoffs(jumps_.size());
    for (int round = 0; round < kBisections && !jumps_.empty(); ++round) {
        const double half = std::ldexp(0.5, -round);
        for (std::size_t j = 0; j < jumps_.size(); ++j)
            for (int a = 0; a < assets_; ++a)
                prices[j * assets_ + a] =
                    jumps_[j].prices[a] * std::exp(stride_[a] * (jumps_[j].left.at + half));
        claim_.evaluate(jumps_.size(), assets_, prices.data(), payoffs.data());
        for (std::size_t j = 0; j < jumps_.size(); ++j) {
            End &left = jumps_[j].left, &right = jumps_[j].right;
            const double value =
                (payoffs[j] - portfolio_.worth(assets_, &prices[j * assets_])) * discount_;
            End& nearer = std::abs(left.value + half * left.slope - value) <
                                  std::abs(right.value - half * right.slope - value)
                              ? left
                              : right;
            nearer = {left.at + half, value, nearer.slope};
        }
    }
}

void Sampler::weigh(std::size_t row, int power, const double* prices, double* values) const {
    const Power raised{power};
    const std::size_t skipped = margins_[row];
    const double room = outer_ - across(first_ + row), rate = 1 / (outer_ - inner_);
    for (std::size_t k = skipped, end = margin(first_ + row, inner_); k < end; ++k) {
        const double fade = raised(smooth_step((room - squares_[k]) * rate));
        values[k] *= fade;
        values[size_ - 1 - k] *= fade;
    }
    // A kept row takes over the weight that three others give up.
    const double taken = kept(first_ + row) ? 3 : -1, past = across(first_ + row) - thin_inner_;
    for (std::size_t k = skipped, end = margin(first_ + row, thin_inner_); k < end; ++k) {
        const double share = std::min((past + squares_[k]) / (thin_outer_ - thin_inner_), 1.0);
        const double weight = 1 + taken * smooth_step(share);
        values[k] *= weight;
        values[size_ - 1 - k] *= weight;
    }
    for (std::size_t k = skipped; k < size_ - skipped && bounded_; ++k) {
        double weight = 1;
        for (int a = 0; a < assets_; ++a) weight += raised(*prices++ * per_spot_[a]);
        values[k] /= weight;
    }
}

}  // namespace quadhedge::detail::joint
