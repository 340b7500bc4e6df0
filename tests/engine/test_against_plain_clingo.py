"""The engine, with all its rewrites, gives a rule file the meaning that plain clingo gives it.

These are the first examples of `benchmarks/plain_clingo.py`.
"""

from collections import Counter

import pytest

from tests.engine.plain_clingo.comparing import disagreement

BATCH = 30


@pytest.mark.parametrize("first", range(0, 5 * BATCH, BATCH))
def test_random_rule_files_mean_what_they_mean_to_plain_clingo(first, tmp_path):
    exercised = Counter()
    for seed in range(first, first + BATCH):
        if found := disagreement(seed, tmp_path, exercised):
            pytest.fail(found, pytrace=False)
    # Agreement shows nothing unless rules fire.
    assert exercised["run: a generated rule put a mark"] >= BATCH / 3
