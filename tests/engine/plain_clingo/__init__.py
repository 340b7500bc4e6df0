"""A check of the engine against plain clingo, on random rule files and graphs.

`examples` draws a pack and graphs from a seed, with the text from `rule_files`, `clauses` and
`terms`. `naive` runs them without the engine, and `comparing` sets the two outcomes side by side.
Only the public interface of cci_asp is used.
"""

import clingo


def plain_models(text, count=1):
    """Return the shown atoms of some models, each as a set of strings."""
    control = clingo.Control([str(count), "--warn=none"])
    control.add(text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        return [set(map(str, model.symbols(shown=True))) for model in models]


def plain_atoms(text):
    """Return the shown atoms of a program that has one model."""
    (atoms,) = plain_models(text, 2)
    return atoms
