"""The z3 example with more work in each request, for bench-noise.py."""

import argparse
import importlib
import json
import random
import sys
import time
from pathlib import Path

STALL_SECONDS = 0.002


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("percent", type=float, help="how much more work")
    parser.add_argument(
        "--stalls", type=float, default=0, help="the share of requests that sleep 2 ms"
    )
    args = parser.parse_args()
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(Path(__file__).parent.parent / "examples" / "python"))
    sys.setrecursionlimit(20_000)
    engine = importlib.import_module("engine").Engine()
    for line in sys.stdin:
        start = time.perf_counter()
        reply = json.dumps(engine.answer(json.loads(line)))
        end = start + (time.perf_counter() - start) * (1 + args.percent / 100)
        while time.perf_counter() < end:
            pass
        if random.random() < args.stalls:
            time.sleep(STALL_SECONDS)
        print(reply, flush=True)


if __name__ == "__main__":
    main()
