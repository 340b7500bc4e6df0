"""No accident gives status 1, which means that a rule was refuted."""

import os
import subprocess
import sys

import pytest

import cci_asp


@pytest.mark.parametrize("fault", [ZeroDivisionError, EOFError])
def test_a_fault_of_our_own_has_a_status_of_its_own(run, monkeypatch, fault):
    def load(_):
        raise fault

    monkeypatch.setattr(cci_asp, "load", load, raising=False)
    status, _, errors = run("explain", "result.json", "A", "B")
    assert status == 70
    assert fault.__name__ in errors


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has another error for a closed pipe")
def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "cci_asp", "rules", "list"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
