"""SciPy's time for two reference cases, at the cheapest setting tried that reaches an error of 1e-8.

Prints one JSON object. Only `cargo xtask bench` runs this.
"""

import json
import time
from collections.abc import Callable, Iterable
from itertools import product
from pathlib import Path

import numpy as np
import scipy
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erf

Array = NDArray[np.float64]
Solver = Callable[[Array, int, float], Array]
TARGET = 1e-8


def walker(times: Array, modes: int, tol: float) -> Array:
    """DOP853 on the embedding for C1 = C2 = 0.01, with conjugate symmetry, as pathmem has it."""
    k = np.cos(np.pi * (np.arange(modes) + 0.5) / (2 * modes))
    ik, push = 1j * k, 0.01 * k / modes

    def rates(_: float, state: Array) -> Array:
        history, out = state[2:].view(complex), np.empty_like(state)
        out[0], out[1] = state[1], push @ history.imag - state[1]
        out[2:].view(complex)[:] = (ik * state[1] - 0.01) * history + 1
        return out

    start = np.concatenate([[1.0, 1.0], np.zeros(2 * modes)])
    return solve_ivp(rates, (0, times[-1]), start, "DOP853", times, rtol=tol, atol=tol).y[0]


def front(times: Array, degree: int, tol: float) -> Array:
    """Radau on Chebyshev collocation in x / l, for f = 1 + sin(pi t / 2) / 2 with no melt at first.

    It steps in log t from the similarity solution at t = 1e-6, which suits this start best.
    """
    nodes = chebyshev.chebpts2(degree + 1)
    series = np.linalg.inv(chebyshev.chebvander(nodes, degree))
    first = 2 * chebyshev.chebvander(nodes, degree - 1) @ chebyshev.chebder(series)
    second, inside = (first @ first)[1:-1], (nodes[1:-1] + 1) / 2
    theta = np.zeros(degree + 1)

    def rates(log_time: float, state: Array) -> Array:
        t = np.exp(log_time)
        theta[0], theta[1:-1] = 1 + 0.5 * np.sin(np.pi * t / 2), state[1:]
        gradient, out = first @ theta, np.empty_like(state)
        out[0] = -gradient[-1]
        out[1:] = second @ theta + out[0] * inside * gradient[1:-1]
        return out * (t * np.exp(-2 * state[0]))

    alpha = brentq(lambda a: np.sqrt(np.pi) * a * np.exp(a * a) * erf(a) - 1, 0.1, 1, xtol=1e-15)
    start = np.concatenate([[np.log(2e-3 * alpha)], 1 - erf(alpha * inside) / erf(alpha)])
    span = (np.log(1e-6), np.log(times[-1]))
    return np.exp(solve_ivp(rates, span, start, "Radau", np.log(times), rtol=tol, atol=tol).y[0])


def cheapest(name: str, solver: Solver, sizes: Iterable[int], tols: Iterable[float]) -> dict[str, float]:
    """The fastest of the settings whose error on the named case is within the target."""
    cases = json.loads((Path(__file__).parent.parent / "reference/cases.json").read_text())
    case = next(case for case in cases if case["name"] == name)
    times, expected = np.array(case["times"], float), np.array(next(iter(case["expect"].values())))

    def measure(size: int, tol: float) -> dict[str, float]:
        began = time.perf_counter()
        values = solver(times, size, tol)
        ms = 1e3 * (time.perf_counter() - began)
        error = float(np.max(np.abs(values - expected) / np.maximum(1, np.abs(expected))))
        return {"ms": ms, "error": error, "size": size, "tol": tol}

    good = [run for size, tol in product(sizes, tols) if (run := measure(size, tol))["error"] <= TARGET]
    finalists = sorted(good, key=lambda run: run["ms"])[:3]
    repeats = [measure(int(run["size"]), run["tol"]) for run in finalists * 5]
    return min(repeats, key=lambda run: run["ms"])


if __name__ == "__main__":
    TOLS = [1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 1e-9]
    results = {
        "version": scipy.__version__,
        "walker": cheapest("walker/long-memory", walker, [32, 40, 48, 64], TOLS),
        "front": cheapest("typed/oscillating-wall", front, [12, 14, 16], TOLS[:-1]),
    }
    print(json.dumps(results))
