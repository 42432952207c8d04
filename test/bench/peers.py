"""Runs one Python peer on a workload: peers.py METHOD DATA SECONDS_FILE.

Prints a segment table, or for the convex problem its objective. SECONDS_FILE receives the time of
the fitting calls alone. The peers are told what tvseg has to find out: the noise's variance.
"""

import math
import sys
import time
from pathlib import Path
from typing import Any, Callable

Array = Any  # numpy's, which the type checker need not have

LAMBDA = 20.0  # as in speed.sh


def price(parameters: int, rows: int, variance: float) -> float:
    """Schwarz's criterion for a change, on the scale of a sum of squares."""
    return (parameters + 1) * math.log(rows) * variance


def kernel_cpd(rows: Array) -> list[int]:
    import ruptures

    penalty = price(rows.shape[1], len(rows), 1.0)
    if rows.shape[1] == 1:
        penalty = price(1, len(rows), 4.0)  # the noisiest segments' variance
    return list(ruptures.KernelCPD("linear", min_size=5).fit(rows).predict(pen=penalty))


def pelt_regression(rows: Array) -> list[int]:
    import numpy
    import ruptures

    signal = numpy.column_stack([rows[:, -1], rows[:, :-1], numpy.ones(len(rows))])
    search = ruptures.Pelt("linear", min_size=20, jump=10)
    return list(search.fit(signal).predict(pen=price(rows.shape[1], len(rows), 0.25)))


def cut(method: Callable[[Array], list[int]], series: dict[str, Array]) -> float:
    import ruptures  # noqa: F401, so that loading it is not timed

    start = time.perf_counter()
    found = {name: method(rows) for name, rows in series.items()}
    seconds = time.perf_counter() - start
    print("series\tstart\tend")
    for name, ends in found.items():
        for last, end in zip([0] + ends, ends):
            print(f"{name}\t{last + 1}\t{end}")
    return seconds


def clarabel(rows: Array) -> float:
    """The Gaussian problem of one standardised column; times the solver, not cvxpy's set-up."""
    import cvxpy
    import numpy

    y = (rows[:, 0] - rows.mean()) / rows.std()
    gaps = numpy.diff(numpy.sort(y))
    floor = gaps[gaps > 0].min() ** 2 / 12 if gaps.min() == 0 else 0.0
    precision, shift, ratio = (cvxpy.Variable(len(y)) for _ in range(3))
    loss = (y**2 + floor) @ precision + 2 * y @ shift + cvxpy.sum(ratio - cvxpy.log(precision))
    jumps = cvxpy.vstack([cvxpy.diff(precision), cvxpy.diff(shift)])
    # ratio >= shift^2 / precision, as a second-order cone
    cone = cvxpy.SOC(ratio + precision, cvxpy.vstack([2 * shift, ratio - precision]))
    objective = loss / 2 + LAMBDA * cvxpy.sum(cvxpy.norm(jumps, 2, axis=0))
    problem = cvxpy.Problem(cvxpy.Minimize(objective), [cone])
    problem.solve(solver="CLARABEL")
    print(f"objective\n{problem.value:.10g}")
    return float(problem.solver_stats.solve_time)


def read(path: str) -> dict[str, Array]:
    import numpy
    import pandas

    table = pandas.read_csv(path, sep="\t")
    groups = table.groupby("series", sort=False) if "series" in table else [("s1", table)]
    return {
        name: numpy.ascontiguousarray(rows.select_dtypes("number").to_numpy())
        for name, rows in groups
    }


def main(method: str, data: str, seconds_file: str) -> None:
    series = read(data)
    if method == "Clarabel":
        seconds = clarabel(series["s1"])
    else:
        seconds = cut({"KernelCPD": kernel_cpd, "Pelt": pelt_regression}[method], series)
    Path(seconds_file).write_text(f"{seconds:.6f}\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
