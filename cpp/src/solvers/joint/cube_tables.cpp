// The modes that matter fill a small part of their box, and so do the nodes that queries read. For
// so few, plain sums of waves along one axis after another are quicker than a fast transform. The
// recursion feeds them directly, so no field is ever held as a spectrum.
#include <algorithm>
#include <atomic>

#include "kernels/wave_sums.hpp"
#include "numerics/threads.hpp"
#include "solvers/joint/step.hpp"
#include "solvers/joint/tabulation.hpp"

namespace quadhedge::detail::joint {
namespace {

constexpr std::ptrdiff_t kCell = kBoxFields;
/// The cells of a cosine and a sine on each of two axes.
constexpr std::ptrdiff_t kQuartet = 4 * kCell;

/// Sums along any axis of one date's table, with the taper and the spline's gain.
class AxisSum {
  public:
    AxisSum(const Mesh& mesh, const Table& table, double factor)
        : stride_(mesh.sizes[table.date()]) {
        const std::vector<double> gain =
            taper_gains({3, mesh.sizes[table.date()]}, !table.sparse());
        for (int j = 0; j <= table.reach(); ++j) {
            const Complex turn = std::polar(1.0, kPi * j * table.spacing() / mesh.axes.half_width);
            Complex wave = factor;
            for (const double weight : gain) phases_.push_back(wave * weight), wave *= turn;
        }
    }

    void operator()(int waves, int reach, int columns, const Cells& in, const Cells& out) const {
        sum_(waves, reach, columns, reinterpret_cast<const double*>(phases_.data()), stride_, in,
             out);
    }

  private:
    std::size_t stride_;
    std::vector<Complex> phases_;
    decltype(WaveSumKernels::sum) sum_ = wave_sum_kernels().sum;
};

/// The recursion on the modes that still matter. Those of a row are its first few.
class LiveModes {
  public:
    LiveModes(const Domain& domain, const Transfer& transfer, const Complex* payoff)
        : domain_(domain),
          transfer_(transfer),
          modes_(transfer.modes),
          payoff_(payoff),
          lengths_(modes_.rows() * transfer.terms, modes_.size / 2),
          values_(modes_.count() * transfer.terms * domain.regimes) {}

    /// Takes a row back to the step's date, where it has at most `most` modes, and drops those at
    /// its end whose sizes add up to less than `negligible`. Returns how many `fields` are left.
    int back(Step& step, bool from_maturity, int term, Modes::Waves w, int most, double negligible,
             Runs<ModeCell> fields) {
        const std::size_t row = modes_.row(w) * transfer_.terms + term;
        int& length = lengths_[row];
        length = std::min(length, most);
        if (length == 0) return 0;
        Complex* values = &values_[row * domain_.regimes * modes_.columns()];
        transfer_.row(term, w, length, step.factors());
        step.back(length,
                  from_maturity ? Runs<const Complex>{&payoff_[modes_.start(w)], 0}
                                : Runs<const Complex>{values, modes_.columns()},
                  fields, {values, modes_.columns()});
        while (length > 0 && (negligible -= size(fields, length - 1)) >= 0) --length;
        return length;
    }

    /// [second wave]: one more than the highest first wave that has modes, of either sign, among
    /// those below `most`. It ends with the last that has any.
    std::vector<int> outline(int most) const {
        std::vector<int> heights;
        for (int first = 1 - most; first < most; ++first) {
            for (int second = 1 - most; second < most; ++second) {
                const int* lengths = &lengths_[modes_.row({first, second}) * transfer_.terms];
                if (*std::max_element(lengths, lengths + transfer_.terms) == 0) continue;
                const std::size_t at = std::abs(second);
                heights.resize(std::max(heights.size(), at + 1));
                heights[at] = std::max(heights[at], std::abs(first) + 1);
            }
        }
        return heights;
    }

  private:
    /// A bound on what a mode and its conjugate add to any field, on the scale of a value's error.
    double size(Runs<ModeCell> fields, int mode) const {
        using Cell = Eigen::Array<double, kCell, 1>;
        Cell sum = Cell::Zero();
        for (int r = 0; r < domain_.regimes; ++r)
            sum += Cell::Map(fields[r][mode].re).abs() + Cell::Map(fields[r][mode].im).abs();
        return 2 * (sum[0] + (sum[1] + sum[2] + sum[3]) * (1 / kPositionSlack));
    }

    const Domain& domain_;
    const Transfer& transfer_;
    Modes modes_;
    const Complex* payoff_;
    std::vector<int> lengths_;    // [row][term]
    LargeArray<Complex> values_;  // [row][term × regime][column]
};

class CubeSweep {
  public:
    CubeSweep(const Domain& domain, const Mesh& mesh, const Transfer& transfer,
              const Complex* payoff, double negligible)
        : domain_(domain),
          mesh_(mesh),
          groups_(mesh.terms * domain.regimes),
          negligible_(negligible / mesh.terms),
          live_(domain, transfer, payoff) {}

