#!/usr/bin/env python3
"""Times aoimc beside other programs on the same work, and prints median ratios with their range.

Every time is that of a whole process. Each figure is given with AVX-512, where the processor has it, and with
DOTNET_EnableAVX512=0. It needs Linux, a C compiler, AVX2 and a machine that is otherwise idle.

kernels    A sweep and one point against hand-written C, and the sweep's variants against the sweep.
release    Everyday commands against an earlier commit.
reproduce  The paper's study, likewise.
formulas   Typed policies against hand-written ones, and the time to compile them.
nodes      Networks, and each kind of node against plain sensors.
scale      Many short points, memory, precision and the other baselines. The Python ones need their packages.
"""
import argparse
import csv
import io
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cached_property
from pathlib import Path

import tool
from stopwatch import BASELINES, Stopwatch, Timing

STUDIES = ("kernels", "release", "reproduce", "formulas", "nodes", "scale")
FIRST_RELEASE = "48c64db"

PLAIN = "--warmup 0 --estimator plain --threads 1"
POINT = "--lambda 0.75 --replicas 64"
SWEEP = "--lambda 0.1:0.1:0.8 --delta 0.2:0.1:0.9 --replicas 64"
SWEEP_POINTS = 64
VARIANTS = {
    "pra": "--policy pra --q1 0.9 --q2 0.4",
    "dpp-paoi": "--policy dpp-paoi",
    "dpp-energy": "--policy dpp-energy",
    "finite stores": "--queue-capacity 1000 --battery-capacity 20",
    "control variates": "--estimator control",
    "two threads": "--threads 2",
    "three age thresholds": "--age-thresholds 5,10,20",
    "two quantiles": "--quantiles 0.5,0.99",
}
ALOHA = 'policy = "pra"\nnode = [{ name = "s", kind = "sensor", count = 10, q = "0.02:0.02:0.32" }]\n'
# Each command, and how often it is repeated in a round.
EVERYDAY = {
    "One default point": ("run --policy dpp-aoi", 9),
    "A sweep over lambda": ("run --lambda 0.1:0.1:0.9 --out results.parquet --overwrite", 3),
    "16 values of q for ALOHA on 10 sensors": ("run aloha.toml", 1),
}

BENCHMARKS = "AoiMonteCarlo.Benchmarks"
# The benchmarks' name for each typed policy, and how much of it is run.
TYPED = {
    "wait-for-age, one point": ("wait-for-age", "--slots 5e7"),
    "threshold ALOHA on 100 nodes": ("aloha-100", "--slots 1e6"),
    "dpp-aoi, one point": ("dpp-aoi", f"{POINT} --slots 5e7"),
    "dpp-aoi, a sweep": ("dpp-aoi", f"{SWEEP} --slots 2e6"),
    "dpp-paoi, one point": ("dpp-paoi", f"{POINT} --slots 3e7"),
    "dpp-paoi, a sweep": ("dpp-paoi", f"{SWEEP} --slots 1e6"),
    "Max-Weight on 10 nodes": ("max-weight-10", "--slots 5e6"),
    "Max-Weight on 1,000 nodes": ("max-weight-1000", "--slots 4e4"),
}
TYPED_MAX_WEIGHT = 'policies.typed.score = "sqrt(weight*p) * age"'

PLAIN_SENSORS = "p = 0.5"
MARKOV_LINK = 's.good = { start = 1, next = "if(good, not coin(0.1), coin(0.2))" }'
# The keys of each kind of sensor, and any state that they read. LOAD is 80% of what the policy can deliver.
KINDS = {
    "latest": f'{PLAIN_SENSORS}\nlambda = "LOAD/n"',
    "fcfs": f'{PLAIN_SENSORS}\nlambda = "LOAD/n"\nbuffer = "fcfs"',
    "a Markov channel": f'p = "good"\n[state]\n{MARKOV_LINK}',
}
# Slots times nodes, for some seconds a process.
NODE_SLOTS = 4e7
TWO_TABLES = """policy = "max-weight"
node = [
    { name = "a", kind = "sensor", count = 5, weight = 4, p = 0.5 },
    { name = "b", kind = "sensor", count = 5, p = 0.9 },
]
"""


def changed(options: str, changes: str) -> str:
    """Options that each take one value, with some replaced."""
    words = f"{options} {changes}".split()
    return " ".join(f"{name} {value}" for name, value in dict(zip(words[::2], words[1::2])).items())


