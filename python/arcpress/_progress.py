"""A line of progress on stderr."""

import sys
import time

LOG_INTERVAL_SECONDS = 30


class Progress:
    """Rewritten in place in a terminal or a notebook. Elsewhere it is written seldom, each time as a new line."""

    def __init__(self) -> None:
        self._in_place = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        self._shown = ""
        self._last_time = time.monotonic()

    def show(self, status: str) -> None:
        if not status or status == self._shown:
            return
        if self._in_place:
            print(f"\r{status.ljust(len(self._shown))}", end="", file=sys.stderr, flush=True)
            self._shown = status
        elif time.monotonic() - self._last_time >= LOG_INTERVAL_SECONDS:
            print(status, file=sys.stderr, flush=True)
            self._last_time = time.monotonic()

    def end(self) -> None:
        if self._shown:
            print(file=sys.stderr, flush=True)
