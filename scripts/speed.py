#!/usr/bin/env python3
"""Runs aoimc and the C baselines interleaved on the same work, and prints median ratios with their range.

It needs a C compiler and a CPU with AVX2, and a machine that is otherwise idle. The Python peers run if their
packages are installed. The baselines time their own loops, so aoimc's start-up, measured by the same command on
one slot, is subtracted from its time, except in the rows that say "whole process".
"""
import argparse
import os
import re
import statistics
import string
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import tool

BASELINES = tool.ROOT / "bench" / "baselines"
PLAIN = "--warmup 0 --estimator plain --threads 1"
POINT = "--lambda 0.75 --replicas 64"
SWEEP = "--lambda 0.1:0.1:0.8 --delta 0.2:0.1:0.9 --replicas 64"
AVX2_POINT = "0.75 0.6 10000000 64"
VARIANTS = {
    "pra": "--policy pra --q1 0.9 --q2 0.4",
    "dpp-paoi": "--policy dpp-paoi",
    "dpp-energy": "--policy dpp-energy",
    "finite capacities": "--policy dpp-aoi --queue-capacity 1000 --battery-capacity 20",
}

BENCHMARKS = "AoiMonteCarlo.Benchmarks"
# The benchmarks' name for each typed policy, and how much of it is run.
TYPED = {
    "wait-for-age, one point": ("wait-for-age", "--slots 1e8"),
    "threshold ALOHA on 100 nodes": ("aloha-100", "--slots 1e6"),
    "dpp-aoi, one point": ("dpp-aoi", f"{POINT} --slots 1e8"),
    "dpp-aoi, a sweep": ("dpp-aoi", f"{SWEEP} --slots 3e6"),
    "dpp-paoi, one point": ("dpp-paoi", f"{POINT} --slots 5e7"),
    "dpp-paoi, a sweep": ("dpp-paoi", f"{SWEEP} --slots 1e6"),
    "Max-Weight on 10 nodes": ("max-weight-10", "--slots 1e7"),
    "Max-Weight on 1,000 nodes": ("max-weight-1000", "--slots 6e4"),
}
TYPED_MAX_WEIGHT = """
policies.typed.score = "sqrt(weight*p) * age"
node = [{ name = "s", kind = "sensor", count = 10, p = 0.9 }]
"""

PLAIN_SENSORS = "p = 0.5"
MARKOV_LINK = 's.good = { start = 1, next = "if(good, not coin(0.1), coin(0.2))" }'
# The keys of each kind of sensor, and any state that they read. LOAD is 80% of what the policy can deliver.
KINDS = {
    "latest": f'{PLAIN_SENSORS}\nlambda = "LOAD/n"',
    "fcfs": f'{PLAIN_SENSORS}\nlambda = "LOAD/n"\nbuffer = "fcfs"',
    "a Markov channel": f'p = "good"\n[state]\n{MARKOV_LINK}',
}
# Slots times nodes, for some seconds a process.
NODE_SLOTS = 8e7


class Timing(NamedTuple):
    seconds: float
    megabytes: float


