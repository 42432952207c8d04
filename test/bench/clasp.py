"""Runs aeon's ClaSP on one thread: clasp.py SECONDS_FILE DATA...

Prints a segment table. SECONDS_FILE receives the processor time of the fitting calls, without
their compilation. ClaSP is told what tvseg has to find out: the number of changes.
"""

import os
import sys
import time
from pathlib import Path
from typing import Any

Array = Any  # numpy's, which the type checker need not have


def changes_of(values: Array, count: int) -> list[int]:
    from aeon.segmentation import ClaSPSegmenter, find_dominant_window_sizes

    search = ClaSPSegmenter(period_length=find_dominant_window_sizes(values), n_cps=max(count, 1))
    return sorted(int(row) for row in search.fit_predict(values))[:count]


def main() -> None:
    os.environ["NUMBA_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import pandas

    seconds = 0.0
    print("series\tstart\tend")
    for index, path in enumerate(map(Path, sys.argv[2:])):
        table = pandas.read_csv(path, sep="\t")
        values = table.iloc[:, 0].to_numpy(float)
        count = int((table["label"] != table["label"].shift()).sum()) - 1
        if index == 0:
            changes_of(values, count)  # compiles
        start = time.process_time()
        changes = changes_of(values, count)
        seconds += time.process_time() - start
        for first, last in zip([0, *changes], [*changes, len(values)]):
            print(path.stem, first + 1, last, sep="\t")
    Path(sys.argv[1]).write_text(f"{seconds}\n")


if __name__ == "__main__":
    main()
