// The error recursion, unrolled with the products of two claims in place of squares, is
//
//     Σ = E[γ C₁ C₂ at the first payment] − Σ over dates of E[a₁ a₂ / B] − γ C₁ C₂ at date 0.
//
// Each a is the payment's series times that of a unit wave, so each expectation is a double sum
// over frequencies u and v, weighted by the transform of the paths' law at u + v. Its kernel
// depends on the two expiries alone, and one kernel serves all their strikes.
#include "solvers/convolution/covariance.hpp"

#include <utility>

#include "numerics/checks.hpp"
#include "solvers/convolution/decomposition.hpp"
#include "solvers/convolution/mixture.hpp"
#include "solvers/convolution/risk.hpp"
#include "solvers/convolution/two_sided.hpp"

namespace quadhedge::detail {
namespace {

/// The work grows with the square of the terms. Under a rough law all dates take the most.
constexpr std::size_t kMostBlocks = 256, kMostRoughBlocks = 128;
/// The error that the series may leave, as ErrorEstimates counts it, and the share of a typical
/// variance that the window may. With one state, finer ones cost little.
constexpr double kCut = 3e-7, kSlack = 1e-5, kOneStateFactor = 1e-4;
/// Terms that are dropped by their own size may leave this share of that error, whose estimate for
/// a whole date has much in hand.
constexpr double kTrimShare = 0.03;
/// A state with a smaller share of a date's variance keeps fewer terms, by the square root.
constexpr double kFullShare = 0.03;
/// Where the terms run out, the payoff's variance may differ from its rmse by this share
/// unreported.
constexpr double kCappedTolerance = 0.01;

constexpr Lanes kOnes{{1, 1, 1, 1, 1, 1, 1, 1}, {}};

TwoSided ones(std::size_t blocks) {
    return {blocks, [](int) -> const Lanes& { return kOnes; }};
}

/// One claim's payment on one date.
struct Member {
    std::size_t claim;
    const PiecewisePayoff* shape;
};

/// The payments of one date, and unit waves paid then on their way back.
struct Expiry {
    int date = 0;
    std::vector<Member> members;
    std::vector<TwoSided> series;                 // by member
    std::vector<std::vector<TwoSided>> slopes;    // [date][state]: a
    std::map<int, std::vector<TwoSided>> values;  // [earlier expiry][state]: γ C
    TwoSided start;                               // γ C at date 0 and the starting state
};

/// Moves the waves of a date with one payment, times that payment, into `merged`, which has no
/// date. The book's own dates then cost one kernel each, where they would cost one for every pair.
void merge(Expiry& expiry, Expiry& merged) {
    const auto add = [&](const std::vector<TwoSided>& waves, std::vector<TwoSided>& sums) {
        sums.resize(waves.size());
        for (std::size_t i = 0; i < waves.size(); ++i)
            sums[i].add_product(waves[i], expiry.series[0]);
    };
    merged.slopes.resize(expiry.date);
    for (int k = 0; k < expiry.date; ++k) add(expiry.slopes[k], merged.slopes[k]);
    for (const auto& [date, values] : expiry.values) add(values, merged.values[date]);
    merged.start.add_product(expiry.start, expiry.series[0]);
    expiry.slopes.clear(), expiry.values.clear(), expiry.start = {};
}

class CovarianceSolver {
  public:
    CovarianceSolver(const Discretisation& grid, const RiskWindow& window,
                     const std::vector<std::size_t>& owners, double cut)
        : grid_(grid),
          weights_(grid.weights()),
          window_(window),
          states_(grid.chain().size()),
          cut_(cut),
          most_(grid.rough() ? kMostRoughBlocks : kMostBlocks) {
        for (std::size_t p = 0; p < owners.size(); ++p) {
            const DatedPayoff& payment = window.schedule.payments[p];
            expiries_[payment.date].date = payment.date;
            expiries_[payment.date].members.push_back({owners[p], &payment.shape});
        }
    }

    /// Whether some series was shorter than it asked to be.
    bool capped() const { return capped_; }