class Study:
    def __init__(self, aoimc: str, folder: Path) -> None:
        self.aoimc = aoimc
        self.folder = folder
        self.figures: dict[str, list[float]] = defaultdict(list)
        for name, flag in (("avx2", "-mavx2"), ("scalar", "-march=native"), ("max_weight", "-march=native")):
            subprocess.run(["cc", "-O3", flag, "-o", folder / name, BASELINES / f"{name}.c", "-lm"], check=True)

    def baseline(self, name: str, arguments: str) -> tuple[float, float]:
        """Its AoI and its slots per second."""
        command = [self.folder / name, *arguments.split()]
        words = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()
        return float(words[words.index("age") + 1]), float(words[-1])

    def whole(self, options: str) -> Timing:
        command = [self.aoimc, "run", *options.split()]
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit(f"aoimc run {options} failed")
        return Timing(time.perf_counter() - start, usage.ru_maxrss / 1024)

    def net(self, options: str, slots: float, idle: str | None = None) -> Timing:
        """A run less its start-up, which is timed with the idle options if there are any."""
        run = self.whole(f"{options} --slots {slots:.0f}")
        start_up = self.whole(f"{idle or options} --slots 2")
        return Timing(run.seconds - start_up.seconds, run.megabytes)

    def rate(self, options: str, slots: float, runs: int) -> float:
        return runs * slots / self.net(options, slots).seconds

    def network(self, name: str, policy: str, groups: list[str]) -> str:
        """Writes a scenario with a table of sensors for each group of keys. Returns the options that run it."""
        nodes = "".join(
            f'[[node]]\nname = "{letter}"\nkind = "sensor"\n{keys}\n'
            for letter, keys in zip(string.ascii_lowercase, groups)
        )
        (self.folder / name).write_text(f'policy = "{policy}"\n{nodes}', encoding="utf-8")
        return f"{name} {PLAIN}"

    def agree(self, options: str, theirs: float) -> float:
        """Checks our AoI against a baseline's, which has as much error as ours. Returns our relative half-width."""
        row = tool.rows(self.aoimc, "run", *options.split())[0]
        error_of_difference = 2 ** 0.5 * float(row["std_error"])
        if abs(float(row["mean"]) - theirs) > 5 * error_of_difference + 1e-5:
            raise SystemExit(f"AoI differs: aoimc has {row['mean']} and the baseline {theirs}")
        return float(row["ci_high"]) / float(row["mean"]) - 1

    def add(self, name: str, value: float) -> None:
        self.figures[name].append(value)

    def one_point(self) -> None:
        options = f"--policy dpp-aoi {POINT} {PLAIN}"
        age, avx2 = self.baseline("avx2", AVX2_POINT)
        ours = self.rate(options, 1e7, 64)
        half_width = self.agree(f"{options} --slots 1e7", age)
        self.add("avx2.c, 10⁹ slots/s", avx2 / 1e9)
        self.add("One point, 64 × 10⁷ slots, × avx2.c", ours / avx2)
        whole_rate = 64e7 / self.whole(f"{options} --slots 1e7").seconds
        self.add("The same, whole process, × avx2.c", whole_rate / avx2)
        self.add("Plain C, × avx2.c", self.baseline("scalar", "0.75 0.6 1000000 64")[1] / avx2)

        # The baseline's interval is the plain one, which narrows with the root of the slots.
        theirs = 64e7 * (half_width / 3e-5) ** 2 / avx2
        precise = self.whole("--policy dpp-aoi --lambda 0.75 --precision 0.003% --target aoi --threads 1")
        self.add("±0.003% in aoi, whole process, times sooner than avx2.c", theirs / precise.seconds)
        self.add("One default point, whole process, seconds", self.whole("--policy dpp-aoi").seconds)

    def variants(self, name: str, grid: str, slots: float, runs: int) -> float:
        options = f"--policy dpp-aoi {grid} {PLAIN}"
        usual = self.rate(options, slots, runs)

        def compare(label: str, changed_options: str) -> None:
            self.add(f"{name}: {label}", self.rate(changed_options, slots, runs) / usual)

        for variant, changed in VARIANTS.items():
            compare(f"{variant}, × dpp-aoi", f"{changed} {grid} {PLAIN}")
        compare("control variates, × plain", options.replace("plain", "control"))
        compare("two threads, × one", options.replace("--threads 1", "--threads 2"))
        return usual

    def sweeps(self) -> None:
        avx2 = self.baseline("avx2", AVX2_POINT)[1]
        long_rate = self.variants("Sweep", SWEEP, 1e6, 64 * 64)
        self.add("A sweep of 64 points, × avx2.c", long_rate / avx2)
        to_file = f"--policy dpp-aoi --replicas 16 {PLAIN} --out short.parquet --overwrite"
        short = self.net(f"{to_file} --lambda 0.001:0.002:0.8 --delta 0.004:0.004:1", 1e4, idle=to_file)
        self.add("10⁵ points of 16 × 10⁴ slots to Parquet, × the sweep", 1.6e10 / short.seconds / long_rate)
        self.add("The same, MB", short.megabytes)

    def growth(self) -> None:
        options = f"--policy dpp-aoi {PLAIN}"
        small = self.whole(f"{options} --slots 4e6")
        tenfold = {
            "slots": "--slots 4e7",
            "replicas": "--slots 4e6 --replicas 640",
            "points": "--slots 4e6 --seed 1:1:10",
        }
        for name, larger in tenfold.items():
            large = self.whole(f"{options} {larger}")
            idle = self.whole(f"{options} --slots 2").seconds
            self.add(f"Ten times the {name}, × the time", (large.seconds - idle) / (small.seconds - idle))
            if name == "slots":
                self.add("Ten times the slots, × the memory", large.megabytes / small.megabytes)

    def networks(self) -> None:
        options = self.network("ten.toml", "max-weight", ["count = 5\nweight = 4\np = 0.5", "count = 5\np = 0.9"])
        age, plain_c = self.baseline("max_weight", "1000000 64")
        self.add("Max-Weight on 10 sensors, × plain C", self.rate(options, 4e6, 64) / plain_c)
        self.agree(f"{self.folder}/{options} --slots 1e6", age)
        for policy in ("pra", "max-weight", "dpp-aoi"):
            few = self.rate_per_node(policy, 10)
            many = self.rate_per_node(policy, 1000)
            self.add(f"{policy}: cost per node of 1,000 nodes, × that of 10", few / many)

    def rate_per_node(self, policy: str, nodes: int) -> float:
        options = self.network("many.toml", policy, [f"count = {nodes}\np = 0.9"])
        return self.rate(options, 3e7 / nodes, 64 * nodes)

    def kinds_of_node(self) -> None:
        for policy, load in (("max-weight", "0.4"), ("pra", "0.147")):
            seconds = {}
            for nodes in (10, 1000):
                for kind, keys in {"plain": PLAIN_SENSORS, **KINDS}.items():
                    text = f'policy = "{policy}"\n[[node]]\nname = "s"\nkind = "sensor"\ncount = {nodes}\n{keys}\n'
                    (self.folder / "kind.toml").write_text(text.replace("LOAD", load), encoding="utf-8")
                    seconds[kind, nodes] = self.whole(f"kind.toml {PLAIN} --slots {NODE_SLOTS / nodes:.0f}").seconds
            for kind in KINDS:
                for nodes in (10, 1000):
                    ratio = seconds["plain", nodes] / seconds[kind, nodes]
                    self.add(f"{policy}, {nodes} sensors with {kind}, whole process, × plain sensors", ratio)
            for kind in ("plain", *KINDS):
                growth = seconds[kind, 1000] / seconds[kind, 10]
                self.add(f"{policy} with {kind}: cost per node of 1,000 nodes, × that of 10", growth)

    def typed(self, benchmarks: str) -> None:
        def once(work: str, form: str, options: str) -> tuple[float, str]:
            start = time.perf_counter()
            command = [benchmarks, "once", work, form, *f"{options} {PLAIN}".split()]
            age = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            return time.perf_counter() - start, age

        for name, (work, options) in TYPED.items():
            written, their_age = once(work, "written", options)
            typed, our_age = once(work, "typed", options)
            if abs(float(our_age) / float(their_age) - 1) > 1e-4:
                raise SystemExit(f"{name}: AoI is {our_age} typed and {their_age} written by hand")
            self.add(f"Typed {name}, whole process, × hand-written", written / typed)

    def compiling(self) -> None:
        """All that formulas add to a run of two slots: reading, checking and compiling them."""
        (self.folder / "typed.toml").write_text(TYPED_MAX_WEIGHT, encoding="utf-8")
        self.network("plain.toml", "max-weight", ["count = 10\np = 0.9"])
        cases = {"10 nodes": "count=10", "1,000 nodes": "count=1000", "a sweep of 50 values": "weight=1:1:50"}
        for name, key in cases.items():
            options = "--warmup 0 --slots 2 --replicas 2 --metric weighted_aoi"
            typed = min(self.whole(f"typed.toml --set s.{key} {options}").seconds for _ in range(5))
            plain = min(self.whole(f"plain.toml --set a.{key} {options}").seconds for _ in range(5))
            self.add(f"Compiling for {name}, seconds added to the process", typed - plain)

    def python_peers(self) -> None:
        for python in (sys.executable, "/usr/bin/python3"):
            if not Path(python).exists():
                continue
            done = subprocess.run([python, BASELINES / "python_peers.py"], capture_output=True, text=True)
            if done.returncode == 0:
                avx2 = self.baseline("avx2", AVX2_POINT)[1]
                for name, rate in re.findall(r"with_(\w+) age \S+ slots_per_second (\S+)", done.stdout):
                    self.add(f"Python with {name}, × avx2.c", float(rate) / avx2)
                return
        print("The Python peers need numpy, numba and simpy, and are left out.", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--formulas", action="store_true", help="time only typed policies")
    parser.add_argument("--nodes", action="store_true", help="time only the kinds of node")
    arguments = parser.parse_args()
    rounds = arguments.rounds
    benchmarks = tool.build_project(tool.ROOT / "bench" / BENCHMARKS, BENCHMARKS)
    with tempfile.TemporaryDirectory() as folder:
        study = Study(tool.build(), Path(folder))
        for done in range(rounds):
            print(f"round {done + 1} of {rounds}", file=sys.stderr)
            if not arguments.formulas:
                study.kinds_of_node()
            if arguments.nodes:
                continue
            study.typed(benchmarks)
            study.compiling()
            if arguments.formulas:
                continue
            study.one_point()
            study.variants("One point", POINT, 2e7, 64)
            study.sweeps()
            study.growth()
            study.networks()
        if not (arguments.formulas or arguments.nodes):
            study.python_peers()
    print("| Work | Median | Range |\n|---|---|---|")
    for name, values in study.figures.items():
        spread = f"{min(values):.3g} to {max(values):.3g}" if len(values) > 1 else "one run"
        print(f"| {name} | {statistics.median(values):.3g} | {spread} |")


if __name__ == "__main__":
    main()
