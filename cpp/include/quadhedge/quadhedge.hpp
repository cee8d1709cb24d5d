// The whole C++ interface. Bad input throws std::invalid_argument.
// Names in quadhedge::detail are private and may change in any release.
#pragma once

#include <stdexcept>

#include "quadhedge/contracts.hpp"
#include "quadhedge/dynamic_hedge.hpp"
#include "quadhedge/formulas.hpp"
#include "quadhedge/hedge.hpp"
#include "quadhedge/methods.hpp"
#include "quadhedge/models.hpp"
#include "quadhedge/payoffs.hpp"
#include "quadhedge/setup.hpp"
#include "quadhedge/simulate.hpp"
#include "quadhedge/static_hedge.hpp"
#include "quadhedge/stochastic_volatility.hpp"
#include "quadhedge/tree.hpp"
