#!/usr/bin/env python3
"""tvseg-watch: its false alarms, delays, speed and memory, beside river's ADWIN and Page-Hinkley.

Operands choose among the parts: peers, real, many.  `real` needs $TVSEG_DATA.

Each peer is set to as many false alarms as tvseg-watch has on the same white noise.  Page-Hinkley
is also told the noise's scale, and to look for a step of 1.  Peers are timed on numbers in memory,
and tvseg-watch as a process, reading included.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.float64]
Alarms = list[list[int]]  # for each series, the rows that raised one, from 0
Detector = Callable[[Sequence[Rows]], Alarms]

QUIET_ROWS = 1_000_000
TRIALS, BEFORE, AFTER = 200, 1000, 300
HALVINGS = 6
RANDOM = np.random.default_rng(1)


def cpu_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def run(command: list[str], text: str = "") -> list[dict[str, str]]:
    lines = subprocess.run(
        command, input=text, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    return [dict(zip(lines[0].split("\t"), line.split("\t"))) for line in lines[1:]]


def watch(series: Sequence[Rows]) -> Alarms:
    text = "".join(f"s{i}\t{y:.9g}\n" for i, rows in enumerate(series) for y in rows.tolist())
    alarms: Alarms = [[] for _ in series]
    for change in run(["tvseg-watch"], "series\ty\n" + text):
        alarms[int(change["series"][1:])].append(int(change["alarm_row"]) - 1)
    return alarms


def peer(create: Callable[[], Any]) -> Detector:
    def alarms(rows: Rows) -> list[int]:
        detector, found = create(), []
        for row, y in enumerate(rows.tolist()):
            detector.update(y)
            if detector.drift_detected:
                found.append(row)
        return found

    return lambda series: [alarms(rows) for rows in series]


def matched(create: Callable[[float], Any], white: Rows, allowed: int) -> Detector:
    """The keenest setting, from 0 to 1, that raises no more alarms than are allowed."""
    low, high = 0.0, 1.0
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        if len(peer(lambda: create(middle))([white])[0]) > allowed:
            high = middle
        else:
            low = middle
    return peer(lambda: create(low))


def per_100000(alarms: Alarms, series: Sequence[Rows]) -> str:
    return f"{1e5 * sum(map(len, alarms)) / sum(map(len, series)):.1f}"


def median_delay(detector: Detector, noise: Rows, step: float) -> str:
    alarms = detector(list(noise + step * (np.arange(BEFORE + AFTER) >= BEFORE)))
    delays = [min((a + 1 - BEFORE for a in rows if a >= BEFORE), default=np.inf) for rows in alarms]
    return f"{np.median(delays):.0f}"


def autoregression(white: Rows, phi: float) -> Rows:
    rows = np.convolve(white, phi ** np.arange(60))[: len(white)]
    return np.asarray(rows * np.sqrt(1 - phi * phi), dtype=np.float64)


def rows_a_second(name: str, detector: Detector, white: Rows) -> float:
    with tempfile.NamedTemporaryFile("w") as file:
        np.savetxt(file.name, white, fmt="%.4f")
        seconds = []
        for _ in range(5 if name == "tvseg-watch" else 1):
            start = cpu_seconds()
            if name == "tvseg-watch":
                run([name, file.name])
            else:
                detector([white])
            seconds.append(cpu_seconds() - start)
    return len(white) / min(seconds)


def peers() -> None:
    white = RANDOM.normal(size=QUIET_ROWS)
    noises = [white, RANDOM.standard_t(4, QUIET_ROWS) / np.sqrt(2), autoregression(white, 0.5)]
    trials = RANDOM.normal(size=(TRIALS, BEFORE + AFTER))
    detectors: dict[str, Detector] = {"tvseg-watch": watch}
    try:
        from river import drift
    except ImportError:
        print("watch.py: river is not installed", file=sys.stderr)
    else:
        allowed = len(watch([white])[0])
        detectors["ADWIN"] = matched(lambda x: drift.ADWIN(10 ** (4 * x - 4)), white, allowed)
        detectors["Page-Hinkley"] = matched(
            lambda x: drift.PageHinkley(delta=0.5, threshold=16 - 12 * x, alpha=1), white, allowed
        )
    print("detector\twhite\tt4\tAR\tdelay_1\tdelay_3\tmillion_rows_s")
    for name, detector in detectors.items():
        alarms = [per_100000(detector([noise]), [noise]) for noise in noises]
        delays = [median_delay(detector, trials, step) for step in (1, 3)]
        print(name, *alarms, *delays, f"{rows_a_second(name, detector, white) / 1e6:.1f}", sep="\t")


def f1(path: Path, rows: int) -> float:
    starts = [1] + [int(change["row"]) for change in run(["tvseg-watch", str(path)])]
    ends = [start - 1 for start in starts[1:]] + [rows]
    segments = "start\tend\n" + "".join(f"{a}\t{b}\n" for a, b in zip(starts, ends))
    return float(run(["tvseg-score", "--margin", "5", str(path)], segments)[0]["f1"])


def real() -> None:
    print("\nset\tshuffled\tf1")
    for name, column in (("nab", 1), ("rtt", 0)):
        paths = sorted((Path(os.environ["TVSEG_DATA"]) / name).glob("*.tsv"))
        series = [np.loadtxt(path, delimiter="\t", skiprows=1, usecols=column) for path in paths]
        shuffled = [RANDOM.permutation(rows) for rows in series for _ in range(10)]
        scores = [f1(p, len(rows)) for p, rows in zip(paths, series)] if name == "rtt" else [np.nan]
        print(name, per_100000(watch(shuffled), shuffled), f"{np.mean(scores):.3f}", sep="\t")


def many() -> None:
    """Interleaved series with ISO 8601 times, for long enough to fill every buffer."""
    hosts, minutes = 10_000, 600
    watcher = subprocess.Popen(
        ["tvseg-watch", "--by", "host"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True
    )
    assert watcher.stdin
    watcher.stdin.write("time\thost\ty\n")
    tails = [f"\th{i % hosts}\t{y:.2f}\n" for i, y in enumerate(RANDOM.normal(size=7 * hosts))]
    for minute in range(minutes):
        stamp = f"2024-01-01T{minute // 60:02}:{minute % 60:02}:00"
        picks = np.arange(hosts) + hosts * RANDOM.integers(7, size=hosts)
        watcher.stdin.write("".join(stamp + tails[i] for i in picks.tolist()))
    watcher.stdin.flush()
    status = Path(f"/proc/{watcher.pid}/status").read_text()
    megabytes = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    watcher.stdin.close()
    usage = os.wait4(watcher.pid, 0)[2]
    speed = hosts * minutes / (usage.ru_utime + usage.ru_stime) / 1e6
    print(f"\nseries\tMB\tmillion_rows_s\n{hosts}\t{megabytes:.0f}\t{speed:.1f}")


PARTS = {"peers": peers, "real": real, "many": many}

if __name__ == "__main__":
    for part in sys.argv[1:] or [p for p in PARTS if p != "real" or "TVSEG_DATA" in os.environ]:
        PARTS[part]()
