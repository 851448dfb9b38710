#!/usr/bin/env python3
"""Runs the adapters of adapters/ on their engines. It needs uv and cargo, and fails on any surprise.

For each, a script without syncrete confirms the bugs of docs/findings.md. Then a check steers round their saved cases:
each must still fail, and nothing else may. With --find the check knows of no bug, and must find one if any is saved.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CARGO_RUN = "cargo run --quiet --locked --manifest-path adapters/patronus/Cargo.toml"


@dataclass(frozen=True)
class Run:
    spec: str
    engine: str
    confirm: str | None = None


def script(spec: str, name: str, has_bugs: bool = True, argument: str = "") -> Run:
    confirm = f"uv run --quiet adapters/confirm/{name}_bugs.py" if has_bugs else None
    return Run(spec, f"uv run --quiet adapters/{name}_engine.py {argument}".strip(), confirm)


RUNS = {
    "halmos": script("evm", "halmos"),
    "mythril": script("evm", "mythril"),
    "manticore": script("evm", "manticore"),
    "angr-vex": script("rv64im", "angr"),
    "angr-pcode": script("rv64im", "angr", argument="pcode"),
    "angr-pcode-32": script("rv32im", "angr", argument="pcode"),
    "angr-claripy": script("words", "angr_claripy"),
    "claripy": script("words", "claripy"),
    "miasm": script("words", "miasm"),
    "patronus": Run("words", CARGO_RUN, f"{CARGO_RUN} --example confirm"),
    "z3": script("words", "z3", has_bugs=False),
    "unicorn": script("rv64im", "unicorn", has_bugs=False),
    "unicorn-32": script("rv32im", "unicorn", has_bugs=False),
    "py-evm": script("evm", "pyevm", has_bugs=False),
}


def succeeds(command: list[str]) -> bool:
    return subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL).returncode == 0


def surprise(name: str, options: argparse.Namespace) -> str | None:
    run, known = RUNS[name], Path("adapters/known", name)
    # With no request, the engine installs itself and ends. So that does not count towards the check's time.
    if not succeeds(run.engine.split()):
        return "its adapter does not start"
    if run.confirm and not succeeds(run.confirm.split()):
        return "a bug is not confirmed"
    with tempfile.TemporaryDirectory() as scratch:
        command = [options.syncrete, "check", run.spec, "--engine", run.engine, "--keep-going"]
        command += ["--time", options.time, "--seed", options.seed, "--json", f"{scratch}/report.json"]
        command += ["--corpus", str(options.corpus / name) if options.corpus else scratch]
        if run.confirm and not options.find:
            command += ["--known", str(known)]
        has_passed = succeeds(command)
        report = json.loads(Path(scratch, "report.json").read_text())
    if options.find and run.confirm:
        return None if report["failures"] else "no bug was found"
    mended = [case["case"] for case in report.get("known", []) if case["status"] != "fails"]
    if mended:
        return f"a known case does not fail: {', '.join(mended)}"
    return None if has_passed else "its check does not pass"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(RUNS)}; all by default")
    parser.add_argument("--find", action="store_true", help="look for the known bugs too")
    parser.add_argument("--time", default="300", help="the seconds of each check (default: %(default)s)")
    parser.add_argument("--seed", default="1", help="of each check (default: %(default)s)")
    parser.add_argument("--corpus", type=lambda text: Path(text).resolve(), help="a folder to keep new findings in")
    parser.add_argument(
        "--syncrete", type=lambda text: Path(text).resolve(), help="the program; by default it is built"
    )
    options = parser.parse_args()
    for name in set(options.names) - set(RUNS):
        parser.error(f"there is no adapter `{name}`")
    if options.syncrete is None:
        subprocess.run(["cargo", "build", "--locked", "--release"], cwd=ROOT, check=True)
        options.syncrete = ROOT / "target/release/syncrete"

    surprises = {}
    for name in options.names or RUNS:
        print(f"\n== {name}", flush=True)
        surprises[name] = surprise(name, options)
    print()
    for name, what in surprises.items():
        print(f"{name:14} {what or 'as expected'}")
    sys.exit(1 if any(surprises.values()) else 0)


if __name__ == "__main__":
    main()
