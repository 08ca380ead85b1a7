#!/usr/bin/env python3
"""Estimates what a workstation would make of aoimc, on a machine with few cores. It needs Linux and an idle machine.

cores    The speed-up of three everyday jobs on 32 cores, and the memory of each with 64 threads.
threads  A sweep's processor time on one thread, over that on two.
append   The time to add one point to a file of 40,000.
dry-run  The processor time that --dry-run foresees, over the true one, on an idle machine and on a busy one.
"""

import argparse
import contextlib
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import tool

SHORT = "--replicas 16 --slots 1e4"
JOBS = {
    "A figure": "--policy dpp-aoi --lambda 0.01:0.01:0.32 --delta 0.3,0.6 --warmup 1e4 --slots 3e7",
    "10⁵ short points": (
        f"--policy pra,dpp-aoi --lambda 0.0036:0.0036:0.9 --delta 0.005:0.005:1 {SHORT} --warmup 1000 "
        "--out s.parquet --overwrite"
    ),
    "One precise point": "--policy dpp-aoi --lambda 0.75 --precision 0.0003% --target aoi --replicas auto",
}
SWEEP = "--policy dpp-aoi --lambda 0.025:0.025:0.8 --delta 0.3:0.1:0.8 --warmup 1e4"
FORESEEN = {
    "a sweep": SWEEP,
    "short points": JOBS["10⁵ short points"],
    "automatic warm-ups": f"--policy pra,dpp-aoi --lambda 0.036:0.036:0.9 --delta 0.025:0.025:1 {SHORT}",
    "one point": "--policy dpp-aoi --slots 5e7",
}
CORES = 32
MANY_THREADS = 64
SECONDS_BETWEEN_LOOKS = 0.01
SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "days": 86400}
# Programs that only spin, for each core of a busy machine.
RIVALS_PER_CORE = 2


class Usage(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float


def start(command: list[str], cores: int | None = None) -> subprocess.Popen[bytes]:
    told = {} if cores is None else {"DOTNET_PROCESSOR_COUNT": str(cores)}
    return subprocess.Popen(command, env=os.environ | told, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def run(aoimc: str, options: str, cores: int | None = None) -> Usage:
    began = time.perf_counter()
    _, status, usage = os.wait4(start([aoimc, "run", *options.split()], cores).pid, 0)
    if status != 0:
        raise SystemExit(f"aoimc run {options} failed")
    return Usage(time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def threads_of(process: int) -> Iterator[tuple[str, bool, float]]:
    """Each thread's number, whether it is running or waits for a core, and its processor seconds."""
    for thread in Path(f"/proc/{process}/task").glob("*"):
        # A thread may end while it is looked at.
        with contextlib.suppress(OSError, IndexError):
            state = (thread / "stat").read_text().rpartition(")")[2].split()[0]
            yield thread.name, state == "R", int((thread / "schedstat").read_text().split()[0]) / 1e9


def speed_up(aoimc: str, options: str) -> float:
    """Divides each stretch of processor time among the threads that were then ready to run."""
    process = start(["nice", "-n", "19", aoimc, "run", *options.split()], CORES)
    used: dict[str, float] = {}
    on_many_cores = 0.0
    while process.poll() is None:
        threads = list(threads_of(process.pid))
        stretch = sum(seconds - used.get(name, 0) for name, _, seconds in threads)
        on_many_cores += stretch / min(max(sum(is_ready for _, is_ready, _ in threads), 1), CORES)
        used.update((name, seconds) for name, _, seconds in threads)
        time.sleep(SECONDS_BETWEEN_LOOKS)
    return min(sum(used.values()), run(aoimc, options, cores=2).processor_seconds) / on_many_cores


def cores(aoimc: str) -> Iterator[tuple[str, float]]:
    for name, options in JOBS.items():
        yield f"{name}: speed-up on {CORES} cores", speed_up(aoimc, options)
        yield f"{name}: MB with {MANY_THREADS} threads", run(aoimc, options, MANY_THREADS).megabytes


def threads(aoimc: str) -> Iterator[tuple[str, float]]:
    one, two = (run(aoimc, f"{SWEEP} --threads {count}").processor_seconds for count in (1, 2))
    yield "Processor time on one thread, over that on two", one / two


def append(aoimc: str) -> Iterator[tuple[str, float]]:
    same = f"--policy dpp-aoi {SHORT} --warmup 1000 --out a.parquet"
    whole = run(aoimc, f"{same} --lambda 0.0045:0.0045:0.9 --delta 0.005:0.005:1 --overwrite")
    yield "Seconds for 40,000 short points", whole.seconds
    yield "Seconds to append one more", run(aoimc, f"{same} --lambda 0.123 --append").seconds


def foreseen_seconds(aoimc: str, options: str) -> float:
    """Of a range, it takes the geometric middle."""
    plan = subprocess.check_output([aoimc, "run", *options.split(), "--dry-run"], text=True)
    line = next(line for line in plan.splitlines() if line.startswith("Processor time"))
    ends = [float(number) * SECONDS_IN[unit] for number, unit in re.findall(r"([\d.]+) (\w+)", line)]
    return math.sqrt(ends[0] * ends[-1])


def dry_run(aoimc: str) -> Iterator[tuple[str, float]]:
    for name, options in FORESEEN.items():
        true = run(aoimc, options).processor_seconds
        yield f"Foreseen over true, {name}, idle", foreseen_seconds(aoimc, options) / true
        spin = [sys.executable, "-c", "while True: pass"]
        rivals = [start(spin) for _ in range(RIVALS_PER_CORE * len(os.sched_getaffinity(0)))]
        try:
            busy = foreseen_seconds(aoimc, options)
        finally:
            for rival in rivals:
                rival.kill()
                rival.wait()
        yield f"Foreseen over true, {name}, busy", busy / true


def main() -> None:
    studies = {"cores": cores, "threads": threads, "append": append, "dry-run": dry_run}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--study", action="append", choices=studies, help="may be repeated; the default is all")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--aoimc", type=Path, help="a built tool, such as an archive's; by default it is built")
    arguments = parser.parse_args()
    aoimc = str(arguments.aoimc.resolve()) if arguments.aoimc else tool.build()
    figures: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for study in (arguments.study or list(studies)) * arguments.rounds:
            for name, value in studies[study](aoimc):
                figures.setdefault(name, []).append(value)
    for name, values in figures.items():
        print(f"| {name} | {statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g}) |")


if __name__ == "__main__":
    main()
