"""The protocol's loop. A warm parent answers `hello`, and each `reset` replaces the worker that answers the rest."""

from __future__ import annotations

import contextlib
import json
import os
import signal
import sys
import traceback
from typing import BinaryIO, Callable, NoReturn

from ._engine import Engine
from ._session import answer

# A request that is longer than this is neither `reset` nor worth parsing twice to find out.
LONGEST_RESET = 100


def serve(engine: Engine) -> None:
    """Answers syncrete on standard input and output, until the input closes. Prints go to standard error."""
    if not isinstance(engine, Engine):
        raise TypeError(f"`serve` takes an instance of a subclass of `syncrete.Engine`, not {engine!r}")
    if os.isatty(0):
        sys.exit(f"This is an engine. Start it with: syncrete check SPEC --engine 'python {sys.argv[0]}'")
    requests, replies = take_streams()
    # Python refuses to read or print an integer of over 4,300 digits unless it is told to.
    getattr(sys, "set_int_max_str_digits", lambda _: None)(0)
    hello = requests.readline()
    if not hello:
        return
    send(replies, answer(engine, hello))
    if hasattr(os, "fork"):
        relay(engine, requests, replies)
    else:
        answer_all(engine, requests, replies)


def take_streams() -> tuple[BinaryIO, BinaryIO]:
    """Moves the protocol off descriptors 0 and 1, where a print, a C library or a child process would get at it."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return requests, replies


def send(stream: BinaryIO, line: bytes) -> None:
    stream.write(line)
    stream.flush()


def answer_all(engine: Engine, requests: BinaryIO, replies: BinaryIO) -> None:
    for line in requests:
        reply = answer(engine, line)
        sys.stderr.flush()
        send(replies, reply)


def relay(engine: Engine, requests: BinaryIO, replies: BinaryIO) -> None:
    worker = Worker(engine, [requests, replies])
    for line in requests:
        if is_reset(line):
            worker.kill()
            worker = Worker(engine, [requests, replies])
            send(replies, b"{}\n")
        else:
            send(replies, worker.ask(line))
    worker.finish()


def is_reset(line: bytes) -> bool:
    with contextlib.suppress(ValueError, LookupError, TypeError):
        return len(line) <= LONGEST_RESET and json.loads(line)["op"] == "reset"
    return False


class Worker:
    """A copy of this process as it was after `hello`."""

    def __init__(self, engine: Engine, not_its_own: list[BinaryIO]) -> None:
        its_requests, requests = pipe()
        replies, its_replies = pipe()

        def work() -> None:
            for stream in [requests, replies, *not_its_own]:
                os.close(stream.fileno())
            limit_memory(engine.memory_limit)
            answer_all(engine, its_requests, its_replies)

        self.pid = fork(work)
        self.requests = requests
        self.replies = replies
        its_requests.close()
        its_replies.close()

    def ask(self, line: bytes) -> bytes:
        """Its reply. If it dies, this process ends in the same way, for syncrete to report."""
        with contextlib.suppress(BrokenPipeError):
            send(self.requests, line if line.endswith(b"\n") else line + b"\n")
        return self.replies.readline() or end_as(self.finish())

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)
        self.finish()

    def finish(self) -> int:
        """Closes its input, and gives its status once it has ended."""
        with contextlib.suppress(BrokenPipeError):
            self.requests.close()
        self.replies.close()
        return os.waitpid(self.pid, 0)[1]


def limit_memory(limit: int | None) -> None:
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if limit is not None and not 0 <= soft <= limit:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))


def pipe() -> tuple[BinaryIO, BinaryIO]:
    reading, writing = os.pipe()
    return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")


def fork(work: Callable[[], None]) -> int:
    """Starts a copy of this process that does `work`, and never returns into the caller's code."""
    sys.stdout.flush()
    sys.stderr.flush()
    pid = os.fork()
    if pid != 0:
        return pid
    status = 1
    try:
        work()
        status = 0
    except SystemExit as exit:
        if isinstance(exit.code, str):
            print(exit.code, file=sys.stderr)
        else:
            status = int(exit.code or 0)
    except BaseException:
        traceback.print_exc()
    finally:
        with contextlib.suppress(OSError, ValueError):
            sys.stderr.flush()
        os._exit(status)


def end_as(status: int) -> NoReturn:
    """Ends this process as a child with that status did."""
    if os.WIFSIGNALED(status):
        with contextlib.suppress(OSError):
            signal.signal(os.WTERMSIG(status), signal.SIG_DFL)
        os.kill(os.getpid(), os.WTERMSIG(status))
    os._exit(os.WEXITSTATUS(status))
