#!/usr/bin/env python3
"""Measures how well the speed gate tells a regression from noise, with its default settings.

It keeps a load coming and going on every core, also while it saves the baselines. It fails if an unchanged engine
fails, if a slower one passes, or if over a tenth of a row is inconclusive. It needs the package z3-solver, and

    cargo build --release --bin syncrete --example gate
"""

import argparse
import multiprocessing
import os
import random
import shlex
import subprocess
import sys
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

VERDICTS = ("passed", "inconclusive", "failed")
SPELL_SECONDS = (0.2, 3.0)


@dataclass
class Row:
    name: str
    command: list[str]
    wrong: str


def come_and_go(seed: int) -> None:
    spells = random.Random(seed)
    while True:
        end = time.monotonic() + spells.uniform(*SPELL_SECONDS)
        while time.monotonic() < end:
            sorted(str(number * number) for number in range(5000))
        time.sleep(spells.uniform(*SPELL_SECONDS))


def python(*args: str) -> str:
    engine = Path(__file__).with_name("bench-engine.py")
    return shlex.join([sys.executable, str(engine), *args])


def prepare(build: Path, folder: Path) -> list[Row]:
    """Saves the baselines, and gives the comparisons with them."""
    gate = str(build / "examples" / "gate")
    bench = [str(build / "syncrete"), "bench", "while"]
    rust, z3 = str(folder / "rust.json"), str(folder / "z3.json")
    subprocess.run(
        [gate, "0", rust], env=os.environ | {"SYNCRETE_SAVE": "1"}, check=True
    )
    subprocess.run([*bench, "--engine", python("0"), "--save", z3], check=True)
    baseline = [*bench, "--baseline", z3, "--engine"]
    against = [*bench, "--against", python("0"), "--engine"]
    return [
        Row("in the process, unchanged", [gate, "0", rust], "failed"),
        Row("in the process, +25%", [gate, "25", rust], "passed"),
        Row("z3, unchanged", [*baseline, python("0")], "failed"),
        Row("z3, +25%", [*baseline, python("25")], "passed"),
        Row("z3, stalls", [*baseline, python("0", "--stalls", "0.3")], "passed"),
        Row("z3 --against, unchanged", [*against, python("0")], "failed"),
        Row("z3 --against, +10%", [*against, python("10")], "passed"),
    ]


def verdict_of(row: Row) -> str:
    run = subprocess.run(row.command, capture_output=True, text=True, check=False)
    verdict = run.stdout.strip().rpartition("\n")[2].partition(":")[0]
    if verdict not in VERDICTS or "operation" not in run.stdout:
        sys.exit(f"{row.name} did not run:\n{run.stdout}{run.stderr}")
    if verdict in (row.wrong, "inconclusive"):
        print(f"{row.name}:\n{run.stdout}", file=sys.stderr, flush=True)
    return verdict


def meets_targets(row: Row, runs: int) -> bool:
    start = time.monotonic()
    counts = Counter(verdict_of(row) for _ in range(runs))
    figures = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS)
    print(
        f"{row.name}: {figures}; {(time.monotonic() - start) / runs:.1f} s a run",
        flush=True,
    )
    return counts[row.wrong] == 0 and counts["inconclusive"] * 10 <= runs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="such as target/release")
    parser.add_argument("--runs", type=int, default=40)
    parser.add_argument("--only", default="", help="a part of the names of the rows")
    args = parser.parse_args()
    for core in range(os.cpu_count() or 1):
        multiprocessing.Process(target=come_and_go, args=(core,), daemon=True).start()
    with tempfile.TemporaryDirectory() as folder:
        rows = prepare(args.build, Path(folder))
        met = [meets_targets(row, args.runs) for row in rows if args.only in row.name]
    sys.exit(0 if met and all(met) else 1)


if __name__ == "__main__":
    main()
