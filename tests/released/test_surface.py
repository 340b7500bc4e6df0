"""What was released keeps working: an addition passes these tests, and a break fails them.

surface.toml lists the surface of commit 536c180. Edit a line of it only to change that on purpose.
"""

import importlib
import inspect
import json
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from typer.main import get_command

import cci_asp
from cci_asp.audit import check_rules
from cci_asp.cli import app

HERE = Path(__file__).parent
SURFACE = tomllib.loads((HERE / "surface.toml").read_text("utf-8"))
RESULTS = HERE / "saved" / "536c180" / "results"
LOOP = "A -> B -> C -> B\nD -> C\n"

Parameter = inspect.Parameter


def each(section):
    """Run a test on every entry of a section, as `name` and `pinned`."""
    return pytest.mark.parametrize(
        ("name", "pinned"), SURFACE[section].items(), ids=list(SURFACE[section])
    )


def find(name):
    """Return the object that "module:name.attribute" stands for."""
    module, _, path = name.partition(":")
    found = importlib.import_module(module)
    for attribute in path.split("."):
        found = getattr(found, attribute)
    return found


# Python


@each("exports")
def test_a_module_exports_its_released_names(name, pinned):
    module = importlib.import_module(name)
    assert [n for n in pinned if n not in module.__all__ or not hasattr(module, n)] == []


@each("homes")
def test_a_name_can_be_imported_from_the_module_that_held_it(name, pinned):
    for module in pinned:
        assert find(f"{module}:{name}") is getattr(cci_asp, name)


def written(parameter):
    """Write a parameter as in a `def`, with no annotation."""
    return str(parameter.replace(annotation=Parameter.empty))


@each("signatures")
def test_a_released_call_means_what_it_did(name, pinned):
    parameters = inspect.signature(find(name)).parameters
    listed = [p for p in parameters.values() if p.name != "self"]
    positional = [p.name for p in listed if p.kind is Parameter.POSITIONAL_OR_KEYWORD]
    by_position = pinned[: pinned.index("*")] if "*" in pinned else pinned
    expected = [entry.partition("=")[0] for entry in by_position if not entry.startswith("**")]
    assert positional[: len(expected)] == expected
    assert Parameter.POSITIONAL_ONLY not in {p.kind for p in listed}

    released = {entry.partition("=")[0]: entry for entry in pinned if not entry.startswith("*")}
    assert [key for key in released if key not in parameters] == []
    defaults = {key: entry for key, entry in released.items() if "=" in entry}
    assert {key: written(parameters[key]) for key in defaults} == defaults
    added = [p for p in listed if p.name not in released and not written(p).startswith("*")]
    assert [p.name for p in added if p.default is Parameter.empty] == []
    if pinned and pinned[-1].startswith("**"):
        assert listed[-1].kind is Parameter.VAR_KEYWORD


@each("attributes")
def test_a_class_has_its_released_attributes(name, pinned):
    cls = find(name)
    fields = {field for base in cls.__mro__ for field in inspect.get_annotations(base)}
    assert [n for n in pinned if n not in fields and not hasattr(cls, n)] == []


@each("bases")
def test_a_class_is_still_a_kind_of_its_bases(name, pinned):
    assert [base for base in pinned if not issubclass(find(name), find(base))] == []


@each("enums")
def test_an_enum_has_its_released_members(name, pinned):
    assert {member: find(name)[member] for member in pinned} == pinned


def test_a_simulation_unpacks_into_data_names_and_graph():
    drawn = cci_asp.simulation.simulate(6, 20)
    assert list(map(id, drawn)) == list(map(id, (drawn.data, drawn.names, drawn.graph)))


