// A contract on the path of one asset. It names no model and no solver.
//
// Forwards, it keeps one number per path, its memory, and says what is paid. Backwards, it is a
// list of dated events on a few curves. Returns never depend on the price, so its value is a
// sum of such curves, each read at the price over a scale that the memory gives.
#pragma once

#include <string>

#include "models/timeline.hpp"
#include "payoffs/curve.hpp"

namespace quadhedge::detail {

class Stages;

/// What a contract is set in, once its expiry is known.
struct Life {
    const Timeline& timeline;
    int expiry;
    /// The log price is all but sure to stay within this distance of the spot's.
    double reach;
};

/// What the axis must hold. Past `low` and `high`, by the price's reach, every curve is a line.
struct Span {
    double low, high;
    /// Whether events replace all that lies past that end, so that only the reach over `gap`
    /// steps, the longest wait for one, need be held there.
    bool low_resets = false, high_resets = false;
    int gap = 0;
    /// Whether what replaces it is no line. It then ends at that reach, and as much again is held.
    bool cut_off = false;
};

/// The backward pass, stopped at one date and one state of the model.
struct Stop {
    int date;
    const Axis& axis;
    std::vector<Curve>& curves;
    /// A difference of values below this, per unit of scale, may be numerical error.
    double noise;
    /// How far the log price can rise and fall over the span's gap.
    double rise, fall;
};

/// weight × curve(ln(price / scale)). A weight of 0 stands for nothing.
struct Reading {
    int curve = 0;
    double scale = 1, weight = 0;
};

/// Some paths on one date.
struct Observed {
    std::size_t count;
    const double* spot;
    const double* going_on;  ///< the value of going on, for a contract that is exercisable
    double* memories;
    std::size_t stride;

    double& memory(std::size_t path) const { return memories[path * stride]; }
};

class Contract {
  public:
    static constexpr bool kRemembersFlag = false;

    virtual ~Contract() = default;

    int expiry() const { return expiry_; }
    /// Whether something can happen on this date.
    bool acts(int date) const { return date <= expiry_ && acts_[date]; }
    /// Whether the memory on this date depends on earlier prices.
    virtual bool needs_past(int date) const { return date > first_event(); }
    /// Whether `observe` needs the value of going on.
    virtual bool exercisable() const { return false; }

    /// The memory of date 0.
    virtual double start(double spot) const = 0;
    /// Takes in the prices of a date on which it acts, and writes what is paid.
    virtual void observe(int date, const Observed& paths, double* paid) const = 0;

    virtual int curves() const { return 1; }
    /// Whether a path can go on from this date on that curve. The others are not solved.
    virtual bool reached(int /*curve*/, int /*date*/) const { return true; }
    virtual Span span() const = 0;
    /// Turns the value of going on into the value on arrival, on a date on which it acts.
    virtual void apply(const Stop& stop) const = 0;
    /// Whether `apply` moves points along the axis, which can sharpen a curve.
    virtual bool warps() const { return false; }
    /// Whether this date's event changes the curves little, and leaves no jump and only a slight
    /// kink. Then a state needs no more waves than its own step lets through.
    virtual bool gentle(int /*date*/) const { return false; }
    /// Contracts with the same signature have the same curves. Empty if no other can.
    virtual std::vector<double> signature() const { return {}; }

    /// The price at y = 0 on a curve, which a cash dividend needs. By default, that of the first
    /// reading.
    virtual double scale(int curve) const;
    /// Whether the scale changes with the memory. Cash dividends then need across_scales().
    virtual bool rescales() const { return false; }
    /// If a piece that `apply` made on this date goes on at another scale: the new one over the
    /// old, as a line in exp(y).
    virtual std::optional<Line> rescaling(int /*date*/, const Piece&) const { return {}; }

