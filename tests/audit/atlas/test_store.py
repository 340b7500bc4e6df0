"""The shipped atlas, against sources that had no part in it."""

import pytest

from cci_asp import InputError
from cci_asp.audit.atlas.independences import all_labellings, independences, relabelled_models
from cci_asp.audit.atlas.store import models
from cci_asp.graphs.assumptions import Assumptions
from tests.cases import recorded_cases


def test_the_models_of_five_and_their_ceilings_are_those_found_by_brute_force():
    atlas = {}
    for model in models(Assumptions(), 5):
        keys = relabelled_models(model.independences("d"), 5)
        atlas |= {key: (model, new) for key, new in zip(keys, all_labellings(5), strict=True)}
    matched = set()
    for case in recorded_cases("atlas-5.jsonl"):
        model, new = atlas[relabelled_models(independences(case["graph"], "d"), 5)[0]]
        assert model.relabelled(new).ceiling.to_amat().tolist() == case["ceiling"]
        matched.add(model)
    assert len(matched) == len(models(Assumptions(), 5)) == 351


@pytest.mark.parametrize("size", [0, 7, 2.0])
def test_a_size_beyond_the_atlas_is_refused(size):
    with pytest.raises(InputError, match="where the atlas ends"):
        models(Assumptions(), size)
