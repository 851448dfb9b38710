"""Answering the protocol's requests with an engine's methods."""

from __future__ import annotations

import json
import os
import sys
import time
import traceback
from typing import Any, Callable, Dict, Mapping

from . import _sorts
from ._engine import REST, Engine
from ._language import Unsupported, read_language
from ._terms import Reader, State, Term, literal
from ._writer import Writer

Message = Dict[str, Any]

OPERATIONS = ("step", "explore", "concrete-step", "run", "substitute", "simplify", "evaluate")
# Syncrete keeps 2,000 characters of an `error`, and tells crashes apart by the innermost frame.
FRAMES_SHOWN = 6
LONGEST_SUMMARY = 300


def answer(engine: Engine, line: bytes) -> bytes:
    """The reply to a request, whatever the engine raises."""
    engine.note = None
    try:
        request = json.loads(line)
        reply = greet(engine, request) if request["op"] == "hello" else Exchange(engine, request).reply()
        return encoded(reply, engine)
    except Unsupported as why:
        return encoded({"unsupported": str(why)}, engine)
    except Exception as error:
        return encoded({"error": described(error)}, engine)


def encoded(reply: Message, engine: Engine) -> bytes:
    if engine.note is not None:
        reply["note"] = str(engine.note)
    return json.dumps(reply, separators=(",", ":")).encode() + b"\n"


def described(error: Exception) -> str:
    """What was raised, and then its traceback. That names each file from its place on `sys.path`."""
    summary = f"{type(error).__name__}: {error}".rstrip(": ")[:LONGEST_SUMMARY]
    lines = [summary, "Traceback (most recent call last):"]
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if os.path.dirname(frame.filename) != os.path.dirname(__file__)] or frames
    for frame in theirs[-FRAMES_SHOWN:]:
        lines.append(f'  File "{short_name(frame.filename)}", line {frame.lineno}, in {frame.name}')
        lines.append(f"    {frame.line}"[:120])
    return "\n".join(lines)


def short_name(file: str) -> str:
    folders = [os.path.join(os.path.abspath(folder), "") for folder in sys.path]
    file = os.path.abspath(file)
    return min((file[len(folder) :] for folder in folders if file.startswith(folder)), key=len, default=file)


def offered(engine: Engine) -> list[str]:
    methods = {operation: operation.replace("-", "_") for operation in OPERATIONS}
    return [op for op, name in methods.items() if getattr(type(engine), name) is not getattr(Engine, name)]


def greet(engine: Engine, request: Message) -> Message:
    language = engine.language = read_language(request)
    engine.start()
    if not offered(engine):
        methods = ", ".join(OPERATIONS).replace("-", "_")
        raise Unsupported(f"`{type(engine).__name__}` has none of the methods {methods}")
    operators = language.operators if engine.operators is None else engine.operators
    return {
        "protocol": 1,
        "name": engine.name or type(engine).__name__,
        "ops": [*offered(engine), *(["reset"] if hasattr(os, "fork") else [])],
        "operators": [name for name in language.operators if name in operators or is_expandable(engine, name)],
        "statements": [name for name in language.statements if name not in engine.without] if engine.without else None,
        "untracked": list(engine.untracked),
        "mode": engine.mode,
        "cuts": engine.cuts,
        "concrete": engine.concrete,
        "batch": True,
        "redirects": True,
    }


def is_expandable(engine: Engine, name: str) -> bool:
    """Whether it is a `fun` that `fold` can expand, by the rules that the engine has as its `operators`."""
    rules = engine.operators
    fun = engine.language.funs.get(name)
    if not isinstance(rules, dict) or fun is None or fun.body is None:
        return False
    pending = [fun.body]
    while pending:
        term = pending.pop()
        if term.args and term.op not in rules and not is_expandable(engine, term.op):
            return False
        pending.extend(term.args)
    return True


def implied_symbols(engine: Engine) -> dict[str, Any]:
    symbols: dict[str, Any] = {}
    for name, sort in engine.language.vars.items():
        if _sorts.family(sort) == "Array":
            symbols[f"len({name})"] = ["len", ["var", name]]
        elif sort == "Bool" and engine.booleans_are_bits:
            symbols[name] = ["ite", ["var", name], literal(1, "Bv<1>"), literal(0, "Bv<1>")]
    return symbols


