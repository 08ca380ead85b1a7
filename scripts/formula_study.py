"""The coverage of formulas and of more kinds of node: the studies with exact values, and slow cases."""
import csv
import itertools
import tempfile
from pathlib import Path
from typing import NamedTuple

import tool
from random_study import Tally

DATA = tool.ROOT / "tests" / "AoiMonteCarlo.Tests" / "Data"
# A smaller value is too rare to simulate.
RAREST = 1e-6
# The table has seven digits.
TABLE_DIGITS = 7

SENSOR = '[[node]]\nname = "s"\nkind = "sensor"\np = 0.5\n'
SLOW = """
state.good = {{ start = 1, next = "good != ({flips})" }}
policies.own.send = "good or coin(0.5)"
metrics.x = "good"
"""
PERIODIC = """
state.t = {{ start = 0, next = "mod(t + 1, {period})" }}
policies.own.send = "t < {period}/2 or coin(0.5)"
metrics.x = "t < {period}/2"
"""
# Each keeps the sensor keen half of the time, and else lets it send with probability 1/2.
MEMORIES = {
    **{f"flips with {flips}": SLOW.format(flips=flips) for flips in ("coin(1e-4)", "coin(1e-5)", "uniform() < 1e-5")},
    **{f"has a period of {period}": PERIODIC.format(period=period) for period in (14, 702, 7_002, 30_002)},
}
EXACT_WITH_MEMORY = {"x": 0.5, "update_rate": 0.375}

NODE_STUDIES = {"costly-sends", "harq", "markov-channel", "random-arrivals", "two-channels", "update-buffers"}
LAMBDA, P, FLIP = 0.475, 0.5, 1e-4
# A study, what is set in it, and the closed form of its AoI.
SLOW_NODES = (
    (
        "update-buffers",
        f"s.buffer=fcfs s.lambda={LAMBDA} s.p={P}",
        1 / LAMBDA + (1 - LAMBDA) / (P - LAMBDA) - LAMBDA / P**2 + LAMBDA / P - 1,
    ),
    ("markov-channel", f"fail={FLIP} recover={FLIP}", 1 + FLIP / (FLIP * (FLIP + FLIP))),
)


class Case(NamedTuple):
    name: str
    rows: list[dict[str, str]]
    exact: float


def seeds_of(number: int, seeds: int) -> str:
    return f"--seed={number * seeds + 1}:1:{(number + 1) * seeds}"


def exact_values(of_nodes: bool) -> list[dict[str, str]]:
    with open(DATA / "studies.csv", encoding="utf-8") as file:
        table = [row for row in csv.DictReader(file) if float(row["exact"]) >= RAREST]
    slow = [
        {"scenario": scenario, "policy": "max-age", "set": sets, "metric": "aoi", "node": "s", "exact": repr(aoi)}
        for scenario, sets, aoi in SLOW_NODES
    ]
    return [row for row in table + slow if (row["scenario"] in NODE_STUDIES) == of_nodes]


def studies(aoimc: str, table: list[dict[str, str]], seeds: int, more: list[str]) -> list[Case]:
    cases = []
    points = itertools.groupby(table, lambda row: (row["scenario"], row["policy"], row["set"]))
    for number, ((scenario, policy, sets), wanted) in enumerate(points):
        options = [f"--policy={policy}", *(f"--set={assignment}" for assignment in sets.split())]
        path = DATA / "studies" / f"{scenario}.toml"
        rows = tool.rows(aoimc, "run", str(path), *options, seeds_of(number, seeds), *more)
        for exact in wanted:
            own = [row for row in rows if (row["metric"], row["node"]) == (exact["metric"], exact["node"])]
            name = ", ".join(filter(None, (scenario, policy, sets, f"`{exact['metric']}`")))
            cases.append(Case(name, own, float(exact["exact"])))
    return cases


def memories(aoimc: str, seeds: int, more: list[str]) -> list[Case]:
    cases = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "memory.toml"
        for number, (name, formulas) in enumerate(MEMORIES.items()):
            path.write_text(formulas + SENSOR, encoding="utf-8")
            rows = tool.rows(aoimc, "run", str(path), seeds_of(number, seeds), *more)
            for metric, exact in EXACT_WITH_MEMORY.items():
                own = [row for row in rows if row["metric"] == metric]
                cases.append(Case(f"A variable that {name}, `{metric}`", own, exact))
    return cases


def tally(case: Case) -> Tally:
    hits, trials = tool.count_hits(case.rows, case.exact, TABLE_DIGITS)
    return Tally(hits, trials, flagged=len(case.rows) - trials)
