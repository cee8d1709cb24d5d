// The way between the public handles and the private objects behind them.
#pragma once

#include "quadhedge/hedge.hpp"

namespace quadhedge::detail {

struct Access {
    static const std::shared_ptr<const Dynamics>& open(const Model& m) { return m.dynamics_; }
    static const std::shared_ptr<const Claim>& open(const Payoff& p) { return p.claim_; }
    static const std::shared_ptr<const Solution>& open(const Hedge& h) { return h.solution_; }

    static Model model(std::shared_ptr<const Dynamics> d) { return Model(std::move(d)); }
    static Payoff payoff(std::shared_ptr<const Claim> c) { return Payoff(std::move(c)); }
    static Hedge hedge(std::shared_ptr<const Solution> s) { return Hedge(std::move(s)); }
};

}  // namespace quadhedge::detail
