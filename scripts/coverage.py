#!/usr/bin/env python3
"""Measures how often the 95% intervals marked ok hold the exact value. Each point gets seeds of its own.

reference  The age, peak age and queue at 22 points with independent exact values, 200 seeds each. The exit code is 1
           if a metric covers outside 94% to 96.5% overall, or significantly under 92% at a point.
refined    The same points, run roughly and then refined, with the same bounds.
random     Every metric at 300 random points, 50 seeds each, against solve. The exit code is 1 if a metric covers
           outside 94% to 96.5%, or significantly under 90% at a point, or if over 1% of the ages outside the
           two-mode bands are flagged. With under 16 replicas only the lower bounds apply.
formulas   Nine studies with typed policies and metrics, 200 seeds each, with the bounds of reference.
nodes      Six studies with buffers, keys that follow the state or two channels, and two slow cases, likewise.
memories   Slow and periodic variables, 50 seeds each. Their rows may be flagged or wide, so only the lower bounds
           of reference apply.
models     360 random typed scenarios and networks, against solve and the closed forms. The exit code is 1 if a family
           covers outside 93.5% to 97%, or if over 3% of its rows are flagged at the default length.

Options after -- go to aoimc, as in: coverage.py --study random -- --replicas 8 --slots 2e4
"""
import argparse
import csv
import sys

import formula_study
import model_study
import random_study
import refine_study
import tool

METRICS = ("aoi", "peak_aoi", "queue")
AXES = (
    "policy", "lambda", "delta", "p1_alone", "p1_together", "p2_alone", "p2_together", "p_both",
    "q1", "q2", "v", "alpha_max", "queue_capacity", "battery_capacity",
)
USUAL_PARAMETERS = {"q1": "1", "q2": "1", "v": "200"}
# The table has eight digits, and an interval can be nearly that narrow.
TABLE_DIGITS = 8

LEAST_COVERAGE, MOST_COVERAGE = 0.94, 0.965
LEAST_AT_A_POINT = 0.92
SIGNIFICANCE = 0.01


def describe(point: dict[str, str]) -> str:
    channel = {"0.95": "strong", "0.924": "weak"}.get(point["p1_alone"], "rayleigh")
    extras = [f"{name} {point[name]}" for name, usual in USUAL_PARAMETERS.items() if point[name] not in ("", usual)]
    finite = ["finite"] if point["queue_capacity"] else []
    return ", ".join([point["policy"], channel, f"λ {point['lambda']}", f"δ {point['delta']}", *extras, *finite])


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def is_too_low(counts: random_study.Tally) -> bool:
    return tool.chance_of_so_few(counts.hits, counts.trials, LEAST_AT_A_POINT) < SIGNIFICANCE


def cell(counts: random_study.Tally) -> str:
    return f"{counts.hits}/{counts.trials}" + (" **low**" if is_too_low(counts) else "")


def typed_study(cases: list[formula_study.Case], bounds: tuple[float, float]) -> bool:
    print_row("Case", "Covered", "Flagged")
    print("|---|---|---|")
    total = random_study.Tally()
    passed = True
    for case in cases:
        counts = formula_study.tally(case)
        total.add(counts)
        passed &= not is_too_low(counts)
        print_row(case.name, cell(counts), str(counts.flagged))

    coverage = total.hits / total.trials
    print_row("**All**", f"**{100 * coverage:.1f}%** of {total.trials}", str(total.flagged))
    return passed and bounds[0] <= coverage <= bounds[1]


def reference_study(aoimc: str, seeds: int, more: list[str], refines: bool) -> bool:
    with open(tool.ROOT / "tests" / "AoiMonteCarlo.Tests" / "Data" / "exact.csv", encoding="utf-8") as file:
        points = list(csv.DictReader(file))

    print_row("Point", *(f"`{metric}`" for metric in METRICS))
    print("|---|---|---|---|")
    totals = {metric: random_study.Tally() for metric in METRICS}
    passed = True
    for number, point in enumerate(points):
        first = number * seeds + 1
        options = [f"--{axis}={point[axis]}" for axis in AXES if point[axis]]
        options += [f"--seed={first}:1:{first + seeds - 1}", *more]
        rows = refine_study.rows(aoimc, *options) if refines else tool.rows(aoimc, "run", *options)
        cells = []
        for metric in METRICS:
            own = [row for row in rows if row["metric"] == metric]
            counts = random_study.Tally(*tool.count_hits(own, float(point[metric]), TABLE_DIGITS))
            totals[metric].add(counts)
            passed &= not is_too_low(counts)
            cells.append(cell(counts))
        print_row(describe(point), *cells)

    overall = totals.values()
    print_row("**All**", *(f"**{100 * total.hits / total.trials:.1f}%** of {total.trials}" for total in overall))
    return passed and all(LEAST_COVERAGE <= total.hits / total.trials <= MOST_COVERAGE for total in overall)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    studies = ("reference", "refined", "random", "formulas", "nodes", "memories", "models")
    parser.add_argument("--study", choices=studies, default="reference")
    parser.add_argument("--seeds", type=int, help="seeds for each point")
    parser.add_argument("--points", type=int, help="how many random points")
    parser.add_argument("--draw", type=int, default=0, help="which set of random points")
    parser.add_argument("options", nargs="*")
    arguments = parser.parse_args()
    aoimc = tool.build()
    if arguments.study in ("reference", "refined"):
        passed = reference_study(aoimc, arguments.seeds or 200, arguments.options, arguments.study == "refined")
    elif arguments.study in ("formulas", "nodes"):
        table = formula_study.exact_values(of_nodes=arguments.study == "nodes")
        cases = formula_study.studies(aoimc, table, arguments.seeds or 200, arguments.options)
        passed = typed_study(cases, (LEAST_COVERAGE, MOST_COVERAGE))
    elif arguments.study == "memories":
        cases = formula_study.memories(aoimc, arguments.seeds or 50, arguments.options)
        passed = typed_study(cases, (LEAST_COVERAGE, 1))
    elif arguments.study == "models":
        passed = model_study.run(aoimc, arguments.points or 360, arguments.draw, arguments.options)
    else:
        points = arguments.points or 300
        passed = random_study.run(aoimc, points, arguments.seeds or 50, arguments.draw, arguments.options)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
