#include "solvers/joint/lattice.hpp"

#include <algorithm>

#include "numerics/threads.hpp"
#include "solvers/joint/risk.hpp"
#include "solvers/joint/step.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Over all moves and regimes, and the memory that each takes at most.
constexpr double kMostBranches = 4e6, kBranchBytes = 150;
/// Sums of the same returns differ by less than the first, and logs of prices by the second.
constexpr double kSameSum = 1e-12, kSamePrice = 1e-10;

/// Orders the nodes along a line on which distinct ones seldom meet.
double key(const Point& x) { return x.dot(Point(0.41421356, 0.30277564, 0.23606798)); }

}  // namespace

std::optional<Lattice> Lattice::of(const Domain& domain) {
    Lattice lattice(domain);
    for (int r = 0; r < domain.regimes; ++r) {
        const auto& atoms = domain.model.laws()[r]->atoms();
        if (atoms.empty()) return {};
        for (const auto& [log_return, probability] : atoms)
            lattice.atoms_.push_back({r, probability, to_point(domain.assets, log_return)});
    }
    double spare = std::min(kMostBranches, domain.timeline().memory_budget / (2 * kBranchBytes));
    lattice.nodes_.push_back({Point::Zero()});
    for (int left = domain.timeline().total_moves(); left > 0; --left) {
        const double branches =
            static_cast<double>(lattice.nodes_.back().size() * lattice.atoms_.size()) *
            domain.regimes;
        if (branches * left > spare) return {};
        spare -= branches;
        lattice.add_move();
    }
    return lattice;
}

void Lattice::add_move() {
    poll();
    const std::vector<Point>& parents = nodes_.back();
    const auto end_of = [&](std::size_t branch) {
        const Point x = parents[branch / atoms_.size()] + atoms_[branch % atoms_.size()].log_return;
        // A price that comes back to the spot must do so exactly, since a strike may be there.
        return Point((x.array().abs() < kSameSum).select(0, x));
    };
    std::vector<std::pair<double, std::size_t>> order(parents.size() * atoms_.size());
    for (std::size_t i = 0; i < order.size(); ++i) order[i] = {key(end_of(i)), i};
    std::sort(order.begin(), order.end());
    std::vector<Point> nodes;
    std::vector<int>& children = children_.emplace_back(order.size());
    for (const auto& entry : order) {
        const Point x = end_of(entry.second);
        if (nodes.empty() || (x - nodes.back()).norm() > kSameSum) nodes.push_back(x);
        children[entry.second] = static_cast<int>(nodes.size()) - 1;
    }
    nodes_.push_back(std::move(nodes));
}

std::optional<std::size_t> Lattice::find(int date, const double* log_spot) const {
    const std::vector<Point>& nodes = nodes_[date * domain_.timeline().moves];
    const Point x = to_point(domain_.assets, log_spot) - domain_.centre(0);
    auto node = std::partition_point(nodes.begin(), nodes.end(), [&](const Point& other) {
        return key(other) < key(x) - kSamePrice;
    });
    for (; node != nodes.end() && key(*node) <= key(x) + kSamePrice; ++node)
        if ((*node - x).norm() <= kSamePrice) return node - nodes.begin();
    return {};
}

double Lattice::solved_bytes() const {
    std::size_t nodes = 0;
    for (int date = 0; date < domain_.timeline().steps; ++date)
        nodes += nodes_[date * domain_.timeline().moves].size();
    return static_cast<double>(nodes * domain_.regimes * sizeof(Fields));
}

void Lattice::expect(int step, int asset, Nodes& values) const {
    const int n = domain_.regimes, moves = domain_.timeline().moves;
    const Matrix& transition = domain_.model.transition();
    std::vector<double> weights;
    for (const Atom& atom : atoms_)
        weights.push_back(atom.chance * (asset < 0 ? 1 : std::exp(atom.log_return[asset])));
    for (int move = (step + 1) * moves - 1; move >= step * moves; --move) {
        poll();
        Nodes earlier(n, std::vector<double>(nodes_[move].size()));
        const int* child = children_[move].data();
        for (std::size_t node = 0; node < nodes_[move].size(); ++node) {
            for (std::size_t q = 0; q < atoms_.size(); ++q) {
                const int j = atoms_[q].regime;
                const double part = weights[q] * values[j][*child++];
                for (int i = 0; i < n; ++i) earlier[i][node] += transition(i, j) * part;
            }
        }
        values = std::move(earlier);
    }
}

Lattice::Solved Lattice::solve(const Claim& claim, const Portfolio& portfolio) const {
    const Timeline& timeline = domain_.timeline();
    const int n = domain_.regimes, d = domain_.assets;
    std::vector<double> prices, remainder(nodes_.back().size());
    for (const Point& x : nodes_.back())
        for (int a = 0; a < d; ++a) prices.push_back(timeline.spot[a] * std::exp(x[a]));
    claim.evaluate(remainder.size(), d, prices.data(), remainder.data());
    for (std::size_t i = 0; i < remainder.size(); ++i)
        remainder[i] =
            (remainder[i] - portfolio.worth(d, &prices[i * d])) * timeline.discount(timeline.steps);
    Nodes values(n, remainder);
    for (double& x : remainder) x *= x;
    Nodes w(n, remainder);

    Solved solved{std::vector<std::vector<Fields>>(timeline.steps), 0};
    for (int step = timeline.steps - 1; step >= 0; --step) {
        for (int r = 0; r < n; ++r)
            for (double& value : values[r]) value *= domain_.weights.next_gamma(step, r);
        std::vector<Nodes> fields(n, Nodes(d + 1));
        for (int f = 0; f <= d; ++f) {
            Nodes sums = values;
            expect(step, f - 1, sums);
            for (int r = 0; r < n; ++r) fields[r][f] = std::move(sums[r]);
        }
        expect(step, -1, w);
        const std::size_t count = w[0].size();
        const double growth = 1 / timeline.discount(step);
        solved.fields[step].resize(count * n);
        for (int r = 0; r < n; ++r) {
            double* runs[kMostAxes + 1];
            for (int f = 0; f <= d; ++f) runs[f] = fields[r][f].data();
            regress(domain_, step, r, count, runs);
            const std::vector<double> taken = explained(domain_, step, r, fields[r]);
            for (std::size_t i = 0; i < count; ++i) {
                w[r][i] -= taken[i];
                for (int f = 0; f <= d; ++f)
                    solved.fields[step][i * n + r][f] = growth * runs[f][i];
            }
            values[r] = std::move(fields[r][0]);
        }
    }
    solved.mean_square = pooled(domain_, w, values);
    return solved;
}

}  // namespace quadhedge::detail::joint
