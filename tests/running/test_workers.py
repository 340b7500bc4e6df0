import os
import socket

import pytest

from cci_asp import InputError, RuleError
from cci_asp.audit import audit, prove
from cci_asp.audit.random import auditing
from cci_asp.running import pools
from tests.cases import UNSOUND

OPTIONS = {"graphs": 80, "vertices": 6, "seed": 3}


@pytest.fixture
def rules(write, monkeypatch):
    monkeypatch.setattr(auditing, "_PIECE", 10)
    return [write((UNSOUND / "assume_acyclic.lp").read_text())]


def test_any_number_of_jobs_gives_the_same_reports(rules):
    assert audit(rules=rules, jobs=2, **OPTIONS) == audit(rules=rules, **OPTIONS)
    assert prove("rule1", vertices=4, jobs=2) == prove("rule1", vertices=4)


def test_a_workers_error_reaches_the_caller(write):
    with pytest.raises(RuleError, match="non-edge"):
        audit(rules=[write("orient(mine, X, X, tail) :- node(X).")], jobs=2, **OPTIONS)


def test_a_cluster_gives_the_same_report_without_the_file_and_with_a_worker_killed(rules):
    distributed = pytest.importorskip("distributed")
    expected = audit(rules=rules, **OPTIONS)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster:
        victim = cluster.workers[0].pid

        def sabotage(phase, done, total):
            if done == 0:
                rules[0].unlink()
            elif done == 10:
                os.kill(victim, 9)

        report = audit(
            rules=rules, scheduler=cluster.scheduler_address, progress=sabotage, **OPTIONS
        )
        assert cluster.workers[0].pid != victim
    assert report == expected


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:  # Ours, on loopback, and not listening.
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            audit(graphs=1, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
