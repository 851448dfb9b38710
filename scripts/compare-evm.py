#!/usr/bin/env -S uv run --script
# /// script
# requires-python = ">=3.10"
# dependencies = ["py-evm==0.12.1b1"]
# ///
"""Times `syncrete run evm` against py-evm and revm on two loops, in turns and in one run.

The best turn of each counts. Syncrete is timed as a whole command, and the other two without their start. All three
must leave the same stack. The exit status is 1 unless syncrete is ten times as fast as py-evm.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace

from eth.vm.forks.shanghai.computation import ShanghaiComputation
from eth.vm.message import Message
from eth.vm.transaction_context import BaseTransactionContext

LEAST_RATIO = 10
ADDRESS = bytes(20)
ROUNDS = 200_000
FACTOR = 0x9E3779B97F4A7C15F39CC0605CEDC8341082276BF3A27251F86C6A11D0C18E95

# Each body finds a number and the counter on the stack, and leaves them in that order.
BODIES = {
    # SWAP1 PUSH32 factor MUL DUP2 ADD SWAP1
    "arithmetic": f"90 7f{FACTOR:064x} 02 81 01 90",
    # SWAP1 DUP2 PUSH2 0x3ff AND PUSH1 5 SHL SWAP1 DUP2 MLOAD ADD DUP3 ADD DUP1 SWAP2 MSTORE SWAP1
    "memory": "90 81 6103ff 16 6005 1b 90 81 51 01 82 01 80 91 52 90",
}

# The seconds of a run, and the stack after it.
Timed = tuple[float, list[int]]


def loop(body: str) -> bytes:
    """PUSH1 1 PUSH3 rounds again: JUMPDEST body PUSH1 1 SWAP1 SUB DUP1 PUSH1 again JUMPI"""
    return bytes.fromhex(f"6001 62{ROUNDS:06x} 5b {body} 6001 90 03 80 6006 57")


def in_syncrete(program: str, code: bytes) -> Timed:
    command = [program, "run", "evm", "--bytes", code.hex(), "--format", "json"]
    start = time.perf_counter()
    printed = subprocess.run(command, check=True, capture_output=True).stdout
    seconds = time.perf_counter() - start
    words = json.loads(printed)["state"]["stack"].strip("[]").split(",")
    return seconds, [int(word.strip().removesuffix("#256"), 0) for word in words]


def in_py_evm(code: bytes) -> Timed:
    message = Message(gas=10**12, to=ADDRESS, sender=ADDRESS, value=0, data=b"", code=code)
    world = SimpleNamespace(coinbase=ADDRESS, mark_address_warm=lambda _: None)
    start = time.perf_counter()
    ended = ShanghaiComputation.apply_computation(world, message, BaseTransactionContext(1, ADDRESS))
    seconds = time.perf_counter() - start
    return seconds, [word if isinstance(word, int) else int.from_bytes(word, "big") for word in ended._stack.values]


def in_revm(program: str, code: bytes) -> Timed:
    seconds, *words = subprocess.run([program, code.hex()], check=True, capture_output=True).stdout.split()
    return float(seconds), [int(word) for word in words]


def best_times(machines: list[Callable[[bytes], Timed]], code: bytes, turns: int) -> list[float]:
    runs = [[machine(code) for machine in machines] for _ in range(turns)]
    stacks = [stack for turn in runs for _, stack in turn]
    if any(stack != stacks[0] for stack in stacks):
        sys.exit(f"error: the machines leave different stacks: {stacks}")
    return [min(seconds for seconds, _ in own) for own in zip(*runs, strict=True)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("syncrete")
    parser.add_argument("revm", help="the program that benches/peers/revm builds")
    parser.add_argument("--turns", type=int, default=5)
    args = parser.parse_args()
    machines: list[Callable[[bytes], Timed]] = [partial(in_syncrete, args.syncrete), in_py_evm, partial(in_revm, args.revm)]
    print("| Loop | `run evm` | py-evm takes | revm takes |\n|---|--:|--:|--:|")
    ratios = []
    for name, body in BODIES.items():
        own, py_evm, revm = best_times(machines, loop(body), args.turns)
        ratios.append(py_evm / own)
        print(f"| {name} | {own:.2f} s | {py_evm / own:.1f} times that | 1/{own / revm:.0f} of it |", flush=True)
    return 0 if min(ratios) >= LEAST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
