"""Serving an engine that is an object of this process, such as one that a test has just made.

Syncrete starts engines by a command. That command is a stub, which connects to a fork of this process. So the engine
need not be importable, and each start gets it as it was when the check began.
"""

from __future__ import annotations

import array
import contextlib
import faulthandler
import os
import select
import shlex
import signal
import socket
import sys
import tempfile
from typing import Iterator

from ._engine import Engine
from ._serve import fork, serve

STUB = os.path.join(os.path.dirname(__file__), "_stub.py")
STREAMS = 3


@contextlib.contextmanager
def hosted(engine: Engine) -> Iterator[str]:
    """A command that serves the engine while the block lasts."""
    with tempfile.TemporaryDirectory(prefix="syncrete-") as folder, socket.socket(socket.AF_UNIX) as listener:
        address = os.path.join(folder, "engine")
        listener.bind(address)
        listener.listen()
        # The host sees this pipe close however this process ends.
        watched, held = os.pipe()

        def host() -> None:
            os.close(held)
            accept_all(engine, listener, watched)

        pid = fork(host)
        try:
            yield shlex.join([sys.executable, "-I", "-S", STUB, address])
        finally:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            os.close(held)
            os.close(watched)


def accept_all(engine: Engine, listener: socket.socket, watched: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while watched not in select.select([listener.fileno(), watched], [], [])[0]:
        stub, _ = listener.accept()
        with stub:
            fork(lambda stub=stub: stand_in(engine, stub))  # type: ignore[misc]


def stand_in(engine: Engine, stub: socket.socket) -> None:
    """Serves on the stub's streams, in the stub's process group, which syncrete kills to end an engine."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    streams = array.array("i")
    group, [(_, _, data)], _, _ = stub.recvmsg(32, socket.CMSG_LEN(STREAMS * streams.itemsize))
    streams.frombytes(data)
    os.setpgid(0, int(group))
    for own, theirs in enumerate(streams):
        os.dup2(theirs, own)
        os.close(theirs)
    # Pytest has pointed these at its own files.
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
    faulthandler.disable()
    _, status = os.waitpid(fork(lambda: serve(engine)), 0)
    stub.sendall(str(status).encode())
