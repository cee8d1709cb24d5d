#include "solvers/joint/gaussian_factors.hpp"

namespace quadhedge::detail::joint {

GaussianFactors::GaussianFactors(const Domain& domain, int regime, const Axes& axes,
                                 const Modes& modes, const std::vector<Point>& tilts)
    : modes_(modes), phases_(kMostAxes * modes.size) {
    const int d = domain.assets;
    const Law& law = *domain.model.laws()[regime];
    const Point mean = to_point(d, law.mean(domain.timeline().dt).data());
    Square covariance = Square::Zero(), per_wave = Square::Zero();
    covariance.topLeftCorner(d, d) = law.covariance(domain.timeline().dt);
    per_wave.bottomRows(d) = axes.whiten.topRows(d) * (kPi / axes.half_width);
    decay_ = per_wave * covariance * per_wave.transpose() / 2;
    for (int t = 0; t < static_cast<int>(tilts.size()); ++t) {
        const Point& tilt = tilts[t];
        const Point moved = covariance * tilt, turn = per_wave * (mean + moved - domain.drift);
        const double weight = std::exp(tilt.dot(mean + moved / 2));
        for (int axis = 0; axis < kMostAxes; ++axis)
            for (int i = 0; i < modes.size; ++i)
                set_field(phases_[axis * modes.size + i], t,
                          std::polar(axis == 0 ? weight : 1, turn[axis] * modes.wave(i)));
    }
}

void GaussianFactors::row(Modes::Waves w, std::size_t count, ModeCell* out) const {
    const Point start(w[0], w[1], 0), pull = decay_ * start;
    const double parabola[] = {-start.dot(pull), -2 * pull[2], -decay_(2, 2)};
    const ModeCell &a = phases_[modes_.index(w[0])], &b = phases_[modes_.size + modes_.index(w[1])];
    ModeCell across;
    for (int t = 0; t < kBoxFields; ++t) {
        across.re[t] = a.re[t] * b.re[t] - a.im[t] * b.im[t];
        across.im[t] = a.re[t] * b.im[t] + a.im[t] * b.re[t];
    }
    mode_kernels().bell(count, parabola, across, &phases_[2 * modes_.size], out);
}

}  // namespace quadhedge::detail::joint
