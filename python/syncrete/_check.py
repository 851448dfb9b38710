"""Running `syncrete check` from a test."""

from __future__ import annotations

import contextlib
import json
import os
import re
import shutil
import site
import subprocess
import sysconfig
import tempfile
import warnings
from typing import Any, Union

from ._engine import Engine
from ._host import hosted

PathLike = Union[str, "os.PathLike[str]"]

FAILED = 1
VARIABLES = {"SYNCRETE_SEED": "seed", "SYNCRETE_CASES": "cases", "SYNCRETE_TIME": "time"}


class CheckFailed(AssertionError):
    """A check has failed. Its message is what the command prints, with each finding."""

    def __init__(self, text: str, report: dict[str, Any] | None = None) -> None:
        super().__init__(text)
        self.report = report or {}
        """The JSON report."""


class PartialPass(UserWarning):
    """A check has found nothing, but has left something untested."""


class UsageError(Exception):
    """A check could not be made: a bad option, a missing file, or an engine that did not start."""


def check(spec: PathLike, engine: Engine | type[Engine] | str | None = None, **options: Any) -> dict[str, Any]:
    """Checks an engine against a spec, which is a `.sos` file or a bundled language, and gives the JSON report.

    The engine is an `Engine`, a subclass that takes no arguments, or a command. With none, the spec's own rules are
    checked. Each option is a flag of `syncrete check`, as in `cases=1000, keep_going=True, law=["simplify-sound"]`.
    Cases are saved only if there is a `corpus`. It raises `CheckFailed`, and warns with `PartialPass`.
    """
    __tracebackhide__ = True  # pytest leaves this frame out
    if isinstance(engine, type):
        engine = engine()
    if not (engine is None or isinstance(engine, (Engine, str))):
        raise TypeError(f"the engine is a `syncrete.Engine` or a command, not {engine!r}")
    with contextlib.ExitStack() as stack:
        command = stack.enter_context(hosted(engine)) if isinstance(engine, Engine) else engine
        file = os.path.join(stack.enter_context(tempfile.TemporaryDirectory(prefix="syncrete-")), "report.json")
        settings = {"engine": command, "no_corpus": options.get("corpus") is None, **overridden(options), "json": file}
        words = [program(), "check", *flags(settings), "--", os.fspath(spec)]
        ended = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
        if ended.returncode not in (0, FAILED) or not os.path.exists(file):
            raise UsageError((ended.stderr or ended.stdout).strip() or f"syncrete ended with {ended.returncode}")
        with open(file, encoding="utf-8") as written:
            report: dict[str, Any] = json.load(written)
    text = ended.stdout.strip()
    if ended.returncode == FAILED:
        raise CheckFailed("\n" + (without_replay(text) if isinstance(engine, Engine) else text), report)
    if report["verdict"] == "partial":
        warnings.warn(PartialPass(text), stacklevel=2)
    return report


def overridden(options: dict[str, Any]) -> dict[str, Any]:
    """The options with what the environment sets. Its budget replaces the test's, of either kind."""
    given = {option: os.environ[name] for name, option in VARIABLES.items() if os.environ.get(name)}
    if "cases" in given or "time" in given:
        options = {**options, "cases": None, "time": None}
    return {**options, **given}


def flags(settings: dict[str, Any]) -> list[str]:
    words = []
    for name, value in settings.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, (list, tuple)):
            words += [f"{flag}={item}" for item in value]
        elif value is not None and value is not False:
            words.append(f"{flag}={value}")
    return words


def without_replay(text: str) -> str:
    """The command to replay a case names the stub, which is gone. The test replays its corpus by itself."""
    return re.sub(r"(?m)^  replay    .*\n?", "", text)


def program() -> str:
    """`SYNCRETE_PROGRAM`, or the one that was installed with this package, or the one on the PATH."""
    beside = os.path.join(os.path.dirname(os.path.dirname(__file__)), "bin")
    folders = [sysconfig.get_path("scripts"), os.path.join(site.getuserbase(), "bin"), beside, *os.get_exec_path()]
    found = os.environ.get("SYNCRETE_PROGRAM") or shutil.which("syncrete", path=os.pathsep.join(folders))
    if found is None:
        raise UsageError("the `syncrete` program is not installed; install the wheel, or name it in SYNCRETE_PROGRAM")
    return found