def agree(ours: Timing, theirs: float) -> float:
    """Checks the AoI in our CSV against a baseline's, which has as much error. Returns our relative half-width."""
    row = next(csv.DictReader(io.StringIO(ours.output)))
    error_of_difference = 2 ** 0.5 * float(row["std_error"])
    if abs(float(row["mean"]) - theirs) > 5 * error_of_difference + 1e-5:
        raise SystemExit(f"AoI differs: aoimc has {row['mean']} and the baseline {theirs}")
    return float(row["ci_high"]) / float(row["mean"]) - 1


class Study:
    def __init__(self, watch: Stopwatch, earlier: str, archive: str | None) -> None:
        self.watch = watch
        self.earlier_version = earlier
        self.archive_path = archive
        self.built = tool.build()

    @cached_property
    def earlier(self) -> str:
        return tool.find_or_build(self.earlier_version, self.watch.folder)

    @cached_property
    def archive(self) -> str:
        """The tool from the self-contained archive, which is what most users run."""
        folder = self.watch.folder / "archive"
        folder.mkdir()
        build = [tool.ROOT / "scripts" / "archives", "--output", folder, "linux-x64"]
        path = self.archive_path or subprocess.run(build, check=True, capture_output=True, text=True).stdout.strip()
        subprocess.run(["tar", "-xzf", path, "-C", folder, "--strip-components", "1"], check=True)
        return str(folder / "bin" / "aoimc")

    @cached_property
    def benchmarks(self) -> str:
        return tool.build_project(tool.ROOT / "bench" / BENCHMARKS, BENCHMARKS)

    def run(self, options: str) -> Timing:
        return self.watch.time(self.archive, f"run {options}")

    def sensors(self, policy: str, nodes: int, keys: str) -> str:
        text = f'{policy}\n[[node]]\nname = "s"\nkind = "sensor"\ncount = {nodes}\n{keys}\n'
        return self.watch.write("sensors.toml", text)

    def kernels(self) -> None:
        point = f"--policy dpp-aoi {POINT} {PLAIN} --slots 1e8 --format csv"
        sweep = f"--policy dpp-aoi {SWEEP} {PLAIN} --slots 1e7"
        for build, aoimc in (("SDK build", self.built), ("archive", self.archive)):
            ours = self.watch.time(aoimc, f"run {point}")
            age, theirs = self.watch.baseline("avx2", "0.75 0.6 100000000 64")
            agree(ours, age)
            usual = self.watch.time(aoimc, f"run {sweep}").seconds
            self.watch.add("avx2.c, 10⁹ slots/s", 6.4 / theirs)
            self.watch.add(f"One point, {build}, × avx2.c", theirs / ours.seconds)
            # The baseline shares nothing between points, and takes as long for a slot of any.
            self.watch.add(f"A sweep, {build}, × avx2.c", SWEEP_POINTS * theirs / 10 / usual)
        for name, changes in VARIANTS.items():
            self.watch.add(f"The sweep with {name}, × the sweep", usual / self.run(changed(sweep, changes)).seconds)

    def release(self) -> None:
        self.watch.write("aloha.toml", ALOHA)
        for name, (command, repeats) in EVERYDAY.items():
            for _ in range(repeats):
                self.against_earlier(name, command)

    def reproduce(self) -> None:
        self.against_earlier("reproduce", "reproduce paper")

    def against_earlier(self, name: str, command: str) -> None:
        def seconds(aoimc: str) -> float:
            (self.watch.folder / "results.parquet").unlink(missing_ok=True)
            shutil.rmtree(self.watch.folder / "paper", ignore_errors=True)
            return self.watch.time(aoimc, command).seconds

        built, earlier, archive = map(seconds, (self.built, self.earlier, self.archive))
        self.watch.add(f"{name}, archive, seconds", archive)
        self.watch.add(f"{name}, archive, × {self.earlier_version}", earlier / archive)
        self.watch.add(f"{name}, SDK build, × {self.earlier_version}", earlier / built)

    def formulas(self) -> None:
        for name, (work, options) in TYPED.items():
            written = self.watch.time(self.benchmarks, f"once {work} written {options} {PLAIN}")
            typed = self.watch.time(self.benchmarks, f"once {work} typed {options} {PLAIN}")
            if abs(float(typed.output) / float(written.output) - 1) > 1e-4:
                raise SystemExit(f"{name}: AoI is {typed.output} typed and {written.output} written by hand")
            self.watch.add(f"Typed {name}, × hand-written", written.seconds / typed.seconds)

        # In a run of two slots, formulas add only their reading, checking and compiling.
        options = "--warmup 0 --slots 2 --replicas 2 --metric weighted_aoi"
        cases = {"10 nodes": (10, "1"), "1,000 nodes": (1000, "1"), "a sweep of 50 values": (10, "1:1:50")}
        for name, (nodes, weights) in cases.items():
            def least(policy: str) -> float:
                scenario = self.sensors(policy, nodes, f'p = 0.9\nweight = "{weights}"')
                return min(self.run(f"{scenario} {options}").seconds for _ in range(5))

            added = least(TYPED_MAX_WEIGHT) - least('policy = "max-weight"')
            self.watch.add(f"Compiling for {name}, seconds added", added)

    def nodes(self) -> None:
        age, theirs = self.watch.baseline("max_weight", "4000000 64")
        ours = self.run(f"{self.watch.write('ten.toml', TWO_TABLES)} {PLAIN} --slots 4e6 --format csv")
        agree(ours, age)
        self.watch.add("Max-Weight on 10 sensors, × plain C", theirs / ours.seconds)
        for policy, load in (("max-weight", "0.4"), ("pra", "0.147")):
            for kind, keys in {"plain": PLAIN_SENSORS, **KINDS}.items():
                seconds = {}
                for nodes in (10, 1000):
                    scenario = self.sensors(f'policy = "{policy}"', nodes, keys.replace("LOAD", load))
                    seconds[nodes] = self.run(f"{scenario} {PLAIN} --slots {NODE_SLOTS / nodes:.0f}").seconds
                if kind == "plain":
                    plain = seconds
                for nodes in seconds if kind != "plain" else ():
                    self.watch.add(f"{policy}, {nodes} sensors with {kind}, × plain", plain[nodes] / seconds[nodes])
                growth = seconds[1000] / seconds[10]
                self.watch.add(f"{policy} with {kind}: cost per node of 1,000, × that of 10", growth)

    def scale(self) -> None:
        options = f"--policy dpp-aoi {POINT} {PLAIN} --format csv"
        age, avx2 = self.watch.baseline("avx2", "0.75 0.6 10000000 64")
        longer = self.run(f"{options} --slots 1e7")
        self.watch.add("avx2.c, × plain C", 10 * self.watch.baseline("scalar", "0.75 0.6 1000000 64")[1] / avx2)
        shorter = self.run(f"{options} --slots 1e6")
        self.watch.add("Ten times the slots, × the memory", longer.megabytes / shorter.megabytes)
        for name, rate in self.python_peers():
            self.watch.add(f"avx2.c, × Python with {name}", 64e7 / avx2 / float(rate))

        # The baseline's interval is the plain one, which narrows with the root of the slots.
        theirs = avx2 * (agree(longer, age) / 3e-5) ** 2
        precise = self.run("--policy dpp-aoi --lambda 0.75 --precision 0.003% --target aoi --threads 1")
        self.watch.add("±0.003% in aoi, times sooner than avx2.c", theirs / precise.seconds)

        grid = "--lambda 0.001:0.002:0.8 --delta 0.004:0.004:1 --replicas 16 --slots 1e4"
        short = self.run(f"--policy dpp-aoi {grid} {PLAIN} --out short.parquet --overwrite")
        self.watch.add("10⁵ points of 16 × 10⁴ slots to Parquet, seconds", short.seconds)
        self.watch.add("The same, MB", short.megabytes)

    def python_peers(self) -> list[tuple[str, str]]:
        """Each one's name and slots per second, which it times itself."""
        for python in filter(shutil.which, (sys.executable, "/usr/bin/python3")):
            done = subprocess.run([python, BASELINES / "python_peers.py"], capture_output=True, text=True)
            if done.returncode == 0:
                return re.findall(r"with_(\w+) age \S+ slots_per_second (\S+)", done.stdout)
        print("The Python peers need numpy, numba and simpy, and are left out.", file=sys.stderr)
        return []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--study", action="append", choices=STUDIES, help="may be repeated; the default is all")
    parser.add_argument("--formulas", dest="study", action="append_const", const="formulas", help="--study formulas")
    parser.add_argument("--nodes", dest="study", action="append_const", const="nodes", help="--study nodes")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--against", default=FIRST_RELEASE, help="the earlier commit, or the path of a built aoimc")
    parser.add_argument("--archive", help="a linux-x64 archive of the working tree; by default one is built")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        watch = Stopwatch(Path(folder))
        study = Study(watch, arguments.against, arguments.archive)
        for done in range(arguments.rounds):
            print(f"round {done + 1} of {arguments.rounds}", file=sys.stderr)
            for watch.instruction_set in watch.sets:
                for name in arguments.study or STUDIES:
                    getattr(study, name)()
    print(watch.table())


if __name__ == "__main__":
    main()
