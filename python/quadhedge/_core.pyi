# The compiled core is private. tests/python/test_stubs.py holds this file to the extension.
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, final, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Floats: TypeAlias = NDArray[np.float64]
_Numbers: TypeAlias = Sequence[float]
_Rows: TypeAlias = Sequence[_Numbers]
_Steps: TypeAlias = Sequence[int] | None
# The default, a regime's index, a variance, or the regimes' probabilities.
_State: TypeAlias = int | float | _Numbers | None
_Given: TypeAlias = ArrayLike | None
_Method: TypeAlias = Convolution | MonteCarloGrid | Regression | None
_Progress: TypeAlias = Callable[[float], object] | None

default_memory_budget: float
serial_block_paths: int

def instruction_set() -> str: ...
def thread_count() -> int: ...

# Models

@final
class Model:
    @property
    def assets(self) -> int: ...
    @property
    def in_excess(self) -> bool: ...
    def resolve_state(self, state: _State, /) -> list[float]: ...
    def filter(
        self, prices: ArrayLike, state: _State, rate: _Numbers, dividend: _Numbers, /
    ) -> _Floats: ...

@final
class StudentT:
    def __init__(self, df: float, cutoff: float, /) -> None: ...

@final
class GarchOptions:
    def __init__(
        self,
        risk_premium: float,
        mean: float | None,
        student: StudentT | None,
        residuals: ArrayLike,
        max_variance: float | None,
        period: float,
        /,
    ) -> None: ...

def black_scholes(mu: _Numbers | None, sigma: _Numbers, corr: float | _Rows, /) -> Model: ...
def variance_gamma(
    mu: _Numbers | None, sigma: _Numbers, nu: float, theta: _Numbers, corr: float | _Rows, /
) -> Model: ...
def nig(mu: float | None, alpha: float, beta: float, delta: float, /) -> Model: ...
def merton(
    mu: float | None, sigma: float, intensity: float, jump_mean: float, jump_std: float, /
) -> Model: ...
def heston(mu: float | None, kappa: float, theta: float, sigma: float, rho: float, /) -> Model: ...
def bates(
    mu: float | None,
    kappa: float,
    theta: float,
    sigma: float,
    rho: float,
    intensity: float,
    jump_mean: float,
    jump_std: float,
    /,
) -> Model: ...
def kou(
    mu: float | None, sigma: float, intensity: float, p_up: float, eta_up: float, eta_down: float, /
) -> Model: ...
def empirical(assets: int, returns: ArrayLike, weights: ArrayLike, period: float, /) -> Model: ...
def regimes(transition: _Rows, laws: Sequence[Model], period: float, hidden: bool, /) -> Model: ...
def ngarch(
    omega: float, alpha: float, beta: float, theta: float, rest: GarchOptions, /
) -> Model: ...
def gjr(omega: float, alpha: float, beta: float, gamma: float, rest: GarchOptions, /) -> Model: ...
def egarch(
    omega: float, alpha: float, beta: float, gamma: float, rest: GarchOptions, /
) -> Model: ...
def heston_nandi(
    omega: float, alpha: float, beta: float, gamma: float, rest: GarchOptions, /
) -> Model: ...
def general_garch(
    log_return: Callable[[_Floats, _Floats], _Floats],
    update: Callable[[_Floats, _Floats], _Floats],
    rest: GarchOptions,
    /,
) -> Model: ...
def max_variance(model: Model, /) -> float: ...

# Fits

def adaptive_levels(
    returns: ArrayLike,
    start: float,
    start_count: float,
    weight: float,
    long_share: float,
    widest_gap: float,
    clip: float,
) -> _Floats: ...
def adaptive_ratios(
    scaled: ArrayLike, alpha: float, theta: float, persistence: float, clip: float, highest: float
) -> _Floats: ...

