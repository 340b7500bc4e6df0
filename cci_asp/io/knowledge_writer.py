"""Writes background knowledge as a file that `knowledge_file` reads."""

from __future__ import annotations

from collections.abc import Iterable

from cci_asp.knowledge import Knowledge


def knowledge_text(knowledge: Knowledge) -> str:
    """Return knowledge in Tetrad's format. A section that Tetrad lacks appears only if needed.

    >>> knowledge_text(Knowledge(tiers=[["a"], ["b c"]])).splitlines()[:4]
    ['/knowledge', 'addtemporal', '1 a', '2 "b c"']
    """
    lines = ["/knowledge", "addtemporal"]
    lines += (f"{place} {_names(tier)}".strip() for place, tier in enumerate(knowledge.tiers, 1))
    lines += ("", "forbiddirect", *map(_names, knowledge.forbidden))
    lines += ("", "requiredirect", *map(_names, knowledge.required))
    ours = {
        "ancestors": knowledge.ancestors,
        "non_ancestors": knowledge.non_ancestors,
        "contexts": [knowledge.contexts] * bool(knowledge.contexts),
    }
    for section, statements in ours.items():
        lines += ("", section, *map(_names, statements)) if statements else ()
    return "\n".join(lines) + "\n"


def _names(names: Iterable[str]) -> str:
    return " ".join(name if name.isidentifier() else f'"{name}"' for name in names)