    void add_to(Matrix& covariance) {
        if (expiries_.empty()) return;
        // Beside the whole, three blocks of one pair of dates are held at once.
        std::size_t most_members = 0;
        for (const auto& [date, expiry] : expiries_)
            most_members = std::max(most_members, expiry.members.size());
        take_memory(sizeof(double) * (static_cast<double>(covariance.size()) +
                                      3 * square(static_cast<double>(most_members))));
        run_forward(expiries_.rbegin()->first);
        Expiry merged;
        merged.members = {{0, nullptr}};
        merged.series = {ones(2 * most_)};
        for (auto& [date, expiry] : expiries_) {
            const double held = bytes_;
            run_back(expiry);
            if (expiry.members.back().claim > 0) continue;
            merge(expiry, merged);
            bytes_ = held;
        }
        const auto add = [&](const Expiry& early, const Expiry& late) {
            Matrix part = between(early, late);
            if (&early == &late) part /= 2;
            for (Eigen::Index a = 0; a < part.rows(); ++a) {
                for (Eigen::Index b = 0; b < part.cols(); ++b) {
                    covariance(early.members[a].claim, late.members[b].claim) += part(a, b);
                    covariance(late.members[b].claim, early.members[a].claim) += part(a, b);
                }
            }
        };
        add(merged, merged);
        for (auto early = expiries_.begin(); early != expiries_.end(); ++early) {
            add(early->second, merged);
            for (auto late = early; late != expiries_.end(); ++late)
                add(early->second, late->second);
        }
    }

  private:
    std::size_t blocks(int date, int expiry, double error) {
        const std::size_t wanted = window_.blocks(grid_, date, expiry, error);
        capped_ = capped_ || wanted > most_;
        return std::min(wanted, most_);
    }

    /// On a lattice the paths do not spread evenly, and average nothing away.
    double cut_at(int date, int expiry) const {
        return grid_.rough() ? cut_ : later_cut(cut_, date, expiry);
    }

    void take_memory(double bytes) {
        require_memory(bytes_ += bytes, grid_.timeline().memory_budget, "the covariance",
                       "give fewer instruments or expiries");
    }

    /// Fills laws_: E[exp((1 + i u) x); state], by date.
    void run_forward(int last) {
        // Date 0 has all frequencies, but meets only the products of its own terms.
        // Where the terms run out, a law of half as many only blurs the error over the spot, while
        // a longer one would meet the terms that are missing.
        const int first_expiry = expiries_.begin()->first;
        std::vector<std::size_t> kept(last + 1,
                                      std::min(2 * blocks(0, first_expiry, cut_), most_ / 2));
        all_waves_ = ones(kept[0]);
        for (int k = first_expiry; k <= last; ++k)
            kept[k] = std::min(kept[k - 1], blocks(0, k, cut_ / 10));
        std::vector<std::vector<Lanes>> laws;  // [date][state][block]
        for (const std::size_t count : kept) {
            take_memory(3.0 * sizeof(Lanes) * static_cast<double>(count) * states_);
            laws.emplace_back(count * states_);
        }
        const Start start(grid_);
        const auto work = [&](Block& block, std::size_t b) {
            block.clear();
            for (int s = 0; s < start.width; ++s)
                std::fill_n(block.value()[start.first + s].re, kLanes, start.shares[s]);
            for (int k = 0; k <= last && b < kept[k]; ++k) {
                if (k > 0) block.advance(grid_.timeline().jump_variance(k));
                for (int i = 0; i < states_; ++i) laws[k][i * kept[k] + b] = block.value()[i];
            }
        };
        for_blocks(grid_.chain(), grid_.timeline(), 2 * window_.basis.damping,
                   window_.basis.spacing(), kept[0], last, work);
        shares_ = Matrix::Zero(last + 1, states_);
        laws_.resize(last + 1);
        for (int k = 0; k <= last; ++k) {
            const double* variance =
                weights_.second_moment(std::min(k, grid_.timeline().steps - 1));
            double total = 0;
            for (int i = 0; i < states_; ++i)
                total += shares_(k, i) = std::abs(laws[k][i * kept[k]].re[0]) * variance[i];
            shares_.row(k) /= total;
            for (int i = 0; i < states_; ++i) {
                const Lanes* law = &laws[k][i * kept[k]];
                // The terms of a squared position fall as one over their number.
                const auto size = [&](std::size_t b) {
                    return absolute_sum(law[b]) / static_cast<double>(1 + b * kLanes);
                };
                const std::size_t count =
                    trimmed(kept[k], size, kTrimShare * cut_ * total / variance[i]);
                laws_[k].emplace_back(count, [&](int b) -> const Lanes& { return law[b]; });
            }
        }
    }

