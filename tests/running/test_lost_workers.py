"""A lost worker is replaced. If it cannot be, what was finished is kept, and the status is 4."""

import json
import os
from itertools import islice

import numpy as np
import pytest

import cci_asp
from cci_asp import WorkerError
from cci_asp.audit import audit
from cci_asp.audit.random import auditing
from cci_asp.running import pools
from cci_asp.running.workers import Workers
from cci_asp.simulation import experiment


def lose_after(monkeypatch, count):
    def partly(self, function, pieces):
        yield from map(function, islice(pieces, count))
        raise WorkerError("the workers were lost")

    monkeypatch.setattr(Workers, "map", partly)


def cluster_of(workers):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    return distributed.LocalCluster(n_workers=workers, processes=False, protocol="tcp", **settings)


def test_the_pieces_of_a_lost_process_run_again(tmp_path):
    def square(number):
        if number == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(9)
        return number**2

    assert list(Workers(2).map(square, range(8))) == [number**2 for number in range(8)]
    assert (tmp_path / "died").exists()


def test_a_piece_that_ends_every_process_is_an_error():
    with pytest.raises(WorkerError, match="lost 3 times in a row"):
        list(Workers(2).map(os._exit, [9]))


def test_an_audit_keeps_its_graphs_and_never_exits_as_refuted(run, write, monkeypatch, tmp_path):
    monkeypatch.setattr(auditing, "_PIECE", 20)
    unsound = write("orient(mine, X, Y, tail) :- mark(X, Y, circle), mark(Y, X, arrow).")
    expected = audit(rules=[unsound], graphs=40, vertices=6)
    assert expected.counterexamples
    lose_after(monkeypatch, 2)
    status, _, errors = run("audit", "--rules", unsound, "--vertices", 6, "-o", "kept.json")
    assert status == 4
    assert errors == "error: the workers were lost; the output has what was finished\n"
    kept = json.loads((tmp_path / "kept.json").read_text())
    assert kept == json.loads(json.dumps(expected.to_dict()))


def test_a_proof_leaves_unfinished_rules_undecided(run, monkeypatch):
    lose_after(monkeypatch, 1)
    status, output, _ = run("prove", "--rule", "rule1", "--vertices", 4, "--format", "json")
    verdicts = [proof["verdict"] for proof in json.loads(output)["proofs"].values()]
    assert (status, verdicts) == (4, ["verified", "undecided"])


def test_the_bootstrap_keeps_the_result_and_its_resamples(monkeypatch):
    data = np.random.default_rng(0).normal(size=(300, 3)).cumsum(axis=1)
    expected = cci_asp.discover(data, bootstrap=2)
    lose_after(monkeypatch, 2)
    with pytest.raises(WorkerError) as lost:
        cci_asp.discover(data, bootstrap=5)
    kept = lost.value.finished
    assert (kept.edges, kept.bootstrap) == (expected.edges, expected.bootstrap)


def test_a_lost_scheduler_is_no_bad_input(monkeypatch):
    monkeypatch.setattr(pools, "_CONNECT_SECONDS", 1)
    with cluster_of(1) as cluster:
        results = Workers(scheduler=cluster.scheduler_address).map(abs, range(100))
        assert next(results) == 0
        cluster.close()
        with pytest.raises(WorkerError, match=r"scheduler at .* was lost"):
            list(results)


def test_a_cluster_without_workers_is_given_up(monkeypatch):
    monkeypatch.setattr(pools, "_DESERTED_SECONDS", 1)
    with cluster_of(0) as cluster, pytest.raises(WorkerError, match="has had no worker"):
        list(Workers(scheduler=cluster.scheduler_address).map(abs, [1]))


def test_an_experiment_on_a_cluster_gives_the_same_tables(tmp_path):
    options = {"studies": ["oracle"], "graphs": 3, "vertices": 6, "plots": False}
    experiment(tmp_path / "here", **options)
    with cluster_of(2) as cluster:
        experiment(tmp_path / "there", scheduler=cluster.scheduler_address, **options)
    here, there = (
        {path.name: without_times(path) for path in (tmp_path / folder).glob("*.csv")}
        for folder in ("here", "there")
    )
    assert here
    assert here == there


def without_times(path):
    frame = pytest.importorskip("pandas").read_csv(path)
    return frame.drop(columns=[name for name in frame if "second" in name]).to_csv()
