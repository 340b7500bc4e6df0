import pytest

from cci_asp.errors import InputError
from cci_asp.io.knowledge_file import load_knowledge
from cci_asp.io.knowledge_writer import knowledge_text
from cci_asp.knowledge import Knowledge

NAMES = ["age", "sex", "mood 1", "mood 2", "pay"]


@pytest.fixture
def load(tmp_path):
    def load(text, names=NAMES, ignored=()):
        (tmp_path / "k.txt").write_text("/knowledge\n" + text, "utf-16")
        return load_knowledge(tmp_path / "k.txt", names, ignored)[0]

    return load


def test_tiers_follow_their_numbers(load):
    found = load("addtemporal\n\n10 pay\n0  age, sex // fixed\n2 mood*\nforbiddirect\n")
    assert found == Knowledge([["age", "sex"], ["mood 1", "mood 2"], ["pay"]])


def test_a_star_forbids_effects_within_a_tier_and_a_dash_beyond_the_next(load):
    found = load("addtemporal\n1*- age sex\n2 mood.1\n3 pay")
    assert set(found.forbidden) == {("age", "sex"), ("sex", "age"), ("age", "pay"), ("sex", "pay")}


@pytest.mark.parametrize(
    "line", ["mood 1 mood 2", '"mood 1"\t"mood 2"', "mood.1 mood.2", "mood 1 --> mood 2  # known"]
)
def test_names_with_spaces(load, line):
    assert load(f"RequireDirect\n{line}").required == (("mood 1", "mood 2"),)


def test_groups_and_wildcards_are_spelled_out(load):
    found = load("requiredgroup\nage sex\npay\nforbiddirect\nmood* mood*")
    assert found.required == (("age", "pay"), ("sex", "pay"))
    assert found.forbidden == (("mood 1", "mood 2"), ("mood 2", "mood 1"))


def test_statements_on_excluded_columns_are_dropped(load):
    found = load("addtemporal\n1 age sex\n2 pay\nrequiredirect\nsex pay", ["age", "pay"], ["sex"])
    assert found == Knowledge([["age"], ["pay"]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("addtemporal\n1 agee", "k.txt, line 3: 'agee' matches no column; did you mean 'age'"),
        ("addtemporal\n1 x*", r"line 3: 'x\*' matches no column"),
        ("addtemporal\nage sex", "line 3: a tier begins with its number"),
        ("addtemporal\n1 age\n2 a*", "line 4: 'age' is in tier 1 already"),
        ("addtemporal\nrequireddirect", "line 3: .*did you mean 'requiredirect'"),
        ("1 age", "line 2: '1 age' opens no section"),
        ("forbiddirect\nage sex pay", "line 3: expected one cause and one effect"),
        ("requiredirect\nage age", "line 3: 'age' is paired with itself"),
        ("forbiddengroup\nage", "line 3: a line of effects must follow"),
        ("addtemporal\n1* age sex\nrequiredirect\nage sex", "k.txt: .*required and forbidden"),
    ],
)
def test_faults_are_located(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_knowledge_from_python_is_matched_to_the_columns_too():
    found = load_knowledge(Knowledge([["age"], ["mood*"]], [("p*", "age")]), NAMES)[0]
    assert found == Knowledge([["age"], ["mood 1", "mood 2"]], [("pay", "age")])
    with pytest.raises(InputError, match="'Age' matches no column; did you mean 'age'"):
        load_knowledge(Knowledge([["Age"]]), NAMES)


def test_ancestry_and_contexts_have_sections_that_tetrads_knowledge_never_gets(write):
    known = Knowledge(ancestors=[("a", "b c")], non_ancestors=[("b c", "a")], contexts=["d", "e"])
    names = ["a", "b c", "d", "e"]
    assert load_knowledge(write(knowledge_text(known), "k.txt"), names)[0] == known
    assert "contexts" not in knowledge_text(Knowledge(required=[("a", "d")]))


def test_a_column_may_be_called_like_a_newer_section(write):
    path = write("/knowledge\nforbiddengroup\nancestors\ncontexts\n", "k.txt")
    known, _ = load_knowledge(path, ["ancestors", "contexts"])
    assert known == Knowledge(forbidden=[("ancestors", "contexts")])


def test_the_option_adds_contexts_and_names_itself_in_an_error():
    names = ["drug_a", "drug_b", "x", "y"]
    known, _ = load_knowledge(Knowledge(contexts=["x"]), names, contexts=["drug_*"])
    assert known.contexts == ("x", "drug_a", "drug_b")
    with pytest.raises(InputError, match=r"--context: 'drug' matches no column"):
        load_knowledge(Knowledge(), names, contexts=["x,drug"])
