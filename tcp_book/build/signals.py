"""Ctrl-C and termination: both unwind cleanly, and neither cuts a clean-up short."""

import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def _handled_by(handler: Any) -> Iterator[None]:
    in_main = threading.current_thread() is threading.main_thread()
    # A hang-up that is already ignored, as under nohup, stays ignored.
    stops = _STOPS[:2] + [s for s in _STOPS[2:] if signal.getsignal(s) != signal.SIG_IGN]
    previous = {stop: signal.signal(stop, handler) for stop in stops if in_main}
    try:
        yield
    finally:
        for stop, old in previous.items():
            signal.signal(stop, old)


def interruptible() -> AbstractContextManager[None]:
    return _handled_by(signal.default_int_handler)


def uninterrupted() -> AbstractContextManager[None]:
    return _handled_by(lambda *_: None)