class estimation:
    @staticmethod
    def mean_return(model: Model, dt: float, /) -> list[float]: ...
    @staticmethod
    def log_densities(model: Model, state: _State, returns: ArrayLike, dt: float, /) -> _Floats: ...
    @staticmethod
    def residuals(model: Model, state: _State, returns: ArrayLike, /) -> _Floats: ...
    @staticmethod
    def garch_scores(model: Model, state: _State, returns: ArrayLike, /) -> _Floats: ...
    @staticmethod
    def smooth(
        model: Model, state: _State, returns: ArrayLike, /
    ) -> tuple[float, _Floats, _Floats, _Floats]: ...
    @staticmethod
    def rosenblatt(model: Model, state: _State, returns: ArrayLike, dt: float, /) -> _Floats: ...
    @staticmethod
    def cramer_von_mises(values: ArrayLike, /) -> float: ...
    @staticmethod
    def draw_history(
        model: Model, state: _State, moves: int, dt: float, seed: int, index: int, /
    ) -> _Floats: ...

# Payoffs

@final
class Payoff:
    @property
    def plain(self) -> bool: ...
    def at(self, step: int, /) -> Payoff: ...
    def evaluate(self, rows: ArrayLike, /) -> _Floats: ...
    def levels(self, rows: ArrayLike, /) -> _Floats | None: ...

def call(strike: float, /) -> Payoff: ...
def put(strike: float, /) -> Payoff: ...
def digital_call(strike: float, /) -> Payoff: ...
def digital_put(strike: float, /) -> Payoff: ...
def spread(strike: float, /) -> Payoff: ...
def basket(weights: _Numbers, payoff: Payoff, /) -> Payoff: ...
def best_of(payoff: Payoff, /) -> Payoff: ...
def worst_of(payoff: Payoff, /) -> Payoff: ...
def knock_out(
    payoff: Payoff, below: float | None, above: float | None, rebate: float, dates: _Steps, /
) -> Payoff: ...
def knock_in(
    payoff: Payoff, below: float | None, above: float | None, rebate: float, dates: _Steps, /
) -> Payoff: ...
def asian(payoff: Payoff, dates: _Steps, fixed: _Numbers, columns: int, /) -> Payoff: ...
def lookback_put(strike: float | None, extreme: float | None, /) -> Payoff: ...
def lookback_call(strike: float | None, extreme: float | None, /) -> Payoff: ...
def american(payoff: Payoff, dates: _Steps, /) -> Payoff: ...
def autocall(
    initial: _Numbers,
    dates: Sequence[int],
    coupon: float,
    call_level: _Numbers,
    coupon_level: float,
    memory: bool,
    barrier: float,
    barrier_dates: _Steps,
    notional: float,
    missed: int,
    knocked_in: bool,
    /,
) -> Payoff: ...
def function_payoff(function: Callable[[_Floats], _Floats], /) -> Payoff: ...
def sum_payoff(terms: Sequence[tuple[float, Payoff]], cash: float, /) -> Payoff: ...

# Solving

@final
class Setup:
    def __init__(
        self,
        spot: _Numbers,
        maturity: float,
        steps: int,
        rate: _Numbers,
        dividend: _Numbers,
        state: _State,
        capital: float | None,
        tradable: _Steps,
        memory_budget: float,
        cost: float,
        risk_aversion: float | None,
        holding: float,
        cash_dividends: dict[int, float],
        earnings: dict[int, float],
        /,
    ) -> None: ...

@final
class Convolution:
    def __init__(self, tolerance: float | None, /) -> None: ...

@final
class MonteCarloGrid:
    def __init__(
        self,
        seed: int,
        draws: int | None,
        price_points: int | None,
        price_range: Sequence[tuple[float, float]],
        variance_points: int | None,
        variance_range: tuple[float, float] | None,
        /,
    ) -> None: ...

@final
class Regression:
    def __init__(self, seed: int, paths: int | None, /) -> None: ...

