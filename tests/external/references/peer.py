"""What the two reference interpreters share: the protocol's loop, and its literals."""

import json
import sys
from collections.abc import Callable
from typing import Any

Json = Any


def number(literal: Json) -> int:
    return int(literal[1])


def word(value: int, width: int) -> Json:
    return ["bv", str(value), width]


def read_map(literal: Json) -> tuple[int, dict[int, int]]:
    """Its default, and its entries."""
    return number(literal[2]), {number(key): number(value) for key, value in literal[3:]}


def write_map(key_width: int, width: int, default: int, entries: dict[int, int]) -> Json:
    pairs = [[word(key, key_width), word(value, width)] for key, value in entries.items() if value != default]
    return ["map", f"Bv<{key_width}>", word(default, width), *pairs]


def serve(name: str, run: Callable[[Json], Json]) -> None:
    for line in sys.stdin:
        request = json.loads(line)
        reply = {"protocol": 1, "name": name, "ops": ["run"]} if request["op"] == "hello" else run(request)
        print(json.dumps(reply), flush=True)
