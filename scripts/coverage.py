#!/usr/bin/env python3
"""Measures how often the 95% intervals marked ok hold the exact value, at every reference point.

Each point gets seeds of its own. Options after -- go to aoimc run, as in: coverage.py -- --precision 0.1%
The exit code is 1 if a metric's coverage is outside 94% to 96.5% overall, or significantly under 92% at a point.
"""
import argparse
import csv
import math
import sys

import tool

METRICS = ("aoi", "peak_aoi", "queue")
AXES = ("policy", "lambda", "delta", "p1_alone", "p1_together", "p2_alone", "p2_together", "p_both", "q1", "q2", "v", "alpha_max",
        "queue_capacity", "battery_capacity")


def chance_of_so_few(hits: int, trials: int, rate: float) -> float:
    return sum(math.exp(math.lgamma(trials + 1) - math.lgamma(k + 1) - math.lgamma(trials - k + 1)
                        + k * math.log(rate) + (trials - k) * math.log(1 - rate)) for k in range(hits + 1))


def describe(point: dict[str, str]) -> str:
    channel = {"0.95": "strong", "0.924": "weak"}.get(point["p1_alone"], "rayleigh")
    extras = [f"{name} {point[name]}" for name, usual in (("q1", "1"), ("q2", "1"), ("v", "200")) if point[name] not in ("", usual)]
    finite = ["finite"] if point["queue_capacity"] else []
    return ", ".join([point["policy"], channel, f"λ {point['lambda']}", f"δ {point['delta']}", *extras, *finite])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=200, help="seeds for each point")
    parser.add_argument("options", nargs="*")
    arguments = parser.parse_args()
    aoimc = tool.build()
    with open(tool.ROOT / "tests" / "AoiMonteCarlo.Tests" / "Data" / "exact.csv", encoding="utf-8") as file:
        points = list(csv.DictReader(file))

    print("| Point | " + " | ".join(f"`{metric}`" for metric in METRICS) + " |\n|---|---|---|---|")
    totals = {metric: [0, 0] for metric in METRICS}
    passed = True
    for number, point in enumerate(points):
        first = number * arguments.seeds + 1
        options = [f"--{axis}={point[axis]}" for axis in AXES if point[axis]]
        rows = tool.rows(aoimc, "run", *options, f"--seed={first}:1:{first + arguments.seeds - 1}", *arguments.options)
        cells = []
        for metric in METRICS:
            # The table has eight digits, and an interval can be nearly that narrow.
            exact = float(point[metric])
            rounding = 0.5 * 10 ** (math.floor(math.log10(exact)) - 7)
            sound = [row for row in rows if row["metric"] == metric and row["status"] == "ok"]
            hits = sum(float(row["ci_low"]) - rounding <= exact <= float(row["ci_high"]) + rounding for row in sound)
            totals[metric][0] += hits
            totals[metric][1] += len(sound)
            too_low = chance_of_so_few(hits, len(sound), 0.92) < 0.01
            passed &= not too_low
            cells.append(f"{hits}/{len(sound)}" + (" **low**" if too_low else ""))
        print(f"| {describe(point)} | {' | '.join(cells)} |", flush=True)

    print("| **All** | " + " | ".join(f"**{100 * hits / trials:.1f}%** of {trials}" for hits, trials in totals.values()) + " |")
    return 0 if passed and all(0.94 <= hits / trials <= 0.965 for hits, trials in totals.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
