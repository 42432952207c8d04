#!/usr/bin/env python3
"""Recurring states: tvseg beside hmmlearn, on the bees, mocap and the round trip.

Prints a TSV table of accuracy in % and seconds.  The tools come from PATH, and the public data
from $TVSEG_DATA.  Operands choose among the data sets: bees, mocap, roundtrip.

Neither side sees a label, and both are told the number of states.  tvseg is timed as whole
pipelines, reading included.  hmmlearn is timed on fitting and decoding alone, and keeps the
likeliest of ten restarts.  It has no autoregression, so it is run twice: on the readings, and on
each reading together with its lags, whose covariance holds the dynamics.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from hmmlearn.hmm import GaussianHMM
from numpy.typing import NDArray

Rows = NDArray[np.float64]
States = NDArray[np.int64]

RESTARTS = 10
MOST_ITERATIONS = 200  # hmmlearn's default of 10 stops far from convergence
STAY = 0.95  # transitions start sticky, which suits all three sets and speeds EM up
ROUND_TRIP_ROWS = 100_000


@dataclass(frozen=True)
class Group:
    """Files that share one model, and the files that it then labels."""

    seen: list[Path]
    labelled: list[Path]


@dataclass(frozen=True)
class Task:
    groups: list[Group]  # accuracy is the mean over these
    states: int
    order: int  # of the lags
    learn: str  # our pipeline from the files "$@" to a model


def shell(command: str, files: list[Path], given: str = "") -> str:
    arguments = ["bash", "-o", "pipefail", "-c", command, "bash", *map(str, files)]
    return subprocess.run(
        arguments, input=given, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def accuracy(segments: str, files: list[Path]) -> float:
    return 100 * float(shell('tvseg-score --pooled "$@" | cut -f 2', files, segments).split()[1])


def run_tvseg(task: Task, group: Group) -> tuple[str, float]:
    with tempfile.NamedTemporaryFile(suffix=".model") as model:
        start = time.perf_counter()
        shell(f'{task.learn} > "{model.name}"', group.seen)
        segments = shell(f'tvseg-decode -q "{model.name}" "$@"', group.labelled)
        return segments, time.perf_counter() - start


def features(path: Path, order: int) -> Rows:
    """The readings and their lags.  What is missing at the start repeats the first value."""
    readings = pd.read_csv(path, sep="\t").drop(columns="label")
    lagged = pd.concat([readings.shift(lag) for lag in range(order + 1)], axis=1)
    return np.asarray(lagged.bfill(), dtype=np.float64)


def fit_hmm(series: list[Rows], states: int, seed: int) -> tuple[float, GaussianHMM]:
    model = GaussianHMM(
        states,
        covariance_type="full",
        n_iter=MOST_ITERATIONS,
        random_state=seed,
        init_params="smc",
        implementation="scaling" if series[0].shape[1] <= 3 else "log",  # faster, but underflows
    )
    model.transmat_ = STAY * np.eye(states) + (1 - STAY) / states
    rows, lengths = np.vstack(series), [len(one) for one in series]
    try:
        return float(model.fit(rows, lengths).score(rows, lengths)), model
    except ValueError:  # a state collapsed
        return -np.inf, model


def segment_table(files: list[Path], paths: list[States]) -> str:
    lines = ["series\tstart\tend\tstate"]
    for file, path in zip(files, paths):
        ends = [*(np.flatnonzero(np.diff(path)) + 1), len(path)]
        for start, end in zip([0, *ends], ends):
            lines.append(f"{file.stem}\t{start + 1}\t{end}\t{path[start] + 1}")
    return "\n".join(lines) + "\n"


def run_hmmlearn(task: Task, group: Group, order: int) -> tuple[str, float]:
    seen = [features(path, order) for path in group.seen]
    centre, scale = np.vstack(seen).mean(axis=0), np.vstack(seen).std(axis=0)
    seen = [(rows - centre) / scale for rows in seen]
    labelled = [(features(path, order) - centre) / scale for path in group.labelled]

    start = time.perf_counter()
    fits = [fit_hmm(seen, task.states, seed) for seed in range(RESTARTS)]
    _, best = max(fits, key=lambda fit: fit[0])
    paths = [best.predict(rows) for rows in labelled]
    seconds = time.perf_counter() - start
    return segment_table(group.labelled, paths), seconds


def bees(work: Path) -> Task:
    groups = []
    for source in sorted((Path(os.environ["TVSEG_DATA"]) / "bees").glob("seq*.tsv")):
        turns = work / source.name
        turns.write_text(shell('tvseg-diff -c angle --wrap rad "$1" | cut -f 3,4', [source]))
        groups.append(Group([turns], [turns]))
    learn = 'tvseg-ar-embed "$@" | tvseg-fit -q -l 4 | tvseg-cluster -k 3 | tvseg-model -q "$@"'
    return Task(groups, 3, 1, learn)


def mocap(_: Path) -> Task:
    files = sorted((Path(os.environ["TVSEG_DATA"]) / "mocap6").glob("seq*.tsv"))
    learn = (  # as in data/mocap.sh
        'tvseg-ar-embed -p 2 "$@" | tvseg-fit -q -l 10 --reweight 2 |'
        ' tvseg-cluster -k 12 | tvseg-model "$@"'
    )
    return Task([Group(files, files)], 12, 1, learn)


def roundtrip(work: Path) -> Task:
    """The same rows as roundtrip.sh draws."""
    seen, fresh = work / "seen.tsv", work / "fresh.tsv"
    for seed, path in enumerate([seen, fresh], 2):
        draw = f'tvseg-sim -n {ROUND_TRIP_ROWS} --seed {seed} "$1"'
        path.write_text(shell(draw, [Path(__file__).with_name("roundtrip.model")]))
    learn = 'tvseg-ar-embed -p 2 "$@" | tvseg-fit -q | tvseg-cluster -k 4 | tvseg-model "$@"'
    return Task([Group([seen], [fresh])], 4, 2, learn)


TASKS: dict[str, Callable[[Path], Task]] = {"bees": bees, "mocap": mocap, "roundtrip": roundtrip}


def contest(task: Task) -> Iterator[tuple[str, list[tuple[str, float]]]]:
    """Each method's name, with its segments and seconds for each group."""
    yield "tvseg", [run_tvseg(task, group) for group in task.groups]
    for name, order in ("hmmlearn", 0), ("hmmlearn_lags", task.order):
        yield name, [run_hmmlearn(task, group, order) for group in task.groups]


def main(names: list[str]) -> None:
    if not set(names) <= set(TASKS):
        sys.exit(f"usage: hmm.py [{' | '.join(TASKS)}] ...")
    if not names:
        names = list(TASKS) if "TVSEG_DATA" in os.environ else ["roundtrip"]
    elif "TVSEG_DATA" not in os.environ and names != ["roundtrip"]:
        sys.exit("hmm.py: set TVSEG_DATA to the folder that holds bees/ and mocap6/")
    print("data\tmethod\taccuracy\tseconds")
    for name in names:
        with tempfile.TemporaryDirectory() as work:
            task = TASKS[name](Path(work))
            for method, results in contest(task):
                scores = [
                    accuracy(segments, group.labelled)
                    for (segments, _), group in zip(results, task.groups)
                ]
                seconds = sum(taken for _, taken in results)
                print(f"{name}\t{method}\t{np.mean(scores):.1f}\t{seconds:.3f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
