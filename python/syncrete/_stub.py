"""The command that syncrete starts for an engine which lives in the process of a test: `_stub.py SOCKET`.

It hands its standard streams to a copy of that process, waits for it, and ends as it did.
"""

import array
import contextlib
import os
import signal
import socket
import sys


def main() -> None:
    with socket.socket(socket.AF_UNIX) as host:
        host.connect(sys.argv[1])
        streams = (socket.SOL_SOCKET, socket.SCM_RIGHTS, array.array("i", [0, 1, 2]))
        host.sendmsg([str(os.getpgrp()).encode()], [streams])
        status = int(host.recv(32) or signal.SIGKILL)
    if os.WIFSIGNALED(status):
        with contextlib.suppress(OSError):
            signal.signal(os.WTERMSIG(status), signal.SIG_DFL)
        os.kill(os.getpid(), os.WTERMSIG(status))
    sys.exit(os.WEXITSTATUS(status))


if __name__ == "__main__":
    main()
