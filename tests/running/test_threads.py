"""Calls from several threads give what they give alone, and leave the process as it was."""

import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import cci_asp
from cci_asp.audit import audit, prove, prove_any_size
from cci_asp.errors import quietly, warn
from cci_asp.simulation import simulate


def test_calls_from_several_threads(write, capfd):
    rule = write("orient(mine, I, J, arrow) :- collider(I, J, _).")

    def drawn(seed, **options):
        result = cci_asp.discover(simulate(8, 500, seed=seed).data, **options)
        return result.edges, result.evidence, result.render("svg")

    calls = [
        partial(drawn, 1),
        partial(drawn, 2, pack="cci-plus"),
        partial(drawn, 3, rules=[rule]),
        partial(audit, graphs=10, vertices=5),
        partial(prove, "step2", vertices=4),
        partial(prove_any_size, "step2"),
    ]
    stream, filters = os.fstat(2), list(warnings.filters)
    with ThreadPoolExecutor(6) as threads:
        together = list(threads.map(lambda call: call(), calls * 2))
    assert together == [call() for call in calls] * 2
    assert os.path.samestat(os.fstat(2), stream)
    assert all(each in filters for each in warnings.filters if each[2] is Warning)
    assert capfd.readouterr().err == ""


def test_a_quiet_thread_silences_no_other(recwarn):
    with quietly(), ThreadPoolExecutor(1) as other:
        warn("here")
        other.submit(warn, "there").result()
    assert [str(each.message) for each in recwarn] == ["there"]
