"""The coverage of random typed scenarios and networks, against solve and the closed forms."""

import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import NamedTuple

import tool
from model_families import FAMILIES, Model, in_decades

LEAST_COVERAGE, MOST_COVERAGE = 0.935, 0.97
MOST_FLAGGED = 0.03
SHORT_RUNS = "Short runs of all these"
PER_NODE = "Rows of one node among several"

# About a second of work, in slots of one node, decides how many seeds a scenario gets.
WORK = 5e8
LEAST_SEEDS, MOST_SEEDS = 2, 40
# A larger network takes too long at the default length.
MOST_NODES_AT_DEFAULT = 30
# Rows of one run err together, so a large network must not outvote the others.
NODES_COUNTED = 4
# solve is good to this share.
EXACTNESS = 1e-9

Row = dict[str, str]


class Size(NamedTuple):
    replicas: int
    slots: int


DEFAULT = Size(64, 1_000_000)


@dataclass
class Counts:
    scenarios: int = 0
    covered: int = 0
    missed: int = 0
    flagged: Counter[str] = field(default_factory=Counter)

    def add(self, row: Row, exact: float) -> None:
        if row["status"] != "ok":
            self.flagged[row["reason"]] += 1
        elif float(row["ci_low"]) - EXACTNESS * abs(exact) <= exact <= float(row["ci_high"]) + EXACTNESS * abs(exact):
            self.covered += 1
        else:
            self.missed += 1

    @property
    def rows(self) -> int:
        return self.covered + self.missed + self.flagged.total()

    @property
    def coverage(self) -> float:
        return self.covered / max(self.covered + self.missed, 1)

    @property
    def share_flagged(self) -> float:
        return self.flagged.total() / max(self.rows, 1)


def size_of(random: Random, model: Model, is_short: bool) -> Size:
    if is_short:
        return Size(random.choice([8, 16, 32]), int(in_decades(random, 5e3, 5e4)))
    if model.nodes <= MOST_NODES_AT_DEFAULT and random.random() < 0.5:
        return DEFAULT
    return Size(DEFAULT.replicas, int(in_decades(random, 5e4, 3e5 if model.nodes <= MOST_NODES_AT_DEFAULT else 1e5)))


def judged_rows(aoimc: str, path: Path, model: Model, options: list[str]) -> list[tuple[Row, float]]:
    """Each row that has an exact value and that chance has a say in, with that value."""
    rows = tool.rows(aoimc, "run", str(path), *options)
    if model.has_closed_form:
        exact = {(row["metric"], row["node"]): row["theory"] for row in rows}
    else:
        solved = tool.rows(aoimc, "solve", str(path))
        exact = {(row["metric"], row["node"]): row["mean"] for row in solved if row["status"] == "ok"}

    counted = {"", "s", *(f"s{1 + k * (model.nodes - 1) // (NODES_COUNTED - 1)}" for k in range(NODES_COUNTED))}
    known = [(row, float(value)) for row in rows if (value := exact.get((row["metric"], row["node"])))]
    return [(row, value) for row, value in known if row["node"] in counted and not is_certain(row, value)]


def is_certain(row: Row, exact: float) -> bool:
    """Whether the row has no interval to judge, since its value never varies."""
    never_varied = row["reason"] == "unseen_event" or (row["status"] == "ok" and row["ci_low"] == row["ci_high"])
    return never_varied and abs(float(row["mean"]) - exact) <= EXACTNESS * max(abs(exact), 1)


def run(aoimc: str, scenarios: int, draw: int, more: list[str]) -> bool:
    groups = [*FAMILIES, SHORT_RUNS]
    counts: dict[str, Counts] = {group: Counts() for group in [*groups, PER_NODE]}
    at_default: dict[str, Counts] = defaultdict(Counts)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "scenario.toml"
        for number in range(scenarios):
            random = Random(f"{draw} {number}")
            group = groups[number % len(groups)]
            model = FAMILIES[random.choice(list(FAMILIES)) if group == SHORT_RUNS else group](random)
            size = size_of(random, model, is_short=group == SHORT_RUNS)
            seeds = min(max(int(WORK / (model.nodes * size.replicas * size.slots)), LEAST_SEEDS), MOST_SEEDS)
            first = (draw * scenarios + number) * MOST_SEEDS + 1
            options = [f"--seed={first}:{first + seeds - 1}", f"--replicas={size.replicas}", f"--slots={size.slots}"]
            path.write_text(model.text, encoding="utf-8")
            counts[group].scenarios += 1
            counts[PER_NODE].scenarios += model.nodes > 1
            for row, exact in judged_rows(aoimc, path, model, options + more):
                for name in [group, *([PER_NODE] if row["node"] and model.nodes > 1 else [])]:
                    counts[name].add(row, exact)
                    if size == DEFAULT:
                        at_default[name].add(row, exact)

    report(counts, at_default)
    covers = all(LEAST_COVERAGE <= each.coverage <= MOST_COVERAGE for each in counts.values())
    return covers and all(each.share_flagged <= MOST_FLAGGED for each in at_default.values())


def report(counts: dict[str, Counts], at_default: dict[str, Counts]) -> None:
    print("| Family | Scenarios | Rows | Coverage | Flagged | Flagged at the default length | Reasons |")
    print("|---|---|---|---|---|---|---|")
    for name, each in counts.items():
        default = f"{at_default[name].share_flagged:.1%}" if name in at_default else ""
        reasons = ", ".join(f"{reason} {count}" for reason, count in each.flagged.most_common())
        cells = [name, each.scenarios, f"{each.rows:,}", f"{each.coverage:.1%}", f"{each.share_flagged:.1%}", default]
        print("|", " | ".join(map(str, [*cells, reasons])), "|")
