"""The sound packs that allow everything, on every independence model of five variables."""

import numpy as np
import pytest

import cci_asp
from tests.cases import recorded_cases

CIRCLE = 1


@pytest.mark.parametrize(
    ("pack", "marks", "models_short"), [("cci", 2608, 74), ("cci-plus", 2708, 2)]
)
def test_a_pack_stays_within_the_ceiling_and_finds_its_known_share(pack, marks, models_short):
    atlas = recorded_cases("atlas-5.jsonl")
    ceilings = np.array([case["ceiling"] for case in atlas])
    found = np.array([cci_asp.oracle(case["graph"], pack=pack).to_amat() for case in atlas])
    assert (len(atlas), np.sum(ceilings > CIRCLE)) == (351, 2711)
    allowed = (found == ceilings) | ((found == CIRCLE) & (ceilings > CIRCLE))
    assert np.flatnonzero(~allowed.all(axis=(1, 2))).tolist() == []
    assert np.sum(found > CIRCLE) == marks
    assert np.sum((found != ceilings).any(axis=(1, 2))) == models_short
