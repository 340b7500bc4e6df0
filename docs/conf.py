"""How `make docs` builds the manual. The front page is the README, and references are made here."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from typer.main import get_command

import cci_asp
from cci_asp.cli import app

ROOT = Path(__file__).resolve().parents[1]

project, release = "cci-asp", cci_asp.__version__
copyright = "The cci-asp developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

html_theme, html_title = "furo", project
default_role = "literal"
smartquotes = False  # They would make a dash of an option's two hyphens.
myst_heading_anchors = 3
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

nb_execution_mode, nb_execution_timeout = "force", 300
nb_execution_in_temp = nb_execution_raise_on_error = True


def setup(sphinx: Sphinx) -> None:
    sphinx.connect("source-read", _complete)


def _complete(_: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = _from_root("README.md") + source[0]
    elif page == "reference/contributing":
        source[0] = _from_root("CONTRIBUTING.md", "../")
    elif page == "reference/commands":
        source[0] = "\n".join(_commands(get_command(app), "cci-asp"))


def _from_root(name: str, docs: str = "") -> str:
    text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", f"]({docs}")
    text = text.replace("](CONTRIBUTING.md", f"]({docs}reference/contributing.md")
    return text.replace("](CITATION.cff", f"]({docs}../CITATION.cff")


def _commands(command: Any, name: str) -> Iterator[str]:
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each not in arguments]
    yield f"## `{name}`\n" if " " in name else "# Commands\n"
    yield f"{command.help}\n"
    if not hasattr(command, "commands"):
        usage = [name, *(each.metavar or each.name.upper() for each in arguments)]
        yield f"```sh\n{' '.join(usage)}{' [OPTIONS]' * bool(options)}\n```\n"
    if rows := [_row(each) for each in (*arguments, *options) if each.help]:
        yield from ("| | meaning | default |", "| --- | --- | --- |", *rows, "")
    for word, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{name} {word}")


def _row(parameter: Any) -> str:
    flags = [*parameter.opts, *parameter.secondary_opts] * (parameter.param_type_name == "option")
    spelling = " ".join(filter(None, [", ".join(flags), parameter.metavar]))
    default = parameter.default
    if isinstance(default, bool):
        default = (flags[0] if default else flags[-1]) if parameter.secondary_opts else None
    meaning = parameter.help.replace("|", "\\|").replace("*", "\\*")
    return f"| `{spelling}` | {meaning} | {'' if default is None else f'`{default}`'} |"
