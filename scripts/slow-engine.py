#!/usr/bin/env python3
"""Checks an engine that takes 5 s to start and 50 ms a request, has no `reset`, and has four bugs.

    slow-engine.py PATH-OF-SYNCRETE [OPERATION...]

A run of 60 s that keeps going must end within 75 s, with the four bugs shrunk. With those given as known the engine must
pass, and with a fifth bug, in the other rule of `if`, it must fail. It takes some minutes.
"""

import json
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

START_SECONDS = 5
REQUEST_SECONDS = 0.05
MOST_SECONDS = 75
MOST_NODES = 8
WRONG_RULES = {
    "if-T": "(if(b, p, q), s) -> (q, s) when b",
    "while-F": "(while(b, p), s) => s[z := s(z + 1)] when !b",
}
FIFTH_BUG = {"if-F": "(if(b, p, q), s) -> (p, s) when !b"}


def play(syncrete: str, spec: str, operations: list[str]) -> None:
    """The engine: `serve` of a wrong spec, which also takes `-` for `+`, and exits on `*`."""
    time.sleep(START_SECONDS)
    served = subprocess.Popen([syncrete, "serve", spec], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert served.stdin and served.stdout
    for line in sys.stdin:
        is_hello = json.loads(line)["op"] == "hello"
        if not is_hello:
            time.sleep(REQUEST_SECONDS)
            line = line.replace('["-",', '["+",')
            if '["*",' in line:
                sys.exit(3)
        print(line, end="", file=served.stdin, flush=True)
        reply = json.loads(served.stdout.readline())
        if is_hello and operations:
            reply["ops"] = operations
        print(json.dumps(reply), flush=True)


def check(syncrete: str, folder: Path, rules: dict[str, str], options: str) -> dict[str, Any]:
    spec = folder / "wrong.sos"
    text = "".join(f"rule {label}: {rule}\n" for label, rule in rules.items())
    spec.write_text(f'language While extends "while" without {", ".join(rules)}\n{text}')
    engine = shlex.join([sys.executable, str(Path(__file__).resolve()), "--play", syncrete, str(spec), *sys.argv[2:]])
    command = [syncrete, "check", "while", "--engine", engine, "-j1", "--format", "json", *options.split()]
    began = time.monotonic()
    report: dict[str, Any] = json.loads(subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False).stdout)
    report["seconds"] = time.monotonic() - began
    print(f"{options}: {report['verdict']} after {report['seconds']:.0f} s and {report['cases']} cases, seed {report['seed']}")
    for finding in report["failures"]:
        print(f"  {finding['law']}: {finding['program']}{' (out of time)' if finding['out_of_time'] else ''}")
    return report


def main(syncrete: str, folder: Path) -> bool:
    first = check(syncrete, folder, WRONG_RULES, "--keep-going --time 60")
    shrunk = [found for found in first["failures"] if found["nodes"] <= MOST_NODES and not found["out_of_time"]]
    known = "--known corpus/while --no-corpus --fail-partial"
    second = check(syncrete, folder, WRONG_RULES, known)
    third = check(syncrete, folder, WRONG_RULES | FIFTH_BUG, known)
    has_all = len(shrunk) == len(first["failures"]) == 4 and first["seconds"] <= MOST_SECONDS
    return has_all and second["verdict"] == "passed" and len(third["failures"]) == 1


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if sys.argv[1] == "--play":
        play(sys.argv[2], sys.argv[3], sys.argv[4:])
    else:
        with tempfile.TemporaryDirectory() as scratch:
            sys.exit(0 if main(str(Path(sys.argv[1]).resolve()), Path(scratch)) else 1)