class Exchange:
    """One request and its reply."""

    def __init__(self, engine: Engine, request: Message) -> None:
        self.engine = engine
        self.request = request
        self.reader = Reader()
        self.writer = Writer(engine)
        self.chosen: dict[str, str] = {}

    def reply(self) -> Message:
        engine = self.engine
        operation = self.request["op"]
        if operation not in offered(engine):
            raise Unsupported(f"the operation {operation}")
        reply: Message = getattr(self, operation.replace("-", "_"))()
        symbols = implied_symbols(engine)
        symbols.update({name: self.writer.term(term) for name, term in engine.symbols.items()})
        functions = {name: {"params": list(params), "body": body} for name, (params, body) in engine.functions.items()}
        fresh = {**engine.fresh, **self.chosen}
        extras = {"symbols": symbols, "functions": functions, "fresh": fresh, "defs": self.writer.defs}
        reply.update({key: value for key, value in extras.items() if value})
        return reply

    def listing(self, symbols: Mapping[str, str]) -> Message:
        """The key `any` of a result. The reply declares its symbols."""
        self.chosen.update(symbols)
        return {"any": list(symbols)} if symbols else {}

    def term(self) -> Term:
        return self.reader.term(self.request["term"])

    def result(self, value: Any) -> Any:
        return self.writer.term(self.writer.of_sort(value, self.request.get("sort")))

    def simplify(self) -> Message:
        return {"term": self.result(self.engine.simplify(self.term()))}

    def substitute(self) -> Message:
        return {"term": self.result(self.engine.substitute(self.term(), self.reader.state(self.request["state"])))}

    def evaluate(self) -> Message:
        values = self.engine.evaluate(self.term(), [self.reader.state(state) for state in self.request["states"]])
        return {"values": [None if value is None else self.result(value) for value in values]}

    def step(self) -> Message:
        start = self.reader.state(self.request["state"])
        pc = self.reader.term(self.request["pc"])
        successors = []
        for successor in self.engine.step(self.reader.program(self.request), dict(start), pc):
            program = self.writer.term(successor.program)
            state = self.writer.state(successor.state, start)
            pc_after = self.writer.condition(successor.pc)
            successors.append({"program": program, "state": state, "pc": pc_after, **self.listing(successor.any)})
        return {"next": successors}

    def explore(self) -> Message:
        language = self.engine.language
        start = {name: self.reader.term(["var", name]) for name in language.vars}
        start.update(language.initial)
        start.update(self.reader.state(self.request.get("concrete", {})))
        reply: Message = {"paths": []}
        began = time.monotonic()
        for path in self.engine.explore(self.reader.program(self.request), dict(start), self.request["unroll"]):
            if path is REST:
                reply["rest"] = "cut"
                continue
            if self.engine.cuts is None and time.monotonic() - began > self.engine.explore_seconds:
                return {**reply, "rest": "cut"}
            state = self.writer.state(path.state, start)
            model = None if path.model is None else self.writer.state(path.model, {})
            pc = self.writer.condition(path.pc)
            result = {"outcome": path.outcome, "state": state, "pc": pc, "model": model}
            reply["paths"].append({**result, **self.listing(path.any)})
        return reply

    def concrete_step(self) -> Message:
        program = self.reader.program(self.request)

        def one(start: State) -> Message:
            rest, state = self.engine.concrete_step(program, dict(start))
            return {"program": self.writer.term(rest), "state": self.writer.state(state, start)}

        return self.in_each_state(one)

    def run(self) -> Message:
        program = self.reader.program(self.request)

        def one(start: State) -> Message:
            outcome, state = self.engine.run(program, dict(start))
            return {"outcome": outcome, "state": self.writer.state(state, start)}

        return self.in_each_state(one)

    def in_each_state(self, one: Callable[[State], Message]) -> Message:
        if "states" not in self.request:
            return one(self.reader.state(self.request["state"]))
        results = []
        for state in self.request["states"]:
            try:
                results.append(one(self.reader.state(state)))
            except Unsupported as why:
                results.append({"unsupported": str(why)})
        return {"results": results}
