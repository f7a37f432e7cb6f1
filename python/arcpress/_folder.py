"""A temporary folder that goes away however Python ends.

A signal such as SIGTERM runs no clean-up, and its handlers are the caller's to set. So a shell waits on a pipe, and
removes the folder once Python, its forks and the binary have all let go of the other end.
"""

import contextlib
import shutil
import subprocess
import tempfile
from pathlib import Path

# A scheduler signals every process of a job.
SWEEP = 'trap "" HUP INT QUIT TERM USR1 USR2; read -r _; command -p rm -rf -- "$0"'


class Folder:
    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="arcpress-")).absolute()
        self.hold: tuple[int, ...] = ()
        """The descriptors that a child inherits, to keep the folder for as long as it lives."""
        self._sweeper: subprocess.Popen[bytes] | None = None
        # Without a shell the folder is still removed in the usual ways.
        with contextlib.suppress(OSError):
            self._sweeper = subprocess.Popen(
                ["/bin/sh", "-c", SWEEP, self.path],
                cwd="/",
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        if self._sweeper and self._sweeper.stdin:
            self.hold = (self._sweeper.stdin.fileno(),)

    def __enter__(self) -> "Folder":
        return self

    def __exit__(self, *_: object) -> None:
        self.remove()

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)
        if self._sweeper:
            with self._sweeper:
                self._sweeper.kill()
