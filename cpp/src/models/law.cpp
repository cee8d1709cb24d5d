#include "models/law.hpp"

#include "numerics/checks.hpp"

namespace quadhedge::detail {

void Law::transform(const Lanes& z, double dt, Lanes& t, Lanes& d) const {
    for (int lane = 0; lane < kLanes; ++lane) {
        const Complex at(z.re[lane], z.im[lane]), next = at + 1.0;
        const Complex kappa = cumulant(&at, dt), value = std::exp(kappa);
        const Complex change = value * complex_expm1(cumulant(&next, dt) - kappa);
        t.re[lane] = value.real(), t.im[lane] = value.imag();
        d.re[lane] = change.real(), d.im[lane] = change.imag();
    }
}

void Law::sample_all(double dt, const Draws& draws, double* y) const {
    thread_local std::vector<double> normals;
    const int d = assets();
    draws.normals(d, normals);
    for (std::size_t i = 0; i < draws.count; ++i)
        sample(dt, &normals[i], draws.padded(), draws.stream(i, Draws::kReturn), y + i * d);
}

Rows uniform_correlation(std::size_t assets, double corr) {
    if (!(std::abs(corr) <= 1)) fail("corr is ", corr, ": it must lie between -1 and 1");
    // Too many assets are refused by Diffusion; no memory is taken for them first.
    const std::size_t size = std::min<std::size_t>(assets, max_assets);
    Rows rows(size, std::vector<double>(size, corr));
    for (std::size_t i = 0; i < size; ++i) rows[i][i] = 1;
    return rows;
}

Diffusion::Diffusion(const Values& sigma, const Rows& corr) {
    if (sigma.empty() || sigma.size() > max_assets)
        fail("sigma has ", entries(sigma.size()), ": a model has 1 to ", max_assets, " assets");
    const int d = static_cast<int>(sigma.size());
    for (int i = 0; i < d; ++i) {
        const std::string name = d > 1 ? text("sigma of asset ", i) : "sigma";
        if (!(require_positive(name.c_str(), sigma[i]) >= 1e-8 && sigma[i] <= 1e3))
            fail(name, " is ", sigma[i], ": give a yearly volatility in decimals, such as 0.2");
        if (corr.size() != sigma.size() || corr[i].size() != sigma.size())
            fail("corr must be one number or a ", d, " by ", d, " matrix, since sigma has ", d,
                 " assets");
    }
    covariance = Matrix::Zero(d, d);
    for (int i = 0; i < d; ++i) {
        for (int j = 0; j <= i; ++j) {
            const double c = corr[i][j];
            if (i == j && !(std::abs(c - 1) <= 1e-9))
                fail("corr of asset ", i, " with itself is ", c, ": it must be 1");
            if (i != j && !(std::abs(c) <= 1 + 1e-9 && std::abs(c - corr[j][i]) <= 1e-9))
                fail("corr of assets ", j, " and ", i, " is ", corr[j][i], " one way and ", c,
                     " the other: it must be one number between -1 and 1");
            covariance(i, j) = covariance(j, i) = sigma[i] * sigma[j] * (i == j ? 1 : c);
        }
    }
    if (const auto bad = dependent_indices(covariance); !bad.empty())
        fail("corr is not positive definite among assets ", list_of(bad),
             ": one of them is redundant, or their correlations contradict each other; drop one "
             "or weaken their correlations");
    factor = cholesky(covariance).value();
    for (int i = 0; i < d; ++i) log_determinant += 2 * std::log(factor(i, i));
}

Complex Diffusion::quadratic(const Complex* z) const {
    double re = 0, im = 0;
    for (int i = 0; i < assets(); ++i) {
        Complex row = covariance(i, i) / 2 * z[i];
        for (int j = 0; j < i; ++j) row += covariance(i, j) * z[j];
        re += z[i].real() * row.real() - z[i].imag() * row.imag();
        im += z[i].real() * row.imag() + z[i].imag() * row.real();
    }
    return {2 * re, 2 * im};
}

double Diffusion::whiten(const double* x, double* out) const {
    double norm = 0;
    for (int i = 0; i < assets(); ++i) {
        double rest = x[i];
        for (int j = 0; j < i; ++j) rest -= factor(i, j) * out[j];
        norm += square(out[i] = rest / factor(i, i));
    }
    return norm;
}

double Diffusion::colour(int asset, const double* normals, std::size_t stride) const {
    double sum = 0;
    for (int j = 0; j <= asset; ++j) sum += factor(asset, j) * normals[j * stride];
    return sum;
}

std::vector<double> per_asset(const char* name, const Values& values, std::size_t assets) {
    if (values.size() != 1 && values.size() != assets)
        fail(name, " has ", entries(values.size()), " but the model has ", assets,
             assets == 1 ? " asset" : " assets", ": give one number, or one per asset");
    for (const double value : values) require_finite(name, value);
    if (values.size() == assets) return values;
    return std::vector<double>(assets, values[0]);
}

std::string list_of(const std::vector<int>& indices) {
    std::string out;
    for (std::size_t i = 0; i < indices.size(); ++i)
        out += text(i == 0 ? "" : i + 1 == indices.size() ? " and " : ", ", indices[i]);
    return out;
}

}  // namespace quadhedge::detail
