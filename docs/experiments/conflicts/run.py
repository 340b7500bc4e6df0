"""Repeats the cyclic study with a CCD in which one side wins each conflict."""

from dataclasses import replace
from pathlib import Path

from cci_asp.language.program import load_program
from cci_asp.simulation.experiments.design import ALGORITHMS, STUDIES, Settings
from cci_asp.simulation.experiments.replicates import Replicate, run_replicate
from cci_asp.simulation.experiments.statistics import Results

GRAPHS = 200
PAIRS = (("CCD", "CCI"), ("CCI-OR", "CCD"), ("CCI", "CCD+OR"))


def main() -> None:
    settings = Settings(sizes=(5_000, 50_000))
    plans = {name: settings.plan(name) for name in STUDIES["cyclic"].algorithms}
    for name in ("CCD", "CCD+OR"):
        program = load_program(Path(__file__).parent / ALGORITHMS[name].pack)
        plans[name] = replace(plans[name], program=program)
    trials = (Replicate("cyclic", graph, settings, plans) for graph in range(GRAPHS))
    results = Results(record for trial in trials for record in run_replicate(trial))
    for measure in ("shd", "shd_by_ends"):
        for rows in settings.sizes:
            for first, second in PAIRS:
                gap = results.difference("cyclic", rows, first, second, measure)
                print(
                    f"{measure}, n = {rows}, {first} less {second}: {gap.mean:.2f}, t = {gap.t:.1f}"
                )


if __name__ == "__main__":
    main()