    /// Before expiry, the value after a date's payments is the sum of these readings and a line in
    /// the price, which is hedged without error.
    virtual int readings() const { return 1; }
    virtual Reading reading(int index, int date, double memory) const = 0;
    virtual Line line(int /*date*/, double /*memory*/) const { return {}; }

    /// The money in which its numerical errors are judged: the spot, for an option on one share.
    double size() const { return size_; }

    /// Those on which it acts, but for an expiry that is not listed.
    const std::vector<int>& dates() const { return dates_; }

  protected:
    /// It acts on `dates`, by default all from 1 on, and at expiry.
    Contract(const char* name, const Life& life, const std::vector<int>& dates, double size);

    bool listed(int date) const;
    int first_event() const { return dates_.front(); }
    /// The most steps from date 0 or one of these dates to the next, or to expiry.
    int longest_gap(const std::vector<int>& dates) const;
    /// The value on `date` of `payment`, a line in the price that is paid at expiry.
    Line discounted(int date, const Line& payment) const;

    const Timeline& timeline_;

  private:
    int expiry_;
    double size_;
    std::vector<int> dates_;
    std::vector<char> acts_;
    std::vector<Line> at_expiry_;  // by date: the cash and the shares that grow into one of each
    std::vector<double> forward_cash_;  // by date: the cash dividends to come, as of expiry
};

/// The terms of a contract, as a payoff.
class PathClaim : public Claim {
  public:
    PathClaim(std::string name, std::shared_ptr<const Claim> european)
        : name_(std::move(name)), european_(std::move(european)) {}

    void check_assets(int assets) const override;
    void evaluate(std::size_t, int, const double*, double*) const override;
    const std::string& name() const { return name_; }
    const PathClaim* on_path() const override { return this; }
    /// Whether its memory is only ever 0 or 1.
    virtual bool remembers_flag() const = 0;
    /// Its rules, if its memory is finite and nobody has a choice. Otherwise null.
    virtual std::shared_ptr<const Stages> stages() const { return nullptr; }
    /// For a right to exercise, the payoff without it. Otherwise null.
    const std::shared_ptr<const Claim>& european() const { return european_; }
    /// It refers to the timeline, which must outlive it.
    virtual std::unique_ptr<Contract> bind(const Life& life) const = 0;

  private:
    std::string name_;
    std::shared_ptr<const Claim> european_;
};

/// A contract class as a payoff. Its constructor takes the life and then `terms`.
template <class Kind, class Terms>
std::shared_ptr<const Claim> path_claim(const char* name, Terms terms,
                                        std::shared_ptr<const Claim> european = nullptr) {
    struct Bound final : PathClaim {
        Bound(const char* kind, Terms given, std::shared_ptr<const Claim> plain)
            : PathClaim(kind, std::move(plain)), terms(std::move(given)) {}
        bool remembers_flag() const override { return Kind::kRemembersFlag; }
        std::unique_ptr<Contract> bind(const Life& life) const override {
            return std::make_unique<Kind>(name().c_str(), life, terms);
        }
        Terms terms;
    };
    return std::make_shared<Bound>(name, std::move(terms), std::move(european));
}

/// `dates` in ascending order, without repeats. Fails on an empty list or a date before 1.
std::vector<int> checked_dates(const char* name, const std::optional<std::vector<int>>& dates,
                               const char* argument = "dates");
/// Fails if the last of these ascending dates is after `expiry`.
void check_expiry(const char* name, const std::vector<int>& dates, int expiry,
                  const char* argument = "dates");
/// The date of all the terms in the payoff of contract `name`. Fails if they have several.
std::optional<int> common_date(const char* name, const std::vector<DatedTerm>& terms);

/// `wrap` of a payoff that is paid on one date, with that date. Fails on any other.
using Wrap = std::function<std::shared_ptr<const Claim>(std::shared_ptr<const Claim>)>;
std::shared_ptr<const Claim> around(const char* name, const std::shared_ptr<const Claim>& payoff,
                                    const Wrap& wrap);

}  // namespace quadhedge::detail
