// An Asian or a lookback under cash dividends. Its value is no longer one curve at every scale,
// since the cash is a larger share of a smaller scale. But it is smooth in that share, and far from
// its kinks a line in it. So the curves are solved at several scales, and interpolated between
// them.
#include <algorithm>

#include "numerics/lagrange.hpp"
#include "payoffs/ex_dividend.hpp"

namespace quadhedge::detail {
namespace {

constexpr int kStencil = 6;
/// In multiples of the last node. Only a scale that all but vanishes, and its value too, is
/// further.
constexpr double kFurthest = 1e3;
/// A place this near a node is on it, so that date 0 reads one curve alone.
constexpr double kOnNode = 1e-9;

/// The nodes and the weights that give a function at `place`. Past the last node it follows the
/// line through that one and the first.
struct Stencil {
    Stencil(double place, int count) {
        const int last = count - 1;
        if (std::abs(place - std::round(place)) < kOnNode) place = std::round(place);
        const int first =
            std::clamp(static_cast<int>(std::min<double>(place, last)) + 1 - kStencil / 2, 0,
                       count - kStencil);
        for (int i = 0; i < kStencil; ++i) nodes[i] = first + i;
        if (place <= last) {
            lagrange<kStencil>(place - first, weights);
            return;
        }
        weights[kStencil - 1] = std::min(place / last, kFurthest);
        nodes[0] = 0, weights[0] = 1 - weights[kStencil - 1];
    }

    int nodes[kStencil];
    double weights[kStencil] = {};
};

/// Node n has the scale 1 / (n × spacing), and its own copy of each of the contract's curves.
class AcrossScales final : public Contract {
  public:
    AcrossScales(std::shared_ptr<const Contract> contract, const Life& life, double density,
                 double lowest)
        : Contract("a contract", life, contract->dates(), contract->size()),
          inner_(std::move(contract)),
          each_(inner_->curves()),
          spacing_(1 / (density * timeline_.spot[0])) {
        const double first = 1 / inner_->scale(0);
        if (first > spacing_) spacing_ = first / std::round(first / spacing_);
        nodes_ = std::max(static_cast<int>(1 / (lowest * spacing_)) + kStencil / 2, kStencil);
    }

    bool needs_past(int date) const override { return inner_->needs_past(date); }
    double start(double spot) const override { return inner_->start(spot); }
    void observe(int date, const Observed& paths, double* paid) const override {
        inner_->observe(date, paths, paid);
    }

    int curves() const override { return nodes_ * each_; }
    Span span() const override { return inner_->span(); }
    bool warps() const override { return inner_->warps(); }
    bool rescales() const override { return true; }
    double scale(int curve) const override {
        const int node = curve % curves() / each_;
        return node == 0 ? kInfinity : 1 / (node * spacing_);
    }

    /// A piece that is rescaled comes to point to a further curve, which has no series of its own.
    void apply(const Stop& stop) const override {
        stop.curves.resize(2 * curves());
        std::vector<Curve> own(each_);
        // Until the way back meets an ex-date, all the nodes are alike.
        const bool alike = timeline_.cash(stop.date, expiry()) == 0;
        for (int node = 0; node < nodes_; ++node) {
            const auto first = stop.curves.begin() + node * each_;
            const auto renumber = [&](int by) {
                for (Curve& curve : own)
                    for (Piece& piece : curve.pieces)
                        if (piece.curve) *piece.curve += by;
            };
            std::swap_ranges(own.begin(), own.end(), first);
            if (alike && node > 0) {
                std::copy_n(stop.curves.begin(), each_, own.begin());
            } else {
                renumber(-node * each_);
                inner_->apply({stop.date, stop.axis, own, stop.noise, stop.rise, stop.fall});
            }
            renumber(node * each_);
            std::swap_ranges(own.begin(), own.end(), first);
        }
        if (alike && timeline_.cash(stop.date) == 0) return;
        for (int c = 0; c < each_; ++c)
            for (std::size_t p = 0; p < stop.curves[c].pieces.size(); ++p)
                if (const auto ratio = inner_->rescaling(stop.date, stop.curves[c].pieces[p]))
                    rescale(stop, c, p, *ratio);
    }

    int readings() const override { return inner_->readings() * nodes_; }
    Reading reading(int index, int date, double memory) const override {
        const int node = index % nodes_;
        const Reading whole = inner_->reading(index / nodes_, date, memory);
        if (whole.weight == 0) return {};
        const Stencil at(1 / (whole.scale * spacing_), nodes_);
        const int* found = std::find(at.nodes, at.nodes + kStencil, node);
        if (found == at.nodes + kStencil) return {};
        return {node * each_ + whole.curve, whole.scale,
                whole.weight * at.weights[found - at.nodes]};
    }
    Line line(int date, double memory) const override { return inner_->line(date, memory); }

  private:
    /// Piece `p` of each node's curve `c` takes its value from the nodes around its new scale.
    void rescale(const Stop& stop, int c, std::size_t p, const Line& ratio) const {
        const Axis& axis = stop.axis;
        const bool risk = !stop.curves[c].risk.empty();
        const auto piece_of = [&](int node) -> Piece& {
            return stop.curves[node * each_ + c].pieces[p];
        };
        const auto around = [&](int node, double level) {
            return Stencil(node / std::max(ratio(level), 1 / (kFurthest * nodes_)), nodes_);
        };
        const auto end_of = [&](int node, Line Curve::* side) {
            const Piece& piece = piece_of(node);
            return piece.curve ? stop.curves[*piece.curve].*side : Line{};
        };
        for (int node = 0; node < nodes_; ++node) {
            Curve& mixed = stop.curves[curves() + node * each_ + c];
            mixed.value.assign(axis.size, 0), mixed.risk.assign(risk ? axis.size : 0, 0);
            for (int point = 0; point < axis.size; ++point) {
                const double level = axis.levels[point];
                const Stencil at = around(node, level);
                for (int i = 0; i < kStencil; ++i) {
                    const Piece& piece = piece_of(at.nodes[i]);
                    const Curve* curve = piece.curve ? &stop.curves[*piece.curve] : nullptr;
                    mixed.value[point] +=
                        at.weights[i] * (piece.cash(level) + (curve ? curve->value[point] : 0));
                    if (risk)
                        mixed.risk[point] += at.weights[i] * (piece.risk * square(level) +
                                                              (curve ? curve->risk[point] : 0));
                }
            }
            // Dividends move only the constant of a line.
            mixed.left = {0, end_of(0, &Curve::left).slope},
            mixed.right = end_of(node, &Curve::right);
            const Stencil at = around(node, 0);
            for (int i = 0; i < kStencil; ++i)
                mixed.left.constant += at.weights[i] * end_of(at.nodes[i], &Curve::left).constant;
        }
        for (int node = 0; node < nodes_; ++node)
            piece_of(node) = {piece_of(node).from, curves() + node * each_ + c};
    }

    std::shared_ptr<const Contract> inner_;
    int each_, nodes_ = 0;
    double spacing_;
};

}  // namespace

std::unique_ptr<Contract> across_scales(std::shared_ptr<const Contract> contract, const Life& life,
                                        double density, double lowest) {
    return std::make_unique<AcrossScales>(std::move(contract), life, density, lowest);
}

}  // namespace quadhedge::detail
