"""Times whole processes, and keeps each figure of a speed study over its rounds."""
import os
import statistics
import subprocess
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import tool

BASELINES = tool.ROOT / "bench" / "baselines"
WITHOUT_AVX512 = "Without AVX-512"


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def instruction_sets() -> dict[str, dict[str, str]]:
    """Each that this processor can show, with the environment that chooses it."""
    has_avx512 = "avx512f" in Path("/proc/cpuinfo").read_text(encoding="utf-8")
    return {**({"With AVX-512": {}} if has_avx512 else {}), WITHOUT_AVX512: {"DOTNET_EnableAVX512": "0"}}


class Stopwatch:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.sets = instruction_sets()
        self.instruction_set = WITHOUT_AVX512
        self.figures: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
        for name, flag in (("avx2", "-mavx2"), ("scalar", "-march=native"), ("max_weight", "-march=native")):
            subprocess.run(["cc", "-O3", flag, "-o", folder / name, BASELINES / f"{name}.c", "-lm"], check=True)

    def time(self, program: str | Path, arguments: str) -> Timing:
        environment = {**os.environ, **self.sets[self.instruction_set]}
        with open(self.folder / "output.txt", "w+", encoding="utf-8") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                [program, *arguments.split()],
                cwd=self.folder, env=environment, stdout=output, stderr=subprocess.DEVNULL,
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if status != 0:
                raise SystemExit(f"{program} {arguments} failed")
            output.seek(0)
            return Timing(seconds, usage.ru_maxrss / 1024, output.read())

    def baseline(self, name: str, arguments: str) -> tuple[float, float]:
        """A C program's AoI and its seconds."""
        run = self.time(self.folder / name, arguments)
        words = run.output.split()
        return float(words[words.index("age") + 1]), run.seconds

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def add(self, name: str, value: float) -> None:
        self.figures[name][self.instruction_set].append(value)

    def table(self) -> str:
        """Each figure's median, and its range over the rounds."""
        def cell(values: list[float]) -> str:
            return f"{statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g})" if values else ""

        rows = [["Work", *self.sets], ["---"] * (1 + len(self.sets))]
        rows += [[name, *(cell(values[each]) for each in self.sets)] for name, values in self.figures.items()]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