    /// Goes back to `date`, and fills its `table` if it has one.
    void back(int date, Table* table) {
        const std::vector<int> outline = live_.outline(mesh_.kept[date] / 2);
        date_ = date, table_ = table;
        shown_ = mesh_.sizes[date] / 2;
        seconds_ = std::min(shown_, static_cast<int>(outline.size()));
        reach_ = table ? table->reach() : 0;
        side_ = 2 * reach_ + 1;
        if (table) {
            const double growth = 1 / domain_.timeline().discount(date);
            sum_.emplace(mesh_, *table, std::cbrt(growth));
            const std::size_t size = groups_ * side_ * side_ * line_size();
            if (size > room_) planes_ = {}, planes_ = LargeArray<double>(room_ = size);
        }
        const double seconds =
            4e-8 * groups_ * std::pow(std::max<double>(outline.size(), reach_), 3);
        // A task owns its scratch, and takes slabs until none is left.
        std::atomic<std::size_t> next{0};
        parallel_for(thread_count(), 4 * seconds, [&](std::size_t) {
            const int kept = mesh_.kept[date] / 2;
            Scratch scratch{Step(domain_, date, 1, kept),
                            LargeArray<ModeCell>(4 * domain_.regimes * kept),
                            LargeArray<double>(shown_ * 2 * kQuartet),
                            LargeArray<double>(domain_.regimes * side_ * shown_ * kQuartet)};
            for (std::size_t second; (second = next++) < outline.size();) {
                poll();
                for (int term = 0; term < mesh_.terms; ++term)
                    take_slab(term, static_cast<int>(second), outline[second], scratch);
            }
        });
        if (table)
            parallel_for(groups_ * side_, seconds, [&](std::size_t task) {
                finish_plane(task / side_, static_cast<int>(task % side_) - reach_);
            });
    }

  private:
    struct Scratch {
        Step step;
        LargeArray<ModeCell> fields;  ///< [signs of the first two waves][regime][last wave]
        LargeArray<double> real;      ///< one regime's, as weights of cosines and sines
        /// [regime][node of the last axis][first wave][cosine, sine][the same of the second][field]
        LargeArray<double> lines;
    };

    /// Steps the modes whose second wave is ±`second`, and sums them along the other two axes.
    void take_slab(int term, int second, int firsts, Scratch& scratch) {
        const int kept = mesh_.kept[date_] / 2;
        const bool from_maturity = date_ == domain_.timeline().steps - 1;
        const std::ptrdiff_t line = shown_ * kQuartet;
        const auto middle = [&](int r) { return &scratch.lines[(r * side_ + reach_) * line]; };
        int used = 0;
        for (int first = 0; first < firsts; ++first) {
            const auto row = [&](int signs, int r) {
                return &scratch.fields[(signs * domain_.regimes + r) * kept];
            };
            int lengths[4] = {};
            for (int signs = 0; signs < 4; ++signs) {
                const Modes::Waves w{signs & 2 ? -first : first, signs & 1 ? -second : second};
                if ((signs & 2 && first == 0) || (signs & 1 && second == 0)) continue;
                lengths[signs] =
                    live_.back(scratch.step, from_maturity, term, w, kept, negligible_ / (2 * kept),
                               {row(signs, 0), static_cast<std::size_t>(kept)});
            }
            if (first >= shown_ || second >= shown_) continue;
            const int waves = std::min(shown_, *std::max_element(lengths, lengths + 4));
            if (waves == 0) continue;
            for (int r = 0; r < domain_.regimes; ++r) {
                for (int skipped = used; skipped < first; ++skipped)
                    (*sum_)(0, reach_, 4, {scratch.real.data(), 0, 0},
                            {middle(r) + skipped * kQuartet, line, kCell});
                const ModeCell* const rows[] = {row(0, r), row(1, r), row(2, r), row(3, r)};
                wave_sum_kernels().to_real(waves, rows, lengths, scratch.real.data());
                (*sum_)(waves, reach_, 4, {scratch.real.data(), kQuartet, kCell},
                        {middle(r) + first * kQuartet, line, kCell});
            }
            used = first + 1;
        }
        for (int r = 0; r < domain_.regimes && second < shown_; ++r)
            for (int last = -reach_; last <= reach_; ++last)
                (*sum_)(used, table_->reach_beside(last, 0), 2,
                        {middle(r) + last * line, 2 * kCell, kCell},
                        {plane_line(term * domain_.regimes + r, 0, last) + second * 2 * kCell,
                         side_ * line_size(), kCell});
    }

    /// Sums along the second axis, at one node of the first.
    void finish_plane(std::size_t group, int first) {
        const int width = table_->reach_beside(first, 0);
        double* middle = table_->coefficients(group) +
                         (((first + reach_) * side_ + reach_) * side_ + reach_) * kCell;
        for (int last = -width; last <= width; last += 2)
            (*sum_)(seconds_, table_->reach_beside(first, last < 0 ? last + 1 : last),
                    last < width ? 2 : 1, {plane_line(group, first, last), kCell, line_size()},
                    {middle + last * kCell, side_ * kCell, kCell});
    }

    std::ptrdiff_t line_size() const { return seconds_ * 2 * kCell; }
    /// [second wave][cosine, sine][field], at these nodes of the first and the last axis.
    double* plane_line(std::size_t group, int first, int last) const {
        return planes_.data() +
               ((group * side_ + first + reach_) * side_ + last + reach_) * line_size();
    }

    const Domain& domain_;
    const Mesh& mesh_;
    int groups_;
    double negligible_;  // for each date and term
    LiveModes live_;
    LargeArray<double> planes_;
    std::size_t room_ = 0;

    // Of the date in hand.
    int date_ = 0, reach_ = 0;
    int shown_ = 0, seconds_ = 0;  // the table's waves, and those of the second axis with modes
    std::ptrdiff_t side_ = 0;
    Table* table_ = nullptr;
    std::optional<AxisSum> sum_;
};

}  // namespace

std::vector<Table> cube_tables(const Domain& domain, const Mesh& mesh, const Transfer& transfer,
                               const Complex* payoff, double negligible) {
    CubeSweep sweep(domain, mesh, transfer, payoff, negligible);
    std::vector<Table> tables;
    for (int date = domain.timeline().steps - 1; date >= 0 && mesh.kept[date] > 0; --date)
        sweep.back(date, mesh.sizes[date] > 0 ? &tables.emplace_back(domain, mesh, date) : nullptr);
    std::reverse(tables.begin(), tables.end());
    return tables;
}

}  // namespace quadhedge::detail::joint