@pytest.fixture(scope="module")
def returned():
    """One of each value that a result hands out, whose class is not exported."""
    rules, knowledge, unconfirmed = (
        cci_asp.load(RESULTS / f"{name}.json") for name in ("rules", "knowledge", "unconfirmed")
    )
    return {
        "ancestry": rules.is_ancestor("B", "C"),
        "bootstrap": knowledge.bootstrap,
        "conflict": rules.conflicts[0],
        "cut": unconfirmed.cuts[0],
        "derivation": rules.derivation("A", "B"),
        "evidence": rules.evidence,
        "loop": rules.loops()[0],
        "phase": rules.phases[0],
        "premise": rules.derivation("A", "B").premises[0],
        "sepset": rules.sepset("A", "D"),
        "underline": rules.underlines[0],
    }


@each("returned")
def test_a_value_from_a_result_has_its_released_attributes(returned, name, pinned):
    assert [n for n in pinned if not hasattr(returned[name], n)] == []


def test_the_bootstrap_takes_its_released_arguments(returned):
    bootstrap, a, b = returned["bootstrap"], "wave1_mood", "wave2_mood"
    assert bootstrap.edge_share(a, b) == bootstrap.edge_share(a=a, b=b) == 1
    assert bootstrap.mark_share(a, b, "arrow") == bootstrap.mark_share(a=a, b=b, mark="arrow") == 1


@each("reading")
def test_discover_takes_a_released_keyword_for_reading(tmp_path, name, pinned):
    values = np.random.default_rng(0).integers(4, size=(60, 3))
    data = tmp_path / "table.csv"
    np.savetxt(data, values, fmt="%d", delimiter=",", header="a,b,c", comments="")
    test = "g2"
    if name == "n":
        data, test = np.cov(values.T), "fisher-z"
    elif name == "sheet":
        data = tmp_path / "table.xlsx"
        pytest.importorskip("python_calamine")
        book = pytest.importorskip("openpyxl").Workbook()
        for row in [list("abc"), *values.tolist()]:
            book.active.append(row)
        book.save(data)
    result = cci_asp.discover(data, test=test, **{name: pinned["value"]})
    assert list(result.nodes) == pinned.get("nodes", list("abc"))


# The command


def command_named(name):
    command = get_command(app)
    for word in name.split()[1:]:
        command = command.commands[word]
    return command


def takes(parameter):
    """Say what follows a flag or stands for an argument, such as "1 value" or "2 values"."""
    if getattr(parameter, "is_flag", False):
        return "nothing"
    if parameter.multiple or parameter.nargs < 0:
        return "many"
    return "1 value" if parameter.nargs == 1 else f"{parameter.nargs} values"


def flags_of(command):
    """Describe each option by every one of its spellings."""
    return {
        spelling: {
            "takes": takes(option),
            "on": option.opts,
            "off": option.secondary_opts,
            "default": "required" if option.required else str(option.default),
        }
        for option in command.params
        if option.param_type_name == "option"
        for spelling in option.opts
    }


@each("commands")
def test_a_command_takes_its_released_arguments(name, pinned):
    arguments = [p for p in command_named(name).params if p.param_type_name == "argument"]
    expected = pinned["arguments"]
    assert [f"{p.metavar}: {takes(p)}" for p in arguments[: len(expected)]] == expected
    assert [p.name for p in arguments[len(expected) :] if p.required] == []


@each("commands")
def test_a_command_takes_its_released_flags(name, pinned):
    flags, released = flags_of(command_named(name)), set()
    for spellings, expected in pinned["flags"].items():
        on, _, off = (part.split() for part in spellings.partition("/"))
        released.update(on)
        assert [spelling for spelling in on if spelling not in flags] == []
        flag = flags[on[0]]
        assert set(on) <= set(flag["on"]), spellings
        assert set(off) <= set(flag["off"]), spellings
        assert flag["takes"] == expected["takes"], spellings
        if "default_of" in expected:
            function = inspect.signature(find(expected["default_of"]))
            assert flag["default"] == function.parameters[on[0].lstrip("-")].default, spellings
        elif expected["default"] != "required":
            assert flag["default"] == expected["default"], spellings
    required = [flag["on"] for flag in flags.values() if flag["default"] == "required"]
    assert [on for on in required if released.isdisjoint(on)] == []


