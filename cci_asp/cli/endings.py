"""How a command ends. Status 1 means "refuted", so no accident may give it, as Python would."""

from __future__ import annotations

import logging
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

from typer import Exit
from typer.core import TyperGroup

from cci_asp.cli.remedies import complain
from cci_asp.errors import CciError, CciWarning, WorkerError


class Status(IntEnum):
    """The statuses of a command that gave no verdict. Those of signals are the shell's."""

    BAD_INPUT = 2
    LOST_WORKER = 4
    OWN_FAULT = 70
    INTERRUPTED = 130
    CLOSED_PIPE = 141
    TERMINATED = 143


class Commands(TyperGroup):
    """Catches what Typer would turn into status 1."""

    def invoke(self, ctx: Any) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            raise Exit(Status.INTERRUPTED) from None
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise Exit(Status.CLOSED_PIPE) from None
        except EOFError as error:
            raise RuntimeError("a stream ended early") from error


@contextmanager
def telling() -> Iterator[None]:
    """Word the warnings and the error of a block, and exit with the error's status."""
    try:
        with warnings.catch_warnings(), _unwinding_on_sigterm():
            warnings.simplefilter("default", CciWarning)
            warnings.filterwarnings("ignore", module="joblib|distributed")
            warnings.showwarning = lambda message, *_, **__: complain("warning", message)
            logging.disable()  # Dask logs a loss at length, which the error tells in one line.
            yield
    except CciError as error:
        complain("error", error)
        sys.exit(Status.LOST_WORKER if isinstance(error, WorkerError) else Status.BAD_INPUT)
    except MemoryError:
        complain("error", "out of memory; use fewer variables or a lower --max-depth")
        sys.exit(Status.BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(Status.INTERRUPTED)
    except OSError as error:  # Such as a full disk behind standard output.
        complain("error", error)
        sys.exit(Status.BAD_INPUT)
    except Exception:
        traceback.print_exc()
        complain("error", "this is a fault in cci-asp; please report it with the lines above")
        sys.exit(Status.OWN_FAULT)
    finally:
        logging.disable(logging.NOTSET)


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Let SIGTERM stop workers and remove temporary files, as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(Status.TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
