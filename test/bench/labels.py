#!/usr/bin/env python3
"""Learning from true labels: tvseg beside a linear discriminant on windows.

Prints the accuracy in %, by name, on the rows whose label was hidden and whose action was seen.
The tools come from PATH, and the public data from $TVSEG_DATA.

The discriminant sees each window's means and the log of its energy in each octave.  It is given
whichever width does best on the hidden rows.
"""

import io
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

Rows = NDArray[np.float64]
Split = tuple[list[pd.DataFrame], pd.DataFrame]  # what is learned from, and what is decoded
Method = Callable[[list[pd.DataFrame], pd.DataFrame], pd.Series]

DATA = Path(os.environ["TVSEG_DATA"])


def run(*words: str | Path) -> str:
    return subprocess.run(words, stdout=subprocess.PIPE, text=True, check=True).stdout


def read(text: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(text), sep="\t", dtype={"label": str, "name": str})


def tvseg(seen: list[pd.DataFrame], new: pd.DataFrame) -> pd.Series:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{i}.tsv") for i in range(len(seen) + 1)]
        for file, table in zip(files, [new, *seen]):
            table.to_csv(file, sep="\t", index=False, na_rep="NaN")
        model = Path(folder, "model")
        run("tvseg-model", "-q", "--label", "label", "-o", model, *files[1:])
        return read(run("tvseg-decode", "-q", "--rows", model, files[0]))["name"]


def describe(table: pd.DataFrame, width: int) -> Rows:
    """For each row, the means and octave energies of the window that is centred on it."""
    values = table.drop(columns="label").fillna(0).to_numpy(float)
    windows = np.lib.stride_tricks.sliding_window_view(values, width, axis=0)
    power = np.abs(np.fft.rfft(windows)) ** 2
    bounds = 2 ** np.arange(int(np.log2(width)))
    energies = np.add.reduceat(power, bounds, axis=2) + 1e-9 * power.mean()
    features = np.hstack([windows.mean(axis=2), np.log(energies).reshape(len(windows), -1)])
    return features[np.clip(np.arange(len(values)) - width // 2, 0, len(windows) - 1)]


def discriminant(width: int) -> Method:
    def method(seen: list[pd.DataFrame], new: pd.DataFrame) -> pd.Series:
        features = np.vstack([describe(table, width) for table in seen])
        labels = pd.concat(seen)["label"]
        known = labels.notna().to_numpy()
        fitted = LinearDiscriminantAnalysis().fit(features[known], labels[known].to_numpy(str))
        return pd.Series(fitted.predict(describe(new, width)))

    return method


def accuracy(method: Method, splits: list[Split]) -> float:
    right = rows = 0
    for seen, new in splits:
        judged = new["label"].isin(pd.concat(seen)["label"].dropna()).to_numpy()
        right += int((method(seen, new).to_numpy() == new["label"].to_numpy())[judged].sum())
        rows += int(judged.sum())
    return 100 * right / rows


def each_from_the_others(tables: list[pd.DataFrame]) -> list[Split]:
    return [(tables[:i] + tables[i + 1 :], table) for i, table in enumerate(tables)]


def from_two_bouts(table: pd.DataFrame) -> Split:
    label = table["label"]
    shown = (label != label.shift()).groupby(label).cumsum() <= 2
    return [table.assign(label=label.where(shown))], table.assign(label=label.mask(shown))


def tasks() -> Iterator[tuple[str, list[Split], list[int]]]:
    bees = [
        read(run("tvseg-diff", "-q", "-c", "angle", "--wrap", "rad", file))[["angle", "label"]]
        for file in sorted(DATA.glob("bees/seq?.tsv"))
    ]
    mocap = [read(file.read_text()) for file in sorted(DATA.glob("mocap6/seq?.tsv"))]
    hasc = read((DATA / "hasc/person671.tsv").read_text())
    halves = [hasc[: len(hasc) // 2], hasc[len(hasc) // 2 :]]
    yield "bees, from two bouts of each kind", [from_two_bouts(bee) for bee in bees], [8, 16, 32]
    yield "bees, each from the other five", each_from_the_others(bees), [8, 16, 32]
    yield "mocap6, each from the other five", each_from_the_others(mocap), [8, 16, 32]
    yield "hasc, second half from the first", [(halves[:1], halves[1])], [64, 128, 256]
    yield "hasc, first half from the second", [(halves[1:], halves[0])], [64, 128, 256]


def main() -> None:
    print("task\ttvseg\tdiscriminant\twidth")
    for name, splits, widths in tasks():
        best, width = max((accuracy(discriminant(width), splits), width) for width in widths)
        print(f"{name}\t{accuracy(tvseg, splits):.1f}\t{best:.1f}\t{width}", flush=True)


if __name__ == "__main__":
    main()