@pytest.mark.parametrize("flag", ["-h", "--help"])
def test_help_is_given_under_both_spellings(run, flag):
    status, output, _ = run(flag)
    assert (status, "discover" in output) == (0, True)


@each("statuses")
def test_a_command_ends_with_its_released_status(run, write, name, pinned):
    write(LOOP, "loop.txt")
    write(" -> ".join("ABCDEFGH"), "chain.txt")
    write("orient(wrong, X, Y, arrow) :- mark(X, Y, circle).", "wrong.lp")
    write("orient(faulty, X, Y, arrow) :- adjacnet(X, Y).", "faulty.lp")
    status, _, errors = run(*name.split())
    assert status == pinned, errors


@each("formats")
def test_a_format_is_chosen_by_its_name_and_by_its_extensions(tmp_path, name, pinned):
    if name in ("svg", "png", "html"):
        pytest.importorskip("pygraphviz")
    result = cci_asp.load(RESULTS / "ceiling.json")
    result.save(tmp_path / "named", name)
    content = (tmp_path / "named").read_bytes()
    assert pinned["holds"].encode() in content
    for extension in pinned["extensions"]:
        result.save(tmp_path / f"result{extension}")
        assert (tmp_path / f"result{extension}").read_bytes() == content


# Rules and packs


@each("packs")
def test_a_built_in_pack_has_its_released_rules(run, name, pinned):
    status, listing, _ = run("rules", "list", "--pack", name)
    assert status == 0
    assert set(pinned) - set(re.findall(r"^ +(\w+) ", listing, re.MULTILINE)) == set()


@pytest.mark.parametrize("rule", SURFACE["knowledge"]["rules"])
def test_a_rule_for_knowledge_keeps_its_name(run, rule):
    status, text, _ = run("rules", "show", rule)
    assert (status, f"orient({rule}," in text) == (0, True)


def test_a_rule_file_can_read_every_released_predicate(write):
    atoms = {f"reads_{atom.partition('(')[0]}": atom for atom in SURFACE["predicates"]["read"]}
    text = "".join(
        f"orient({rule}, X, Y, tail) :- mark(X, Y, circle), {atom}.\n"
        for rule, atom in atoms.items()
    )
    assert set(check_rules([write(text)])) == set(atoms)


def test_a_rule_file_can_derive_every_released_predicate(write):
    body = "collider(X, V, Y), sepset(X, Y, S)"
    rules = write("".join(f"{atom} :- {body}.\n" for atom in SURFACE["predicates"]["derived"]))
    write("[[stages]]\nname = 'only'\n", "pack.toml")
    result = cci_asp.oracle(write("A -> B\nC -> B\n", "graph.txt"), pack=rules.parent)
    assert result.derivation("A", "B").rule == "mine"
    assert {underline.style for underline in result.underlines} == {"solid", "dotted"}
    answers = json.loads(result.render("json"))["answers"]
    assert [answer["given"] for answer in answers] == [["B"]]


@each("manifests")
def test_a_released_key_of_the_manifest_has_its_effect(run, write, name, pinned):
    write("orient(mine, X, V, arrow) :- collider(X, V, _).", "pack/mine.lp")
    stage = "" if "[[stages]]" in pinned["text"] else "\n[[stages]]\nname = 'last'\n"
    folder = write(pinned["text"] + stage, "pack/pack.toml").parent
    status, listing, errors = run("rules", "list", "--pack", folder)
    assert status == 0, errors
    result = cci_asp.oracle(write(LOOP, "loop.txt"), pack=folder)
    seen = {
        "listing": listing,
        "phases": [phase.name for phase in result.phases],
        "assumed": result.settings["assumed"],
        "separation": [result.settings["separation"]],
    }
    assert pinned["shows"] in seen[pinned["in"]]
