#include "numerics/panels.hpp"

#include <algorithm>
#include <tuple>

#include "numerics/special.hpp"
#include "numerics/threads.hpp"

namespace quadhedge::detail {
namespace {

/// (1 − cos(i π / 8)) / 2
constexpr double kPlaces[Panel::kPoints] = {
    0,   0.03806023374435662, 0.14644660940672624, 0.30865828381745511,
    0.5, 0.69134171618254489, 0.85355339059327376, 0.96193976625564338,
    1};
constexpr double kFactors[Panel::kPoints] = {0.5, -1, 1, -1, 1, -1, 1, -1, 0.5};

}  // namespace

void barycentric(int count, const double* nodes, const double* factors, double x, double* weights) {
    double total = 0;
    for (int i = 0; i < count; ++i) {
        const double gap = x - nodes[i];
        total += weights[i] = factors[i] / (std::abs(gap) < 1e-100 ? 1e-100 : gap);
    }
    for (int i = 0; i < count; ++i) weights[i] /= total;
}

double Panel::point(int i) const { return i + 1 == kPoints ? high : low + kPlaces[i] * width(); }

double Panel::operator()(double x) const {
    double weights[kPoints], sum = 0;
    barycentric(kPoints, kPlaces, kFactors, (x - low) / width(), weights);
    for (int i = 0; i < kPoints; ++i) sum += weights[i] * values[i];
    return sum;
}

double Panel::miss() const {
    double last = 0, before = 0;
    for (int i = 0; i < kPoints; ++i) {
        last += kFactors[i] * values[i];
        before += kFactors[i] * values[i] * (1 - 2 * kPlaces[i]);
    }
    return std::abs(last) / 8 + std::abs(before) / 4;
}

double Panel::largest() const {
    double size = 0;
    for (const double value : values) size = std::max(size, std::abs(value));
    return size;
}

std::vector<Panel> subdivide(std::vector<Panel> panels, const PanelFunction& function,
                             const std::function<bool(const Panel&)>& good, std::size_t most) {
    std::vector<Panel> done;
    while (!panels.empty()) {
        poll();
        std::vector<int> which;
        std::vector<double> x;
        for (const Panel& panel : panels) {
            for (int i = 0; i < Panel::kPoints; ++i) {
                which.push_back(panel.function);
                x.push_back(panel.point(i));
            }
        }
        std::vector<double> values(x.size());
        function(which, x, values);
        const bool room = done.size() + panels.size() < most;
        std::vector<Panel> halves;
        for (std::size_t p = 0; p < panels.size(); ++p) {
            Panel& panel = panels[p];
            std::copy_n(&values[p * Panel::kPoints], Panel::kPoints, panel.values.begin());
            const double middle = (panel.low + panel.high) / 2;
            if (room && !good(panel) && panel.width() > 1e-14 * (1 + std::abs(middle))) {
                halves.push_back({panel.low, middle, panel.function});
                halves.push_back({middle, panel.high, panel.function});
            } else {
                done.push_back(panel);
            }
        }
        panels = std::move(halves);
    }
    std::sort(done.begin(), done.end(), [](const Panel& a, const Panel& b) {
        return std::tie(a.function, a.low) < std::tie(b.function, b.low);
    });
    return done;
}

}  // namespace quadhedge::detail
