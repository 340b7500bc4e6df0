"""The shipped atlas, against sources that had no part in it."""

from random import Random

import pytest

from cci_asp import InputError
from cci_asp.audit.atlas.building import build_atlas
from cci_asp.audit.atlas.independences import all_labellings, independences, relabelled_models
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.store import CLASSES, file_of, models, read_lines
from cci_asp.audit.ceiling.equivalence_class import EquivalenceClass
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


def test_dags_have_the_published_numbers_of_markov_equivalence_classes():
    """Gillispie and Perlman (2001), OEIS A007984. `make atlas-check` goes on to six."""
    dags = Assumptions(False, False, False)
    counts = [
        sum(len(set(relabelled_models(m.independences("d"), size))) for m in models(dags, size))
        for size in range(1, 6)
    ]
    assert counts == [1, 2, 11, 185, 8782]


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: file_of(kind).stem)
def test_a_model_of_six_has_the_ceiling_that_cautious_reasoning_finds(kind):
    model = Random(str(kind)).choice(models(kind, 6)[:2000])
    assert kind.admit(model.graph)
    assert EquivalenceClass(model.graph, kind, 60).common_marks() == model.ceiling


def test_the_command_counts_the_models(run):
    status, output, _ = run("atlas")
    (row,) = (line for line in output.splitlines() if line.startswith(f"{Assumptions()} "))
    assert (status, row.split()[-3:]) == (0, ["27", "351", "15,618"])
    assert sum(file_of(kind).stat().st_size for kind in CLASSES) < 5 * 10**6


def test_a_build_that_was_stopped_goes_on_and_finds_what_is_shipped(run, tmp_path):
    status, _, errors = run("atlas", "--build", "new", "--vertices", 3, "--time-limit", 0.02)
    assert (status, "goes on from there" in errors) == (3, True)
    assert run("atlas", "--build", "new", "--vertices", 3)[0] == 0
    for kind in CLASSES:
        built = map(AtlasModel.parse, read_lines(file_of(kind, tmp_path / "new"))[3])
        assert sorted(m.codes for m in built) == sorted(m.codes for m in models(kind, 3))
    assert len(list((tmp_path / "new").iterdir())) == len(CLASSES)


def test_a_build_finds_the_shipped_ceilings_of_four(tmp_path):
    assert build_atlas(tmp_path, [Assumptions()], vertices=4)
    built = map(AtlasModel.parse, read_lines(file_of(Assumptions(), tmp_path))[4])
    assert sorted(m.codes for m in built) == sorted(m.codes for m in models(Assumptions(), 4))


def test_a_damaged_file_is_named(run, write):
    write("not compressed", "new/dag.xz")
    status, _, errors = run("atlas", "--build", "new", "--vertices", 2)
    assert (status, "dag.xz: cannot read the atlas" in errors) == (2, True)