# A query also returns how many of its points lie outside the range covered.
@final
class Hedge:
    @property
    def price(self) -> float: ...
    @property
    def shares(self) -> list[float]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def expected_cost(self) -> float: ...
    @property
    def risk_aversion(self) -> float: ...
    @property
    def measures_risk(self) -> bool: ...
    @property
    def costless(self) -> Hedge: ...
    def risk(self) -> tuple[float, float | None, str]: ...
    def accurate_at(self, step: int, /) -> bool: ...
    def diagnostics(self) -> dict[str, Any]: ...
    def value(
        self, step: int, spot: ArrayLike, state: _Given, past: _Given = None
    ) -> tuple[_Floats, int]: ...
    def position(
        self,
        step: int,
        spot: ArrayLike,
        state: _Given,
        wealth: _Given,
        holding: _Given = None,
        past: _Given = None,
    ) -> tuple[_Floats, int]: ...
    def band(
        self, step: int, spot: ArrayLike, state: _Given, wealth: _Given, past: _Given = None
    ) -> tuple[tuple[_Floats, _Floats], int]: ...
    def coefficients(
        self, step: int, spot: ArrayLike, state: _Given, past: _Given = None
    ) -> tuple[tuple[_Floats, _Floats, _Floats], int]: ...
    def one_position(self, step: int, spot: float, wealth: float | None, /) -> float | None: ...
    def exercise_gains(
        self, index: int, step: int, spot: ArrayLike, state: _Given, /
    ) -> _Floats: ...

def solve(
    model: Model,
    payoffs: Sequence[Payoff],
    setup: Setup,
    method: _Method,
    local: bool,
    /,
) -> list[Hedge]: ...
def check_selection(instruments: int, most: int | None, spreads: _Numbers, /) -> None: ...

@final
class Selection:
    def __init__(
        self, matrix: _Floats, diagonal: _Floats | None, cross: _Floats, variance: float, /
    ) -> None: ...
    def best(
        self,
        aversion: float,
        buy: _Floats,
        sell: _Floats,
        fee: _Floats,
        free: Sequence[int],
        most: int | None,
        /,
    ) -> _Floats: ...
    def by_count(
        self,
        aversion: float,
        buy: _Floats,
        sell: _Floats,
        fee: _Floats,
        free: Sequence[int],
        most: int | None,
        /,
    ) -> _Floats: ...

@final
class ErrorCovariance:
    def __init__(
        self, model: Model, payoffs: Sequence[Payoff], setup: Setup, method: _Method, /
    ) -> None: ...
    @property
    def matrix(self) -> _Floats: ...
    @property
    def paths(self) -> int: ...
    @property
    def warning(self) -> str: ...
    def quantities(
        self, most: int | None, spreads: _Numbers, aversion: float | None, /
    ) -> _Floats: ...

class DynamicHedge:
    def __init__(
        self,
        model: Model,
        payoff: Payoff,
        instruments: Sequence[Payoff],
        setup: Setup,
        method: _Method,
        /,
    ) -> None: ...
    @property
    def shares(self) -> float: ...
    @property
    def quantities(self) -> list[float]: ...
    @property
    def hedges(self) -> list[Hedge]: ...
    def rmse(self) -> float: ...
    def position(
        self, step: int, spot: _Floats, state: _Floats | None, past: _Floats | None, /
    ) -> tuple[_Floats, int]: ...
    def account(
        self,
        delta_vega: bool,
        source: Source,
        capital: float,
        cost: float,
        observe_state: bool,
        progress: Callable[[float], object] | None,
        /,
    ) -> tuple[_Floats, list[float], int]: ...

def tree_paths(parents: Sequence[int], /) -> list[list[int]]: ...
def solve_tree(
    parents: Sequence[int],
    probabilities: ArrayLike,
    prices: ArrayLike,
    discount: ArrayLike,
    payoff: ArrayLike,
    capital: float | None,
    /,
) -> dict[str, Any]: ...
def black_scholes_curve(hedge: Hedge, spots: ArrayLike, /) -> tuple[_Floats, _Floats, bool]: ...
def call_chances(hedge: Hedge, /) -> tuple[list[float], int]: ...
def covariance_to_maturity(hedge: Hedge, /) -> _Floats: ...

