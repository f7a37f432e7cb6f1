"""One `arcpress solve` as a child process, with a folder for its files. Neither outlives its `Solver`."""

import contextlib
import os
import re
import subprocess
import sys
import weakref

from ._binary import LOG, Error, binary, failure, flags, relay
from ._folder import Folder
from ._inputs import Inputs

TASKS = "tasks.json"
SUBMISSION = "submission.json"
CANDIDATES = "candidates.json"
JOURNAL = "journal.jsonl"
STDERR = "stderr.txt"

SUMMARY = re.compile(r"\d+ of \d+ tasks fitted in ")

POLL_SECONDS = 0.05
GRACE_SECONDS = 10  # for the last write, before the process is killed


class Solver:
    def __init__(self, tasks: Inputs, settings: list[str], background: bool) -> None:
        self.progress = ""
        self._summary = ""
        self._lines: list[str] = []
        self._bytes_read = 0
        self._owner = os.getpid()
        files = flags(hosted=TASKS, output=SUBMISSION, candidates=CANDIDATES, journal=JOURNAL, background=background)
        with contextlib.ExitStack() as stack:
            folder = stack.enter_context(Folder())
            self.folder = folder.path
            self._process = _spawn(folder, [*tasks.files(self.folder), *files, *settings], background)
            stack.callback(_kill, self._process)
            # Kept open, so that how the run ended is known even if the folder is wiped.
            self._stderr = stack.enter_context((self.folder / STDERR).open("rb"))
            self.close = weakref.finalize(self, _clean_up, stack.pop_all(), self._owner)

    def read(self, name: str) -> bytes:
        """One of its files, or nothing if that is missing."""
        try:
            return (self.folder / name).read_bytes()
        except FileNotFoundError:
            return b""

    def has_begun(self) -> bool:
        """Whether the tasks and the settings were accepted. The journal is the last file to be written."""
        with contextlib.suppress(FileNotFoundError):
            return (self.folder / JOURNAL).stat().st_size > 0
        return False

    def has_ended(self, wait: float = 0) -> bool:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(wait)
        self._listen()
        return self._process.returncode is not None

    def wait_until_begun(self) -> None:
        """Raises `Error` if it ends instead."""
        while not self.has_begun():
            if self.has_ended(POLL_SECONDS) and not self.has_begun():
                raise Error(self._failure() or "the solver left no journal")

    def stop(self) -> None:
        """Ends it, in good order if that is quick. A failure is only logged, since the answers so far are on disk."""
        if os.getpid() != self._owner:
            raise Error("only the process that started a run can stop it")
        _end(self._process)
        self._listen()
        if (fault := self._failure()) and self.has_begun():
            LOG.warning("arcpress: %s; its answers so far stand", fault)

    def was_cut_short(self) -> bool:
        return self._failure() is not None or self._summary.endswith("stopped by a signal")

    def _failure(self) -> str | None:
        return failure(self._lines, self._process.returncode, has_finished=bool(self._summary))

    def _listen(self) -> None:
        """Takes in the whole lines that it has written since the last time."""
        if self._stderr.closed:
            return
        self._stderr.seek(self._bytes_read)
        *whole, _ = self._stderr.read().split(b"\n")
        self._bytes_read += sum(len(line) + 1 for line in whole)
        for line in (line.decode(errors="replace") for line in whole):
            if line.startswith("progress: "):
                self.progress = line.removeprefix("progress: ")
            elif SUMMARY.match(line):
                self._summary = line
                # A run too short to tell its progress stays silent.
                self.progress = self.progress and line
            else:
                self._lines.append(line)
                relay([line])


def _spawn(folder: Folder, arguments: list[str], background: bool) -> "subprocess.Popen[bytes]":
    # Elsewhere the binary gives way by itself.
    windows_flags = 0
    if sys.platform == "win32" and background:
        windows_flags = subprocess.IDLE_PRIORITY_CLASS | subprocess.CREATE_NEW_PROCESS_GROUP
    # A file, unlike a pipe, needs nobody to read it during a background run.
    with (folder.path / STDERR).open("wb") as stderr:
        return subprocess.Popen(
            [binary(folder), "solve", *arguments],
            cwd=folder.path,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=stderr,
            creationflags=windows_flags,
            pass_fds=folder.hold,
        )


def _end(process: "subprocess.Popen[bytes]") -> None:
    if process.stdin and not process.stdin.closed:
        # Any byte asks it to stop.
        with contextlib.suppress(OSError), process.stdin:
            process.stdin.write(b"\n")
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(GRACE_SECONDS)
    process.kill()
    process.wait()


def _kill(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    _end(process)


def _clean_up(stack: contextlib.ExitStack, owner: int) -> None:
    # A fork, such as another solver's worker, has a copy of the run that is not its own to end.
    if os.getpid() == owner:
        stack.close()
