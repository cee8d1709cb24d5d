#include "solvers/joint/projection.hpp"

#include <algorithm>
#include <atomic>

#include "numerics/threads.hpp"
#include "solvers/joint/sampler.hpp"

namespace quadhedge::detail::joint {
namespace {

/// Lines that are transformed together.
constexpr std::size_t kBatchLines = 32;

/// Neighbouring slabs of the fine grid on their way into the series.
class Batch {
  public:
    /// The user's function is called in stages 1 and 3 alone.
    static constexpr int kStages = 6;

    Batch(const Sampler& sampler, const Modes& fine, Projection& into)
        : sampler_(sampler), fine_(fine), into_(into) {}

    void run(int stage, std::size_t first, std::size_t count) {
        const std::size_t rows = fine_.rows() / fine_.size;
        if (stage == 0) sampler_.place(first * rows, count * rows);
        if (stage == 1) sampler_.pay();
        if (stage == 2) sampler_.find_jumps();
        if (stage == 3) sampler_.narrow_jumps();
        if (stage == 4) {
            values_.resize(count * rows * fine_.size);
            sampler_.write(1, values_.data());
        }
        if (stage == 5) into_.payoff.add(first, count, values_.data(), scratch_);
        if (stage == 5 && into_.square) {
            sampler_.write(2, values_.data());
            into_.square->add(first, count, values_.data(), scratch_);
        }
    }

  private:
    Sampler sampler_;
    Modes fine_;
    Projection& into_;
    std::vector<double> values_;
    Spectrum scratch_;
};

}  // namespace

Series::Series(const Modes& fine, const Modes& modes)
    : fine_(fine), modes_(modes), lines_(modes.count() / modes.size), slabs_(fine.size * lines_) {}

void Series::add(std::size_t first, std::size_t count, const double* values, Spectrum& scratch) {
    const std::size_t size = fine_.size, rows = fine_.rows() / size, columns = fine_.columns();
    scratch.resize(count * rows * columns);
    // Rows that miss the ball are zero.
    const auto empty = [&](std::size_t row) {
        return std::all_of(values + row * size, values + (row + 1) * size,
                           [](double x) { return x == 0; });
    };
    const std::size_t group = fine_.axes == 3 ? rows : count;
    for (std::size_t begin = 0; begin < count * rows; begin += group) {
        std::size_t low = begin, high = begin + group;
        while (low < high && empty(low)) std::fill_n(&scratch[low++ * columns], columns, 0.0);
        while (low < high && empty(high - 1)) std::fill_n(&scratch[--high * columns], columns, 0.0);
        if (low < high)
            forward_fft({size}, high - low, values + low * size, &scratch[low * columns]);
        if (fine_.axes == 3)
            forward_fft_of_columns(size, modes_.size / 2, columns, &scratch[begin * columns]);
    }
    for (std::size_t slab = 0; slab < count; ++slab)
        for (std::size_t row = 0; row < lines_ / modes_.columns(); ++row)
            std::copy_n(&scratch[slab * rows * columns + fine_.start(modes_.waves(row))],
                        modes_.columns(),
                        &slabs_[(first + slab) * lines_ + row * modes_.columns()]);
}

void Series::finish() {
    // The first sample lies half a cell inside the box's corner, not at the origin.
    Spectrum phase(modes_.size);
    for (int i = 0; i < modes_.size; ++i)
        if (2 * i != modes_.size)
            phase[i] = std::polar(1.0 / fine_.size, kPi * modes_.wave(i) * (1 - 1.0 / fine_.size));
    const std::size_t tasks = (lines_ + kBatchLines - 1) / kBatchLines, size = fine_.size;
    parallel_for(tasks, 1e-8 * static_cast<double>(lines_ * size), [&](std::size_t task) {
        const std::size_t first = task * kBatchLines, count = std::min(kBatchLines, lines_ - first);
        Spectrum block(size * count), across(count);
        for (std::size_t line = 0; line < count; ++line)
            across[line] = phase[(first + line) % modes_.columns()] *
                           (modes_.axes == 3 ? phase[(first + line) / modes_.columns()] : 1);
        for (std::size_t slab = 0; slab < size; ++slab)
            std::copy_n(&slabs_[slab * lines_ + first], count, &block[slab * count]);
        forward_fft_of_columns(size, count, count, block.data());
        for (int i = 0; i < modes_.size; ++i) {
            const Complex* from = &block[fine_.index(modes_.wave(i)) * count];
            Eigen::ArrayXcd::Map(&slabs_[i * lines_ + first], count) =
                Eigen::ArrayXcd::Map(from, count) * Eigen::ArrayXcd::Map(across.data(), count) *
                phase[i];
        }
    });
}

Projection::Projection(const Domain& domain, const Mesh& mesh, const Claim& claim,
                       const Portfolio& portfolio, bool with_square)
    : payoff({domain.assets, mesh.samples}, {domain.assets, mesh.largest()}) {
    const Modes fine{domain.assets, mesh.samples};
    if (with_square) square.emplace(fine, Modes{domain.assets, mesh.largest()});
    const std::size_t slabs = fine.size;
    const std::size_t each = std::max<std::size_t>(1, kBatchSamples * slabs / fine.nodes());
    const std::size_t batches = (slabs + each - 1) / each;
    const auto run = [&](Batch& batch, int stage, std::size_t index) {
        if (index >= batches) return;
        // From the middle outwards, since the checks of a user's function see the first batch.
        const std::size_t first =
            each * (index % 2 == 0 ? batches / 2 + index / 2 : batches / 2 - (index + 1) / 2);
        batch.run(stage, first, std::min(each, slabs - first));
    };
    const Sampler sampler(domain, mesh, claim, portfolio);
    const double seconds = 1e-8 * static_cast<double>(fine.nodes());
    if (claim.serial() && thread_count() > 1) {
        // An assembly line: this thread calls the user's function, and the others do the rest.
        std::vector<Batch> line(Batch::kStages, Batch(sampler, fine, *this));
        for (std::size_t round = 0; round + 1 < batches + Batch::kStages; ++round) {
            const auto at = [&](std::size_t stage) {
                if (stage <= round)
                    run(line[(round - stage) % line.size()], static_cast<int>(stage),
                        round - stage);
            };
            constexpr std::size_t kLongestFirst[] = {5, 4, 2, 0};
            parallel_for(
                4, seconds, [&](std::size_t task) { at(kLongestFirst[task]); },
                [&] { at(1), at(3); });
        }
    } else {
        // A task owns its buffers, and takes batches until none is left.
        std::atomic<std::size_t> next{0};
        parallel_for(thread_count(), seconds, [&](std::size_t) {
            Batch batch(sampler, fine, *this);
            for (std::size_t index; (index = next++) < batches;) {
                poll();
                for (int stage = 0; stage < Batch::kStages; ++stage) run(batch, stage, index);
            }
        });
    }
    payoff.finish();
    if (square) square->finish();
}

}  // namespace quadhedge::detail::joint