# Simulating

@final
class Source:
    @overload
    def __init__(
        self, model: Model, setup: Setup, moves: int, seed: int, first: int, paths: int, /
    ) -> None: ...
    @overload
    def __init__(self, hedge: Hedge, prices: _Floats, /) -> None: ...
    @property
    def moves(self) -> int: ...
    def draw(self, progress: _Progress, /) -> tuple[_Floats, _Floats]: ...

@final
class Rule:
    @property
    def price(self) -> float: ...
    @property
    def warnings(self) -> list[str]: ...

def solution_rule(hedge: Hedge, /) -> Rule: ...
def duan_rule(hedge: Hedge, /) -> Rule: ...
def delta_rule(hedge: Hedge, kind: str, sigma: _Numbers, /) -> Rule: ...
def cost_rule(
    hedge: Hedge,
    name: str,
    sigma: _Numbers,
    forecast: bool,
    per_path: bool,
    cost: float,
    aversion: float | None,
) -> Rule: ...
def python_rule(
    hedge: Hedge,
    price: float,
    position: Callable[[int, _Floats, _Floats, _Floats, _Floats, _Floats], _Floats],
    reads_past: bool,
    /,
) -> Rule: ...
def ex_dividend(price: float, cash: float, /) -> float: ...
def moves_per_step(hedge: Hedge, /) -> int: ...
def shares_states(model: Model, source: Model, /) -> bool: ...
def run_accounts(
    hedge: Hedge,
    source: Source,
    rules: Sequence[Rule],
    capital: Sequence[ArrayLike],
    cost: float,
    observe_state: bool,
    bulk: bool,
    states: _Given,
    sigma: Sequence[_Given],
    progress: _Progress,
    /,
) -> tuple[_Floats, _Floats, list[int]]: ...
def own_prices(
    hedge: Hedge,
    source: Source,
    rules: Sequence[Rule],
    bulk: bool,
    states: _Given,
    sigma: Sequence[_Given],
    /,
) -> _Floats: ...

# The columns state, shares, trade, cash, wealth, value and payment, and the dates extrapolated.
# `states` are those of dates 1 on, or None to filter them.
def ledger(
    hedge: Hedge, prices: ArrayLike, cost: float, states: ArrayLike | None, /
) -> tuple[list[list[float]], int]: ...
def mean_next_variance(hedge: Hedge, log_return: float, /) -> float | None: ...

# "prices", "greeks" or "volatilities", as a flat array.
def run_formula(
    wanted: str,
    count: int,
    columns: Sequence[ArrayLike],
    cash: Mapping[float, float],
    payable: bool,
    rough: bool,
    busy_days: Sequence[tuple[float, float]],
    /,
) -> _Floats: ...

class Smiles:
    @property
    def variances(self) -> list[float]: ...
    # The rows strike, price out of the money, its slope, and density.
    def evaluate(self, strikes: ArrayLike, clocks: ArrayLike, /) -> _Floats: ...

# The smiles, whether each expiry is stale, the factor on its forward, and the outliers.
def fit_smiles(
    expiries: Sequence[tuple[_Floats, float, float, float]], /
) -> tuple[Smiles, list[bool], list[float], list[bool]]: ...
def walk_cumulants(
    walk: Model, frequencies: _Floats, years: _Floats, /
) -> NDArray[np.complex128]: ...
def bates_cumulants(
    models: Sequence[Sequence[float]], frequencies: _Floats, years: _Floats, /
) -> NDArray[np.complex128]: ...

# By option and scenario, the value less its mean.
def revalue(
    by_scenario: _Floats,
    shape: _Floats,
    bounds: Sequence[float],
    discount: float,
    weights: _Floats,
    options: _Floats,
    premiums: _Floats,
    /,
) -> _Floats: ...
