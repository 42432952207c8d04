"""Runs each call of ruptures and R in tvseg-recipes(7) beside the command that the page gives for it.

Prints on how many seeded series the two find the very same changes.  The changes are faint and the
noise's variance is not 1, so that a wrong penalty, unit or grid of rows shows.
"""

import re
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import ruptures as rpt

PAGE = Path(__file__).parents[2] / "man" / "tvseg-recipes.7"
SERIES, ROWS, NOISE = 20, 120, 1.5
L, P, K = 10, 12, 2

R_PROGRAM = """
suppressMessages({library(changepoint); library(strucchange)})
table <- read.delim(commandArgs(TRUE)[1])
for (rows in split(table, table$series)) {
  found <- with(rows, eval(str2lang(commandArgs(TRUE)[2])))
  cat(if (isS4(found)) cpts(found) else found$breakpoints, nrow(rows), "\\n")
}
"""


def draw(command: str, seed: int) -> pd.DataFrame:
    """A series of three segments, of the kind that the command is for."""
    random = np.random.default_rng(seed)
    middle = np.zeros(ROWS)
    middle[random.integers(25, 50) : random.integers(70, 95)] = 1
    columns = {"y": random.normal(1.5 * middle, NOISE)}
    if "poisson" in command:
        columns["y"] = random.poisson(4 + 3 * middle).astype(float)
    elif "gaussian" in command:
        columns["y"] *= 1 + middle
    elif " -x " in command:
        columns.update(a=random.normal(1, 1, ROWS), b=random.normal(0, 2, ROWS))
        columns["y"] += middle * columns["a"] + columns["b"]
    elif "ar-embed" in command:
        for row in range(1, ROWS):
            columns["y"][row] += (0.6 - 1.2 * middle[row]) * columns["y"][row - 1]
    return pd.DataFrame(columns).assign(series=seed)


def filled(text: str) -> str:
    values = {"P/2": P / 2, "K+1": K + 1, "L": L, "P": P, "K": K}
    return re.sub(r"\b(P/2|K\+1|[LPK])\b", lambda name: str(values[name[0]]), text)


def by_peer(call: str, series: list[pd.DataFrame], path: Path) -> list[list[int]]:
    if call.startswith("rpt."):
        names = [{name: np.array(rows[name]) for name in rows} for rows in series]
        return [eval(call, {"rpt": rpt, "np": np}, columns) for columns in names]
    program = path.with_suffix(".R")
    program.write_text(R_PROGRAM)
    lines = subprocess.check_output(["Rscript", program, path, call], text=True).splitlines()
    return [[int(end) for end in line.split()] for line in lines]


def by_tvseg(command: str, path: Path) -> list[list[int]]:
    segments = path.with_suffix(".segments")
    subprocess.run(f"({command}) <{path} >{segments}", shell=True, check=True)
    return [list(rows["end"]) for _, rows in pd.read_csv(segments, sep="\t").groupby("series")]


def main(path: Path) -> None:
    warnings.simplefilter("ignore")  # ruptures announces its floor on the variance
    section = PAGE.read_text().split("From other programs")[1]
    print("same\tof\tcall")
    for call, command in re.findall(r"^(\w.*)\n  (tvseg-.*)$", section, re.MULTILINE):
        series = [draw(command, seed) for seed in range(SERIES)]
        pd.concat(series).to_csv(path, sep="\t", index=False)
        pairs = zip(by_peer(filled(call), series, path), by_tvseg(filled(command), path))
        print(sum(theirs == ours for theirs, ours in pairs), SERIES, call, sep="\t", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder) / "rows.tsv")
