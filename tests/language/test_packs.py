import pytest

import cci_asp
from cci_asp import RuleError
from cci_asp.language.catalogue import copy_pack
from cci_asp.language.packs import built_in_packs
from tests.cases import TRACE, graph

STAGE = '[[stages]]\nname = "all"\n'


@pytest.mark.parametrize("name", built_in_packs())
def test_a_copied_pack_gives_the_same_marks(tmp_path, name):
    copy_pack(name, tmp_path / "copy")
    assert (
        cci_asp.oracle(TRACE, pack=tmp_path / "copy").marks()
        == cci_asp.oracle(TRACE, pack=name).marks()
    )


def test_python_decides_no_mark(tmp_path):
    copy_pack("cci", tmp_path / "copy")
    for file in (tmp_path / "copy").glob("*.lp"):
        file.write_text("")
    assert set(cci_asp.oracle(TRACE, pack=tmp_path / "copy").marks().values()) == {"circle"}


def test_a_file_dropped_into_a_pack_joins_its_last_stage(write):
    write("orient(mine, X, Y, tail) :- mark(X, Y, circle).", "pack/mine.lp")
    result = cci_asp.oracle(
        graph("1>3 2>3"), pack=write('extends = "cci"', "pack/pack.toml").parent
    )
    assert result.derivation("X3", "X1").stage == "step 7"


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [
        ("description = ", "line 1|end of document"),
        ("", "at least one"),
        ('extend = "cci"', "unknown key 'extend'; did you mean 'extends'"),
        ('extends = "."', "extends itself"),
        (f'search = ["pdsep"]\n{STAGE}', "starts with skeleton"),
        (f'{STAGE}rules = ["gone.lp"]', "gone.lp, which does not exist"),
        (f'{STAGE}search = "deep"', "supsep"),
        (f'[assumes]\ncycles = "no"\n{STAGE}', "cycles must be a bool"),
        (f'[assumes]\nseparation = "m"\n{STAGE}', "'d' or 'sigma'"),
    ],
)
def test_a_faulty_manifest_is_named(write, manifest, cause):
    with pytest.raises(RuleError, match=rf"pack\.toml: .*({cause})"):
        cci_asp.oracle(TRACE, pack=write(manifest, "pack/pack.toml").parent)


def test_an_unknown_pack_gets_a_suggestion():
    with pytest.raises(RuleError, match="did you mean 'cci-plus'"):
        cci_asp.oracle(TRACE, pack="cciplus")
