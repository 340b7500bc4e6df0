"""No child outlives its parent."""

import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

ENDLESS = "n(0).\nn(N+1) :- n(N).\norient(mine, X, Y, tail) :- mark(X, Y, circle), n(-1).\n"

COMMANDS = {
    "workers, each with a solver": (["audit", "--graphs", "100000", "--jobs", "2"], 5),
    "a solver that grounds without end": (["rules", "check", "endless.lp"], 1),
}


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until(condition):
    """The limit only ends a test that fails. Each of these jobs would run for much longer."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.skipif(sys.platform == "win32", reason="these are the signals of Unix")
@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
@pytest.mark.parametrize("kind", COMMANDS)
def test_children_end_with_the_command(kind, ending, write, tmp_path):
    arguments, least = COMMANDS[kind]
    write(ENDLESS, "endless.lp")
    command = [sys.executable, "-m", "cci_asp", *arguments]
    with (tmp_path / "said").open("w") as said:
        parent = psutil.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=said)
    children = []
    try:
        wait_until(lambda: len(parent.children(recursive=True)) >= least)
        children = parent.children(recursive=True)
        parent.send_signal(getattr(signal, ending))
        status = parent.wait()
        wait_until(lambda: not any(map(alive, children)))
    finally:
        for process in filter(alive, [parent, *children]):
            process.kill()
    if ending == "SIGTERM":
        assert (status, (tmp_path / "said").read_text()) == (143, "")
