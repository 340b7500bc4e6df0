"""Discovery against its peers, side by side in one run, on seeded data. `make bench` runs it.

Run (on Linux or macOS): python benchmarks/speed.py [PART ...] [--sachs FILE]
"""

from __future__ import annotations

import argparse
import contextlib
import io
import multiprocessing
import os
import platform
import resource
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean

import independence
import kernel
import numpy as np

import cci_asp
from cci_asp.audit import audit
from cci_asp.simulation import simulate

ALPHA, ROWS = 0.001, 10_000
PATIENCE = 20
"""Seconds after which a peer is stopped. Its time then counts as this, which flatters it."""

SACHS = Path(__file__).parents[2] / "shared" / "data" / "sachs.2005.continuous.txt"


def timed(function, *arguments, repeats=1, **options):
    """Return the least time of several calls, and the last value."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = function(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times), value


def patiently(function, data, repeats):
    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, stop)
    signal.alarm(PATIENCE * repeats)
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            return timed(function, data, repeats=repeats)[0]
    except TimeoutError:
        return PATIENCE
    finally:
        signal.alarm(0)


def ours(data, **options):
    return cci_asp.discover(data, ALPHA, "fisher-z", confidence=False, **options)


def as_users_run_it(data):
    """The choice of a test, confidence, and the derivations that printing needs."""
    return str(cci_asp.discover(data, ALPHA))


def models(vertices, count, rows=ROWS):
    return (simulate(vertices, rows, seed=1000 + seed).data for seed in range(count))


def peers(options):
    import andrey
    from causallearn.search.ConstraintBased.FCI import fci

    def causal_learn(data):
        fci(data, alpha=ALPHA, show_progress=False)

    def fastest(data):
        andrey.fci(data, alpha=ALPHA)

    for warm in (as_users_run_it, causal_learn, fastest):
        patiently(warm, next(models(20, 1)), 1)
    sets = {
        "20": models(20, 10),
        "50": models(50, 10),
        "100": models(100, 6),
        "400": models(400, 3),
    }
    if options.sachs.is_file():
        sets["Sachs"] = [np.loadtxt(options.sachs, skiprows=1)]
    print(
        "| variables | cci-asp | as users run it | in clingo | runs cut | causal-learn | andrey |"
    )
    print("| --- | --- | --- | --- | --- | --- | --- |")
    speed_ups, to_fastest = [], {}
    for name, datasets in sets.items():
        own, explained, shares, cut, slow, fast = [], [], [], [], [], []
        for data in datasets:
            seconds, result = timed(ours, data, repeats=2)
            own.append(seconds)
            explained.append(timed(as_users_run_it, data)[0])
            phases = result.phases
            shares.append(sum(p.clingo_seconds for p in phases) / sum(p.seconds for p in phases))
            cut.append(not result.complete)
            fast.append(patiently(fastest, data, 2) / seconds)
            if name != "400":
                slow.append(patiently(causal_learn, data, 1) / seconds)
        to_fastest[name] = geometric_mean(fast)
        speed_ups += [geometric_mean(slow)] if slow else []
        print(
            f"| {name} | {geometric_mean(own):.3f} s | {geometric_mean(explained):.3f} s "
            f"| {np.mean(shares):.0%} | {sum(cut)} of {len(cut)} "
            f"| {f'{speed_ups[-1]:.1f}' if slow else 'not run'} | {geometric_mean(fast):.2f} |",
            flush=True,
        )
    print("A peer's column is its time over ours; times and ratios are geometric means.")
    print(f"Geometric mean against causal-learn: {geometric_mean(speed_ups):.1f}")
    print(f"Against andrey at 20 and 50: {geometric_mean(map(to_fastest.get, ('20', '50'))):.2f}")


def cuts(_):
    for vertices in (20, 50):
        count = sum(not ours(data).complete for data in models(vertices, 100))
        print(f"{vertices} variables: {count} of 100 runs had a cut search")


def _thousand():
    warnings.simplefilter("ignore")
    seconds, result = timed(ours, next(models(1000, 1)))
    seconds += timed(result.render, "json")[0]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, len(result.cuts), peak / 2 ** (30 if sys.platform == "darwin" else 20)


def scale(_):
    # A fresh server process is small, so its children's peaks are their own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        seconds, cut, peak = pool.submit(_thousand).result()
    print(f"1,000 variables, JSON included: {seconds:.1f} s, {peak:.2f} GiB, {cut} searches cut")
    few, many = (
        sum(timed(ours, d, repeats=2)[0] for d in models(50, 5, n)) for n in (ROWS, 10 * ROWS)
    )
    print(f"Ten times the rows, at 50 variables: {many / few:.1f} times the time")
    rng = np.random.default_rng(0)
    dense = rng.normal(size=(ROWS, 3)) @ rng.uniform(0.4, 1, (3, 40)) + rng.normal(size=(ROWS, 40))
    seconds, result = timed(ours, dense)
    unconfirmed = sum(not edge.confirmed for edge in result.edges)
    edges = f"{unconfirmed} of {len(result.edges)} edges"
    print(f"Dense, 40 variables: {seconds:.0f} s, {edges} unconfirmed")


def plus(_):
    ratios = []
    for data in models(100, 6):  # The packs take turns, so that a slow spell meets both.
        turns = [
            [timed(ours, data, pack=pack)[0] for pack in ("cci", "cci-plus")] for _ in range(5)
        ]
        without, with_more = np.min(turns, axis=0)
        ratios.append(with_more / without)
    print(f"cci-plus at 100 variables: {geometric_mean(ratios):.2f} times the time of cci")


def start_up(options):
    def whole(*command):
        return timed(subprocess.run, command, repeats=5, check=True, capture_output=True)[0]

    baseline = whole(sys.executable, "-c", "import numpy, scipy.stats, clingo, networkx")
    command = Path(sys.executable).with_name("cci-asp")
    print(f"Importing the dependencies: {baseline:.2f} s")
    print(f"--help: {whole(command, '--help') / baseline:.2f} times that")
    if options.sachs.is_file():
        ratio = whole(command, "discover", options.sachs) / baseline
        print(f"discover on Sachs: {ratio:.2f} times that")


def audit_rate(_):
    print(f"Audit on two cores: {4000 / timed(audit, graphs=4000, jobs=2)[0]:.0f} graphs a second")


PARTS = {
    "peers": peers,
    "cuts": cuts,
    "kernel": lambda _: kernel.main(),
    "tests": lambda options: independence.main(options.sachs),
    "scale": scale,
    "plus": plus,
    "start-up": start_up,
    "audit": audit_rate,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"Any of {', '.join(PARTS)}; by default all.")
    parser.add_argument("--sachs", type=Path, default=SACHS, help="sachs.2005.continuous.txt")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if not options.sachs.is_file():
        print("The Sachs data are left out: give their file with --sachs.")
    for part in options.parts or PARTS:
        print(flush=True)
        PARTS[part](options)


if __name__ == "__main__":
    main()
