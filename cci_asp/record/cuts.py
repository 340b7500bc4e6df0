"""Says what the limits cut, and what would help."""

from __future__ import annotations

from collections import Counter

from cci_asp.independence.protocol import LEAST_BUDGET, SHARES
from cci_asp.record.record import Record
from cci_asp.text.names import counted

_WITHIN_REACH = 30
"""A budget of up to so many times the present one is worth proposing."""


def cut_summary(result: Record) -> str:
    """Say in one sentence what the limits cut."""
    phases = Counter(cut.phase for cut in result.cuts)
    unconfirmed = sum(not edge.confirmed for edge in result.edges)
    effects = [f"{counted(unconfirmed, 'edge')} unconfirmed"] * bool(
        unconfirmed or "review" not in phases
    )
    effects += ["contradictions among the tests unseen"] * ("review" in phases)
    return (
        f"a limit cut {len(result.cuts):,} of the searches short "
        f"({', '.join(f'{phase}: {count:,}' for phase, count in phases.items())}), which leaves "
        f"{' and '.join(effects)}; {_advice(result, 2 * unconfirmed > len(result.edges))}"
    )


def _advice(result: Record, most_edges: bool) -> str:
    settings = result.settings
    depth, budget = settings.get("max_depth"), settings.get("budget")
    if "time_limit" in settings:
        return "raise --time-limit to go further"
    if depth is not None and all(cut.depth == depth for cut in result.cuts):
        return "raise --max-depth to go further"
    if not most_edges or not isinstance(budget, int):
        return f"raise --budget{' or --max-depth' * (depth is not None)} to go further"
    degrees = Counter(name for edge in result.edges for name in (edge.a, edge.b))
    sets = [2 ** (degree - 1) for degree in degrees.values() for _ in range(degree)]
    needed = max(sum(sets), SHARES * max(sets), 2 * budget)
    if needed <= _WITHIN_REACH * max(budget, LEAST_BUDGET):
        unit = 10 ** (len(str(needed)) - 1)
        both = " and no --max-depth" * (depth is not None)
        return f"--budget {-(-needed // unit) * unit}{both} would try every set of neighbours"
    return (
        f"with up to {max(degrees.values())} neighbours a variable, a larger budget would not "
        "help. Choose fewer --columns, replace the items of a scale by their score, or lower "
        "--alpha, which drops weak edges"
    )