    void run_back(Expiry& expiry) {
        Expansion waves(grid_.chain(), window_.basis, expiry.date);
        for (int k = 0; k < expiry.date; ++k) {
            waves.blocks[k] = blocks(k, expiry.date, cut_at(k, expiry.date));
            waves.passing[k] = waves.blocks[0];
        }
        const std::size_t longest = waves.most_blocks(0, expiry.date);
        waves.paid[expiry.date].assign(longest, kOnes);
        std::vector<double> largest(
            longest);  // by block: the members' terms, over their first ones
        for (const Member& member : expiry.members) add_series(expiry, *member.shape, largest);

        double bytes = 0;
        for (int k = 0; k < expiry.date; ++k) bytes += waves.bytes(k);
        take_memory(bytes);
        const Spectra spectra(grid_, waves, 0, expiry.date);
        expiry.slopes.resize(expiry.date);
        for (int k = 0; k < expiry.date; ++k) {
            for (int i = 0; i < states_; ++i) {
                const Terms* terms = spectra.terms(k, i);
                const double room = kTrimShare * cut_at(k, expiry.date) *
                                    weights_.second_moment(k)[i] *
                                    std::max(1.0, std::sqrt(kFullShare / shares_(k, i)));
                const auto size = [&](std::size_t b) {
                    return absolute_sum(terms[b].slope) * largest[b];
                };
                const std::size_t count =
                    laws_[k][i].terms() > 0 ? trimmed(spectra.blocks(k, i), size, room) : 0;
                expiry.slopes[k].emplace_back(
                    count, [&](int b) -> const Lanes& { return terms[b].slope; });
                if (expiries_.count(k))
                    expiry.values[k].emplace_back(spectra.blocks(k, i), [&](int b) -> const Lanes& {
                        return terms[b].value;
                    });
            }
        }
        const Start start(grid_);
        std::vector<Lanes> mixed(waves.blocks[0]);
        for (int s = 0; s < start.width; ++s)
            for (std::size_t b = 0; b < spectra.blocks(0, start.first + s); ++b)
                add_scaled(start.shares[s], spectra.terms(0, start.first + s)[b].value, mixed[b]);
        expiry.start = {mixed.size(), [&](int b) -> const Lanes& { return mixed[b]; }};
    }

    /// With the spot as its origin, and long enough to meet any later expiry's value.
    void add_series(Expiry& expiry, const PiecewisePayoff& shape, std::vector<double>& largest) {
        const FourierBasis& basis = window_.basis;
        const int last = expiries_.rbegin()->first;
        const std::vector<Lanes> terms =
            window_.series(shape, expiry.date < last ? 2 * most_ : largest.size());
        take_memory(2.0 * sizeof(Lanes) * static_cast<double>(terms.size()));
        TwoSided& series = expiry.series.emplace_back(
            terms.size(), [&](int b) -> const Lanes& { return terms[b]; });
        for (int j = 1; j < series.terms(); ++j)
            series.set(j, series[j] * std::polar(0.5, -basis.spacing() * basis.origin * j));
        // Over its size, each term counts at least as much as a call's, 2 / (period u²). A smooth
        // payoff would otherwise lose terms so low that the paths do not average them away.
        const auto call = [&](double j) {
            return 2 / (basis.period * square(basis.spacing() * j));
        };
        double size = 0;
        for (int j = 1; j < kLanes; ++j) size = std::max(size, 2 * std::abs(series[j]) / call(j));
        for (std::size_t b = 0; b < largest.size(); ++b)
            largest[b] =
                std::max({largest[b], kPositionShare * call(static_cast<double>(b * kLanes + 1)),
                          kPositionShare * absolute_sum(terms[b]) / kLanes / size});
    }

    /// Their covariance, if `late` is paid no sooner. What is merged adds nothing here.
    Matrix between(const Expiry& early, const Expiry& late) const {
        std::vector<KernelPart> kernel{
            {-std::exp(weights_.log_scale(0)) / Start(grid_).moments.gamma, &early.start,
             &late.start, &all_waves_}};
        for (int k = 0; k < static_cast<int>(std::min(early.slopes.size(), late.slopes.size()));
             ++k)
            for (int i = 0; i < states_; ++i)
                kernel.push_back(
                    {-std::exp(weights_.log_scale(k + 1)) / weights_.second_moment(k)[i],
                     &early.slopes[k][i], &late.slopes[k][i], &laws_[k][i]});
        const TwoSided paid = ones(2 * most_);
        for (int i = 0; i < states_ && late.values.count(early.date); ++i)
            kernel.push_back({std::exp(weights_.log_scale(early.date)), &paid,
                              &late.values.at(early.date)[i], &laws_[early.date][i]});
        Matrix part = bilinear_form(kernel, early.series, late.series);
        if (&early == &late && early.date > 0) part += payment_products(early);
        return part;
    }

