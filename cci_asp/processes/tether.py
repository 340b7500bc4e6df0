"""Ends a child process when its parent has ended, even by a signal that allows no clean-up."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time

_WATCH_SECONDS = 0.2

_SET_PARENT_DEATH_SIGNAL = 1
"""PR_SET_PDEATHSIG, in Linux's prctl."""


def follow(parent: int, awaited: bool = False) -> None:
    """Tie this process to its parent, which also decides what Ctrl-C means.

    A thread watches, but cannot run while a C library holds the interpreter. So if the child is
    `awaited` by the very thread that started it, Linux is also asked to end it with that thread.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if awaited and sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, ctypes.c_ulong(signal.SIGKILL))
    threading.Thread(target=_end_after, args=(parent, os.getppid()), daemon=True).start()


def _end_after(parent: int, starter: int) -> None:
    if sys.platform == "win32":
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        finally:
            os._exit(0)
    # The starter is the parent, unless that has ended already or a launcher stands between.
    while os.getppid() == starter and (starter == parent or _exists(parent)):
        time.sleep(_WATCH_SECONDS)
    os._exit(0)


def _exists(process: int) -> bool:
    try:
        os.kill(process, 0)
    except OSError:
        return False
    return True
