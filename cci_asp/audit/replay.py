"""The options that repeat a run: as arguments of `oracle`, and as its command."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from cci_asp.running.plan import Plan


def oracle_options(plan: Plan) -> dict[str, Any]:
    """Return the arguments of `cci_asp.oracle` that differ from its defaults, but for knowledge."""
    choice, usual, assumed = plan.program.choice, plan.program.pack.assumptions, plan.assumptions
    options: dict[str, Any] = {
        "pack": choice.pack if choice.pack != "cci" else None,
        "rules": list(choice.rules) or None,
        "without": list(choice.without) or None,
        "stage": choice.stage,
        "separation": assumed.separation if assumed.separation != usual.separation else None,
        "max_depth": plan.schedule.max_depth,
    }
    has_default = plan.knowledge.tiers or plan.knowledge.denials  # They assume no selection.
    if (assumed.cycles, assumed.latent) != (usual.cycles, usual.latent):
        options["assume"] = assumed.constants()
    elif assumed.selection != usual.selection or has_default:
        options["selection_bias"] = assumed.selection
    return {name: value for name, value in options.items() if value is not None}


def flags(options: Mapping[str, Any]) -> Iterator[str]:
    """Spell those arguments as the command takes them.

    >>> list(flags({"rules": ["a.lp"], "selection_bias": False, "assume": []}))
    ['--rules', 'a.lp', '--no-selection-bias', '--assume', 'nothing']
    """
    for name, value in options.items():
        word = name.replace("_", "-")
        if isinstance(value, bool):
            yield f"--{word}" if value else f"--no-{word}"
        else:
            for each in (value or ["nothing"]) if isinstance(value, list) else [value]:
                yield from (f"--{word}", str(each))