    /// E[γ c₁ c₂] for the payments of one date. Their series converge slowly, so this integrates
    /// the payoffs themselves, between all their knots.
    Matrix payment_products(const Expiry& expiry) const {
        constexpr double kPanelTurns = 1.5;
        constexpr std::size_t kPanelsAtOnce = 64;
        static const Quadrature rule = gauss_legendre(16);
        const FourierBasis& basis = window_.basis;
        std::vector<Complex> density(1);
        for (int i = 0; i < states_; ++i) {
            const TwoSided& law = laws_[expiry.date][i];
            density.resize(std::max<std::size_t>(density.size(), law.terms()));
            const double weight = std::exp(weights_.log_scale(expiry.date)) *
                                  weights_.gamma(expiry.date)[i] / basis.period;
            for (int j = 0; j < law.terms(); ++j) density[j] += (j > 0 ? 2 : 1) * weight * law[j];
        }
        std::vector<double> edges;
        const int even = static_cast<int>(std::max(
                             static_cast<double>(density.size()) / kPanelTurns, basis.period)) +
                         1;
        for (int p = 0; p <= even; ++p) edges.push_back(basis.origin + basis.period * p / even);
        for (const Member& member : expiry.members) {
            edges.push_back(member.shape->low);
            for (const Panel& panel : member.shape->panels) edges.push_back(panel.high);
        }
        std::sort(edges.begin(), edges.end());
        edges.erase(std::unique(edges.begin(), edges.end()), edges.end());

        const std::size_t count = expiry.members.size(), points = rule.nodes.size();
        std::vector<Line> lines;
        for (const Member& member : expiry.members) lines.push_back(window_.line(*member.shape));
        Matrix sum = Matrix::Zero(count, count);
        for (std::size_t first = 0; first + 1 < edges.size(); first += kPanelsAtOnce) {
            const std::size_t panels = std::min(kPanelsAtOnce, edges.size() - 1 - first);
            Matrix plain(count, panels * points), weighted(panels * points, count);
            for (std::size_t at = 0; at < panels * points; ++at) {
                const double* edge = &edges[first + at / points];
                const double x = edge[0] + rule.nodes[at % points] * (edge[1] - edge[0]),
                             price = std::exp(x);
                const Complex turn = std::polar(1.0, -basis.spacing() * x);
                double re = 0, im = 0;
                for (std::size_t j = density.size(); j-- > 0;)
                    im =
                        std::exchange(re, re * turn.real() - im * turn.imag() + density[j].real()) *
                            turn.imag() +
                        im * turn.real() + density[j].imag();
                const double weight = rule.weights[at % points] * (edge[1] - edge[0]) * re *
                                      std::exp(-2 * basis.damping * x);
                for (std::size_t a = 0; a < count; ++a) {
                    plain(a, at) = (*expiry.members[a].shape)(x, price) - lines[a](price);
                    weighted(at, a) = weight * plain(a, at);
                }
            }
            sum += product(plain, weighted);
        }
        return sum;
    }

    const Discretisation& grid_;
    const Weights& weights_;
    const RiskWindow& window_;
    int states_;
    double cut_, bytes_ = 0;
    std::size_t most_;
    bool capped_ = false;
    std::map<int, Expiry> expiries_;
    TwoSided all_waves_;                       // the law of date 0, whatever the state
    std::vector<std::vector<TwoSided>> laws_;  // [date][state]
    Matrix shares_;                            // [date][state]: of that date's variance
};

}  // namespace

ErrorCovariance convolution_covariance(const std::shared_ptr<const Problem>& problem,
                                       const Claims& claims, const Convolution& method) {
    Decomposer decomposer(problem, method.tolerance);
    std::vector<Cashflows> cash;
    bool jumps = false;
    for (const auto& claim : claims)
        jumps = cash.emplace_back(decomposer.cashflows(claim)).jumps || jumps;
    const Discretisation& grid = *decomposer.grid(jumps);

    const double fineness = grid.chain().size() == 1 && !grid.rough() ? kOneStateFactor : 1;
    const double slack = kSlack * fineness * typical_mean_square(grid);
    std::vector<std::size_t> owners;
    const auto all = [&](double from, double to) {
        DatedPayoffs joined;
        for (std::size_t c = 0; c < cash.size(); ++c) {
            for (DatedPayoff& payment : cash[c].within(grid, from, to).payments) {
                joined.payments.push_back(std::move(payment));
                owners.push_back(c);
            }
        }
        return joined;
    };
    const RiskWindow window(grid, all, slack);
    CovarianceSolver solver(grid, window, owners, kCut * fineness);
    ErrorCovariance result{Matrix::Zero(claims.size(), claims.size()), {}, {}};
    solver.add_to(result.matrix);

    if (solver.capped()) {
        const auto own = [&](double from, double to) { return cash[0].within(grid, from, to); };
        const double checked = hedging_risk(grid, own, cash[0].size()).mean_square;
        const double gap = std::abs(result.matrix(0, 0) - checked);
        if (!(gap <= kCappedTolerance * checked + slack * square(cash[0].size())))
            result.warning =
                text("the covariance may be off by ", roughly(100 * gap / std::max(checked, gap)),
                     "%, since this model's returns are too uneven for its grid: the quantities "
                     "are near the best, and the hedge's own rmse holds");
    }
    result.matrix *= square(grid.discount(0));
    for (const Cashflows& claim : cash)
        result.noise.push_back(slack * square(claim.size() * grid.discount(0)));
    return result;
}

}  // namespace quadhedge::detail
