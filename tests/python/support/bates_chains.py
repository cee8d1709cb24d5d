"""Chains of a known model, priced by adaptive quadrature of Heston's own two probabilities."""

import numpy as np
import pandas as pd
from scipy.integrate import quad_vec

DAY, SPOT, RATE, YIELD = pd.Timestamp("2025-03-07"), 100.0, 0.04, 0.015
KNOWN = {"kappa": 3.0, "theta": 0.05, "sigma": 0.9, "rho": -0.7}
JUMPS = {"intensity": 0.4, "jump_mean": -0.15, "jump_std": 0.12}


def bates_function(u, years, v, kappa, theta, sigma, rho, intensity=0, jump_mean=0, jump_std=0):
    b = kappa - 1j * rho * sigma * u
    d = np.sqrt(b**2 + sigma**2 * (1j * u + u**2))
    g, decay = (b - d) / (b + d), np.exp(-d * years)
    level = kappa * theta * ((b - d) * years - 2 * np.log((1 - g * decay) / (1 - g)))
    slope = (b - d) * (1 - decay) / (1 - g * decay)
    jump = np.exp(1j * u * jump_mean - (u * jump_std) ** 2 / 2) - 1
    mean = np.expm1(jump_mean + jump_std**2 / 2)
    return np.exp((level + v * slope) / sigma**2 + intensity * years * (jump - 1j * u * mean))


def bates_chain(variance=0.03, trading_time=False, earnings=None, **parameters):
    """European quotes a cent or two wide. `earnings` is a date and the deviation of its jump."""
    parameters, rows = parameters or KNOWN | JUMPS, []
    for days in (17, 42, 91, 182, 364):
        expiry = DAY + pd.Timedelta(days=days)
        years = np.busday_count(DAY.date(), expiry.date()) / 252 if trading_time else days / 365
        lump = earnings[1] ** 2 if earnings and pd.Timestamp(earnings[0]) <= expiry else 0
        forward = SPOT * np.exp((RATE - YIELD) * days / 365)
        strikes = np.unique((SPOT * np.exp(np.linspace(-0.6, 0.3, 25) * years**0.5)).round(1))
        ratio = strikes / forward

        def integrand(u, years=years, lump=lump, ratio=ratio):
            share, cash = (
                bates_function(w, years, variance, **parameters) * np.exp(-lump * w * (w + 1j) / 2)
                for w in (u - 1j, u)
            )
            return (ratio ** (-1j * u) * (share - ratio * cash) / (1j * u)).real

        calls = (1 - ratio) / 2 + quad_vec(integrand, 1e-9, 1500, epsabs=1e-8)[0] / np.pi
        for kind, price in (("call", calls), ("put", calls - 1 + ratio)):
            mid = price * forward * np.exp(-RATE * days / 365)
            quotes = {"strike": strikes, "bid": np.maximum(mid - 0.01, 0), "ask": mid + 0.01}
            rows.append(pd.DataFrame(quotes).assign(type=kind, expiry=expiry))
    return pd.concat(rows, ignore_index=True).assign(
        date=DAY, spot=SPOT, underlying="ABC", style="european"
    )
