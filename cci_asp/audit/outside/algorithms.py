"""An outside algorithm as a value: how to load it, here or in a script that stands alone."""

from __future__ import annotations

import os
import pickle
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cci_asp.errors import InputError, did_you_mean, import_extra
from cci_asp.independence.protocol import Query
from cci_asp.text.decoding import MAX_TEXT_BYTES, open_bytes

_CAUSAL_LEARN = """\
import numpy as np
from causallearn.search.ConstraintBased.{module} import {name}
from causallearn.utils.cit import CIT_Base, register_ci_test

def algorithm(test, nodes):
    class Perfect(CIT_Base):
        method = "perfect"
        def __call__(self, x, y, given=()):
            return test(x, y, given)
    register_ci_test("perfect", Perfect)
    no_data = np.eye(len(nodes))
    return {call}
"""

_CALLS = {
    "fci": 'fci(no_data, "perfect", node_names=nodes, show_progress=False)[0]',
    "pc": 'pc(no_data, indep_test="perfect", node_names=nodes, show_progress=False).G',
}

_TEST = """\
def test(x, y, given=()):
    return float((min(x, y), max(x, y), tuple(sorted({*given}))) in independent)
"""


@dataclass(frozen=True)
class Algorithm:
    """A function `algorithm(test, nodes)`. It holds the code, so it can go to another machine.

    Attributes:
        name: As the user gave it.
        code: The text of a module, or without `path` a pickled function.
        preamble: Lines that define `algorithm` in a script.
        pack: The pack whose assumptions it makes, as far as that is known.
    """

    name: str
    code: bytes
    preamble: str
    path: str = ""
    attribute: str = "algorithm"
    pack: str = "cci"

    def script(self, nodes: Sequence[str], independent: Sequence[Query]) -> str:
        """Return a program that runs the algorithm on these independences, without cci-asp."""
        listed = " ".join(f"{query},".replace(" ", "") for query in independent)
        lines = textwrap.wrap(listed, 88, initial_indent="    ", subsequent_indent="    ")
        block = "\n".join(("independent = [", *lines, "]")) if lines else "independent = []"
        return f"{self.preamble}\n{block}\n{_TEST}\nprint(algorithm(test, {list(nodes)}))\n"


def as_algorithm(given: str | os.PathLike[str] | Callable[..., Any]) -> Algorithm:
    """Take `FILE.py:NAME`, `causal-learn:NAME` or a function. No code of the user's runs yet.

    Raises:
        InputError: If it is none of those, or the file cannot be read.
    """
    if callable(given):
        return _from_function(given)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"an algorithm is FILE.py:NAME or a function, not {given!r}")
    text = os.fspath(given)
    source, _, name = text.rpartition(":")
    if source == "causal-learn":
        return _from_causal_learn(name)
    if text.endswith(".py"):
        source, name = text, "algorithm"
    if not source or not name.isidentifier():
        built_in = [f"causal-learn:{each}" for each in _CALLS]
        raise InputError(
            f"unknown algorithm {text!r}: give FILE.py:NAME, {' or '.join(built_in)}"
            + did_you_mean(text, built_in)
        )
    with open_bytes(source, MAX_TEXT_BYTES) as file:
        code = file.read()
    path = Path(source).expanduser().absolute()
    preamble = (
        f"import runpy, sys\nsys.path.insert(0, {str(path.parent)!r})\n"
        f"algorithm = runpy.run_path({str(path)!r})[{name!r}]\n"
    )
    return Algorithm(text, code, preamble, str(path), name)


def _from_causal_learn(name: str) -> Algorithm:
    if name not in _CALLS:
        raise InputError(f"unknown algorithm causal-learn:{name}: it has {' and '.join(_CALLS)}")
    if find_spec("causallearn") is None:  # Importing it takes seconds, and only the host needs it.
        import_extra("causallearn", "causal-learn", f"--algorithm causal-learn:{name}")
    text = _CAUSAL_LEARN.format(module=name.upper(), name=name, call=_CALLS[name])
    return Algorithm(f"causal-learn:{name}", text.encode(), text, "<causal-learn>", pack=name)


def _from_function(function: Callable[..., Any]) -> Algorithm:
    from joblib import wrap_non_picklable_objects

    name, module = (getattr(function, key, None) for key in ("__qualname__", "__module__"))
    try:
        code = pickle.dumps(wrap_non_picklable_objects(function, keep_wrapper=False))
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        raise InputError(f"{name or function} cannot be sent to another process: {error}") from None
    preamble = f"algorithm = ...  # Put {name or 'your function'} here.\n"
    if name and name.isidentifier() and module != "__main__":
        preamble = f"from {module} import {name} as algorithm\n"
    return Algorithm(name or type(function).__name__, code, preamble)
