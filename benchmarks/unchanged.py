"""Show that two checkouts give the same results, on the recorded cases and the public data.

    PYTHONPATH=../before python benchmarks/unchanged.py record before.jsonl.gz
    PYTHONPATH=. python benchmarks/unchanged.py record after.jsonl.gz
    python benchmarks/unchanged.py compare before.jsonl.gz after.jsonl.gz

`record` runs whichever cci_asp is importable, and says which. It uses only the public interface.
The inputs come from beside this file, so one copy of it serves both checkouts.

`compare` exits with 1 if anything differs, except the line on which a rule is written.
"""

import argparse
import gzip
import json
import multiprocessing
import os
import re
import sys
import time
import warnings
import zlib
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
UNSOUND = ROOT / "examples" / "unsound"
DATA = ROOT.parent / "shared" / "data"

PACKS = ("cci", "cci-plus", "cci-published", "ccd", "ccd-plus-or", "fci", "rfci", "pc")
STRATEGIES = ("robust", "paper")
# One case in so many is also run with a cut search and with a user's rules.
CASES_PER_VARIANT = 10
# Every other table holds measurements, and gets Fisher's z.
FITTING_TEST = {".discrete.": "g2", ".mixed.": "mixed"}
# The indicators of the conditions are collinear, so one of them must go.
EXCLUDED = {"sachs.2005.experimental.txt": ["cd3_cd28"]}
# The order of a sum may move the last digits of a p-value.
P_VALUE_DIGITS = 8

TESTS = ("sepsets", "supseps", "answers")
REVIEW = ("restored", "ambiguous", "doubtful")
STORED = ("edges", "conflicts", "derivations", "underlines", "cuts", "notes", *TESTS, *REVIEW)
SOURCE_LINES = "source lines"
MOST_SHOWN = 160


class Run(NamedTuple):
    """A call of `oracle` on a case, or of `discover` on the path of a table."""

    name: str
    subject: dict | Path
    options: dict


def case_runs():
    unsound = sorted(UNSOUND.glob("*.lp"))
    for file in sorted(CASES.glob("*.jsonl")):
        for number, line in enumerate(file.read_text("utf-8").splitlines()):
            case, variants = json.loads(line), {"": {}}
            if "name" in case or number % CASES_PER_VARIANT == 0:
                variants |= {f" max_depth={depth}": {"max_depth": depth} for depth in (0, 1)}
                variants[" unsound"] = {"rules": unsound}
                variants[" unsound max_depth=1"] = {"rules": unsound, "max_depth": 1}
            for (variant, options), pack in product(variants.items(), PACKS):
                name = f"{file.name}:{number + 1} {pack}{variant}"
                yield Run(name, case, options | {"pack": pack})


def table_runs():
    for table in sorted([*DATA.rglob("*.txt"), *DATA.rglob("*.txt.gz")]):
        if table.name.endswith((".graph.txt", ".knowledge.txt")):
            continue
        test = next((test for word, test in FITTING_TEST.items() if word in table.name), "fisher-z")
        knowledge = table.with_name(table.name.partition(".")[0] + ".knowledge.txt")
        variants = {"": {}}
        if knowledge.exists():
            variants[" knowledge"] = {"knowledge": knowledge}
        for (variant, options), strategy, pack in product(variants.items(), STRATEGIES, PACKS):
            name = f"{table.name} {pack} {test} {strategy}{variant}"
            chosen = {"pack": pack, "test": test, "strategy": strategy}
            yield Run(name, table, options | chosen | {"exclude": EXCLUDED.get(table.name)})


def outcome(run):
    """Return one line of JSON: what the run concluded, or the error that it raised on purpose."""
    import cci_asp

    warnings.simplefilter("ignore", cci_asp.CciWarning)
    try:
        if isinstance(run.subject, Path):
            result = cci_asp.discover(run.subject, **run.options)
        else:
            case = run.subject
            graph = cci_asp.CausalGraph(
                tuple(case["observed"]),
                tuple(map(tuple, case["edges"])),
                tuple(case["latent"]),
                tuple(case["selection"]),
            )
            result = cci_asp.oracle(graph, **run.options)
        document = json.loads(result.render("json"), parse_float=rounded)
        stored = {field: document[field] for field in STORED}
    except cci_asp.CciError as error:
        stored = {"error": f"{type(error).__name__}: {error}"}
    line = json.dumps({"run": run.name} | stored)
    for folder in (DATA, ROOT):  # Where the checkout lies is no part of a result.
        line = line.replace(json.dumps(f"{folder}{os.sep}")[1:-1], "")
    return line


def rounded(number):
    return float(f"{float(number):.{P_VALUE_DIGITS}g}")


