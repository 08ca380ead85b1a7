#!/usr/bin/env python3
"""Times solve as a whole process, with its peak memory: against plain C, and then each study and some large chains.

It prints Markdown tables, and takes about ten minutes. It needs Linux and a C compiler.
"""
import argparse
import csv
import os
import subprocess
import tempfile
import time
from pathlib import Path

import tool
from stopwatch import BASELINES, Stopwatch

STUDIES = tool.ROOT / "tests" / "AoiMonteCarlo.Tests" / "Data" / "studies"
BYTES_PER_UNIT_OF_PEAK = 1024
ROUNDS = 5

WALKS = """
policy = "max-age"
[state]
x = { start = 0, next = "max(0, min(99, x + coin(0.5) - coin(0.5)))" }
y = { start = 0, next = "max(0, min(99, y + coin(0.5) - coin(0.49)))" }
z = { start = 0, next = "max(0, min(99, z + coin(0.3) - coin(0.31)))" }
[metrics]
product = "x * y * z"
"""
SENSORS = '[[node]]\nname = "s"\nkind = "sensor"\n'

# These are timed on one thread, in units of the baseline's time for four sensors with their ages cut at 24.
AGAINST_C = {
    "Four sensors, optimal": "--policy optimal --set s.count=4 --set s.p=0.5+i/10",
    "Forty alike sensors, pra": "--policy pra --set s.count=40 --set s.p=0.8",
    "Refusing optimal on 25 sensors": "--policy optimal --set s.count=25 --set s.p=0.3+i/50",
}

# Each is a scenario's text, or none, and options.
CASES = {
    "Three random walks: 10^6 states, 27 steps from each": (WALKS + SENSORS, ""),
    "Four sensors, max-weight": (SENSORS, "--policy max-weight --set s.count=4 --set s.p=0.35+i/10"),
    "Five sensors, optimal": (SENSORS, "--policy optimal --set s.count=5 --set s.p=0.5+i/10"),
    "Six alike sensors, optimal": (SENSORS, "--policy optimal --set s.count=6 --set s.p=0.8"),
    "Six sensors, optimal": (SENSORS, "--policy optimal --set s.count=6 --set s.p=0.1+i/20"),
    "Ten sensors, max-weight": (SENSORS, "--policy max-weight --set s.count=10 --set s.p=0.2+i/20"),
    "dpp-aoi at 0.46, 0.59, 20": (None, "--policy dpp-aoi --lambda 0.46 --delta 0.59 --v 20"),
    "dpp-aoi at 0.86, 0.25, 1": (None, "--policy dpp-aoi --lambda 0.86 --delta 0.25 --v 1"),
    "dpp-aoi at 0.62, 0.6, 200": (None, "--policy dpp-aoi --lambda 0.62 --delta 0.6"),
    "dpp-energy at 0.9, 0.1, 200": (None, "--policy dpp-energy --lambda 0.9 --delta 0.1"),
}


def report(name: str, aoimc: str, arguments: list[str]) -> None:
    start = time.perf_counter()
    command = [aoimc, "solve", *arguments, "--format", "csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        rows = list(csv.DictReader(process.stdout))
        _, _, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    gigabytes = usage.ru_maxrss * BYTES_PER_UNIT_OF_PEAK / 1e9
    statuses = sorted({row["status"] for row in rows})
    print(f"| {name} | {seconds:.1f} | {gigabytes:.1f} | {rows[0]['mean']} | {', '.join(statuses)} |", flush=True)


def against_c(aoimc: str, folder: Path) -> str:
    watch = Stopwatch(folder)
    source = BASELINES / "value_iteration.c"
    subprocess.run(["cc", "-O3", "-march=native", "-o", folder / source.stem, source, "-lm"], check=True)
    scenario = watch.write("sensors.toml", SENSORS)
    for watch.instruction_set in [*watch.sets] * ROUNDS:
        _, unit = watch.baseline(source.stem, "24")
        watch.add("The baseline, in seconds", unit)
        for name, options in AGAINST_C.items():
            watch.add(name, watch.time(aoimc, f"solve {scenario} --threads 1 {options}").seconds / unit)
    return watch.table()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tool", help="a built aoimc, or a commit; the default is the working tree")
    with tempfile.TemporaryDirectory() as folder:
        aoimc = tool.find_or_build(parser.parse_args().tool, Path(folder))
        print(against_c(aoimc, Path(folder)), end="\n\n", flush=True)
        print("| Work | Seconds | GB | First mean | Statuses |\n|---|---|---|---|---|")
        for study in sorted(STUDIES.glob("*.toml")):
            report(study.stem, aoimc, [str(study)])
        scenario = Path(folder) / "scenario.toml"
        for name, (text, options) in CASES.items():
            scenario.write_text(text or "", encoding="utf-8")
            report(name, aoimc, ([str(scenario)] if text else []) + options.split())


if __name__ == "__main__":
    main()
