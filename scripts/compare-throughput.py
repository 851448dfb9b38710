#!/usr/bin/env python3
"""Compares the throughput of two release builds of syncrete, in turns and in one run.

Each argument is a folder that holds `syncrete` and `syncrete-hunt`, such as the `target/release` of a checkout. Noise
only adds time, so the best turn of each build counts. The exit status is 1 if the new build is over a tenth slower on
any row.
"""

import argparse
import json
import resource
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

LANGUAGES = ["while", "arrays", "sampling", "division", "machine", "control", "observe"]
CASES = 20_000
SECONDS = 1
LEAST_RATIO = 0.9

Measure = Callable[[Path], float]


def hunt_rate(flags: list[str], build: Path) -> float:
    """Cases for each second of CPU time, on While."""
    command = [str(build / "syncrete-hunt"), "throughput", str(SECONDS), *flags]
    result = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return float(result["cases"] / result["seconds"])


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def check_rate(language: str, build: Path) -> float:
    """Cases for each second of CPU time, of a whole `check` on one thread."""
    flags = ["--no-corpus", "--solver", "none", "--seed", "1", "--jobs", "1", "--cases", str(CASES)]
    before = children_seconds()
    subprocess.run([str(build / "syncrete"), "check", language, *flags], check=True, capture_output=True)
    return CASES / (children_seconds() - before)


def rows() -> dict[str, Measure]:
    measures: dict[str, Measure] = {
        "step laws, the derived step": partial(hunt_rate, []),
        "step laws, a hand-written step": partial(hunt_rate, ["--engine", "hand-written"]),
        "every law, a hand-written engine": partial(hunt_rate, ["--engine", "hand-written", "--all-laws"]),
    }
    for language in LANGUAGES:
        measures[f"`check {language}`"] = partial(check_rate, language)
    return measures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path)
    parser.add_argument("new", type=Path)
    parser.add_argument("--turns", type=int, default=7)
    args = parser.parse_args()
    print("| Cases a second | Old | New | New over old |\n|---|--:|--:|--:|")
    ratios = []
    for name, measure in rows().items():
        turns = [(measure(args.old), measure(args.new)) for _ in range(args.turns)]
        old = max(rate for rate, _ in turns)
        new = max(rate for _, rate in turns)
        ratios.append(new / old)
        print(f"| {name} | {old:,.0f} | {new:,.0f} | {new / old:.2f} |", flush=True)
    return 0 if min(ratios) >= LEAST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