def record(file, every, jobs):
    import cci_asp

    if not DATA.is_dir():
        print("../shared/data is absent, so only the cases are run", file=sys.stderr)
    # A checksum, unlike a stride, does not fall in step with the packs and pick only some.
    runs = [r for r in (*case_runs(), *table_runs()) if zlib.crc32(r.name.encode()) % every == 0]
    print(f"{len(runs):,} runs of {Path(cci_asp.__file__).parent}", flush=True)
    start, errors = time.perf_counter(), 0
    unfinished = file.with_name(file.name + ".part")
    with (
        ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool,
        gzip.open(unfinished, "wt", encoding="utf-8") as lines,
    ):
        for done, line in enumerate((map if jobs == 1 else pool.map)(outcome, runs), 1):
            print(line, file=lines)
            errors += "error" in json.loads(line)
            if done % 500 == 0 or done == len(runs):
                seconds = time.perf_counter() - start
                print(f"{done:,} done in {seconds:.0f} s; {errors:,} ended in an error", flush=True)
    unfinished.replace(file)
    return 0


def by_kind(stored):
    """Split a run into the kinds of thing that are compared."""
    if "error" in stored:
        return {"errors": stored["error"]}
    lines = {}

    def without_line(derivation, place):
        file, line = re.fullmatch(r"(.*?)(?::(\d+))?", derivation["source"]).groups()
        lines[place] = line
        return derivation | {"source": file}

    def end(item):
        return f"{item['a']} to {item['b']}"

    derivations = {end(each): without_line(each, end(each)) for each in stored["derivations"]}
    conflicts = {}
    for conflict in stored["conflicts"]:
        numbered = enumerate(conflict["reasons"])
        reasons = [without_line(reason, f"{end(conflict)}, reason {n}") for n, reason in numbered]
        conflicts[end(conflict)] = conflict | {"reasons": reasons}
    return {
        "errors": None,
        "edges": {end(edge): {"confirmed": edge["confirmed"]} for edge in stored["edges"]},
        "marks": {end(edge): [edge["mark_a"], edge["mark_b"]] for edge in stored["edges"]},
        "conflicts": conflicts,
        "derivations": derivations,
        **{field: stored[field] for field in ("underlines", "cuts", "notes")},
        "tests": {field: stored[field] for field in TESTS},
        "review": {field: stored[field] for field in REVIEW},
        SOURCE_LINES: lines,
    }


def first_difference(a, b, path=""):
    """Say where two unequal JSON values first part, and what each has there."""
    if isinstance(a, list) and isinstance(b, list):
        a, b = dict(enumerate(a)), dict(enumerate(b))
    if isinstance(a, dict) and isinstance(b, dict):
        for key in a | b:
            if a.get(key) != b.get(key):
                return first_difference(a.get(key), b.get(key), f"{path}/{key}")
    return f"{path or '/'}\n      A: {a!s:.{MOST_SHOWN}}\n      B: {b!s:.{MOST_SHOWN}}"


def read(file):
    with gzip.open(file, "rt", encoding="utf-8") as lines:
        for line in lines:
            yield json.loads(line)["run"], line


def compare(a, b, show):
    # A whole record takes several hundred megabytes as text.
    waiting = {name: zlib.compress(line.encode(), 1) for name, line in read(a)}
    found, compared = defaultdict(list), 0
    for name, line in read(b):
        if name not in waiting:
            found["only in B"].append(name)
            continue
        compared += 1
        before, after = (
            by_kind(json.loads(text)) for text in (zlib.decompress(waiting.pop(name)), line)
        )
        for kind in before:
            if kind in after and before[kind] != after[kind]:
                found[kind].append(f"{name}: {first_difference(before[kind], after[kind])}")
    if waiting:
        found["only in A"] = list(waiting)
    moved = found.pop(SOURCE_LINES, [])
    print(f"{compared:,} runs compared")
    for kind, differences in found.items():
        print(f"{kind}: {len(differences):,} runs differ")
        for difference in differences[:show]:
            print(f"    {difference}")
    if moved:
        print(f"{SOURCE_LINES}: {len(moved):,} runs cite other lines, which is no failure")
    if compared and not found:
        print("The results are unchanged.")
        return 0
    return 1


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    recording = commands.add_parser("record", help="run everything, and store the results")
    recording.add_argument("file", type=Path, help="where they go, as JSON lines under gzip")
    recording.add_argument(
        "--every", type=positive, default=1, metavar="N", help="a fixed slice of one run in N"
    )
    recording.add_argument("--jobs", type=positive, default=1, metavar="N", help="processes")
    recording.set_defaults(command=record)
    comparing = commands.add_parser("compare", help="report the differences of two records")
    comparing.add_argument("a", type=Path)
    comparing.add_argument("b", type=Path)
    comparing.add_argument("--show", type=int, default=3, metavar="N", help="examples of a kind")
    comparing.set_defaults(command=compare)
    arguments = vars(parser.parse_args())
    # One thread, so that the numbers depend neither on --jobs nor on the count of cores.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    return arguments.pop("command")(**arguments)


if __name__ == "__main__":
    sys.exit(main())
