#include "solvers/joint/sweep.hpp"

#include <algorithm>

#include "numerics/threads.hpp"

namespace quadhedge::detail::joint {
namespace {

constexpr std::size_t kRowsPerTask = 16;

}  // namespace

Sweep::Sweep(const Domain& domain, const Transfer& transfer, const Complex* start)
    : domain_(domain), transfer_(transfer), modes_(transfer.modes) {
    spectra_.reserve(modes_.count() * transfer.terms * domain.regimes);
    for (int i = 0; i < transfer.terms * domain.regimes; ++i)
        spectra_.insert(spectra_.end(), start, start + modes_.count());
}

void Sweep::shrink(int kept) {
    const std::size_t spectra = spectra_.size() / modes_.count();
    const Modes modes{modes_.axes, kept};
    Spectrum fewer(spectra * modes.count());
    for (std::size_t i = 0; i < spectra; ++i)
        for_shared_modes(modes_, modes, std::vector<double>(kept / 2),
                         [&](std::size_t from, std::size_t to, double) {
                             fewer[i * modes.count() + to] = spectra_[i * modes_.count() + from];
                         });
    spectra_ = std::move(fewer);
    modes_ = modes;
}

std::vector<Spectrum> Sweep::back(int step, int kept, const Modes& shown,
                                  std::vector<Spectrum> spare) {
    if (kept < modes_.size) shrink(kept);
    const int each = domain_.assets + 1, fields = domain_.regimes * each;
    std::vector<Spectrum> out =
        sized_spectra(shown.size > 0 ? transfer_.terms * fields : 0, shown, std::move(spare));
    const std::size_t count = kept / 2, tasks = (modes_.rows() + kRowsPerTask - 1) / kRowsPerTask;
    const double work = static_cast<double>(modes_.count() * transfer_.terms * fields);
    parallel_for(tasks, 1e-9 * work * (domain_.timeline().moves + 4), [&](std::size_t task) {
        Step recursion(domain_, step, transfer_.power, count);
        const LargeArray<ModeCell> cells(count * domain_.regimes);
        const std::size_t end = std::min(modes_.rows(), (task + 1) * kRowsPerTask);
        for (std::size_t row = task * kRowsPerTask; row < end; ++row) {
            const Modes::Waves w = modes_.waves(row);
            for (int term = 0; term < transfer_.terms && modes_.has(w); ++term) {
                Complex* values = spectrum(term, 0) + modes_.start(w);
                transfer_.row(term, w, count, recursion.factors());
                recursion.back(count, {values, modes_.count()}, {cells.data(), count},
                               {values, modes_.count()});
                for (int f = 0; f < fields && shown.has(w); ++f) {
                    const ModeCell* from = &cells[f / each * count];
                    Complex* to = out[term * fields + f].data() + shown.start(w);
                    for (int k = 0; k < shown.size / 2; ++k) to[k] = field_of(from[k], f % each);
                }
            }
        }
    });
    return out;
}

}  // namespace quadhedge::detail::joint
