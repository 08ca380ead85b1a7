"""The coverage study on random points: every metric of every row marked ok, against solve."""
import collections
import dataclasses
import math
import random

import tool

POLICIES = ("pra", "dpp-aoi", "dpp-paoi", "dpp-energy")
QUEUE_CAPACITIES = ("inf", "inf", "inf", "inf", "1", "3", "10", "50", "300")
BATTERY_CAPACITIES = ("inf", "inf", "inf", "inf", "1", "3", "10", "30", "100")
WEIGHTS = ("1", "5", "20", "50", "200")

# A tenth of the default, which makes bias and skew harder to hide, and the study ten times as quick.
SLOTS = "1e5"
# With fewer replicas than this, intervals are wide on purpose.
FEW_REPLICAS = 16

LEAST_COVERAGE, MOST_COVERAGE = 0.94, 0.965
LEAST_AT_A_POINT = 0.90
MOST_FLAGGED = 0.01
# The chance of calling any point too low when none is. It is shared among all points and metrics.
FALSE_ALARM = 0.05
# The solver cuts unlimited stores off, so a share that is 0 may come out as 1e-12.
SOLVER_ERROR = 1e-9


@dataclasses.dataclass
class Tally:
    """Intervals marked ok, how many of them held the exact value, and rows that were flagged instead."""
    hits: int = 0
    trials: int = 0
    flagged: int = 0

    def add(self, other: "Tally") -> None:
        self.hits += other.hits
        self.trials += other.trials
        self.flagged += other.flagged


def draw_channel(chance: random.Random) -> dict[str, str]:
    kind = chance.choice(("strong", "weak", "rayleigh", "custom"))
    if kind == "rayleigh":
        return {
            "channel": kind,
            "snr1-db": str(chance.randint(6, 20)),
            "snr2-db": str(chance.randint(6, 20)),
            "threshold-db": str(chance.randint(-5, 3)),
        }
    if kind != "custom":
        return {"channel": kind}
    options = {}
    for node in "12":
        alone = round(chance.uniform(0.5, 1), 2)
        options[f"p{node}-alone"] = str(alone)
        options[f"p{node}-together"] = str(round(alone * chance.random(), 2))
    return options


def draw_point(chance: random.Random) -> list[str]:
    policy = chance.choice(POLICIES)
    options = {
        "policy": policy,
        **draw_channel(chance),
        "lambda": f"{chance.uniform(0.03, 0.9):.2f}",
        "delta": f"{chance.uniform(0.05, 1):.2f}",
        "queue-capacity": chance.choice(QUEUE_CAPACITIES),
        "battery-capacity": chance.choice(BATTERY_CAPACITIES),
    }
    if policy != "pra":
        options["v"] = chance.choice(WEIGHTS)
    elif chance.random() < 0.5:
        options["q1"] = f"{chance.uniform(0.5, 1):.2f}"
        options["q2"] = f"{chance.uniform(0.1, 1):.2f}"
    return [f"--{name}={value}" for name, value in options.items()]


def metric_of(row: dict[str, str]) -> str:
    return f"{row['metric']} {row['level']}".strip()


def exact_values(aoimc: str, point: list[str], options: list[str]) -> dict[str, float] | None:
    """None where solve cannot do the point, or where it has no long-run age."""
    rows = tool.rows(aoimc, "solve", *point, *options)
    exact = {metric_of(row): float(row["mean"]) for row in rows if row["status"] == "ok"}
    return exact if "aoi" in exact else None


def tally(rows: list[dict[str, str]], exact: dict[str, float]) -> dict[str, Tally]:
    tallies: dict[str, Tally] = collections.defaultdict(Tally)
    for row in rows:
        metric = metric_of(row)
        if metric not in exact:
            continue
        if row["status"] != "ok":
            tallies[metric].flagged += row["status"] != "no_events"
        elif row["ci_low"] != row["ci_high"]:
            slack = SOLVER_ERROR * max(exact[metric], 1)
            tallies[metric].trials += 1
            tallies[metric].hits += float(row["ci_low"]) - slack <= exact[metric] <= float(row["ci_high"]) + slack
    return tallies


def has_two_modes(rows: list[dict[str, str]]) -> bool:
    return any(row["metric"] == "aoi" and row["status"] == "metastable" for row in rows)


def run(aoimc: str, points: int, seeds: int, draw: int, options: list[str]) -> bool:
    """Prints the study's table, and returns whether every bound held."""
    if not any(option.startswith("--slots") for option in options):
        options = [*options, f"--slots={SLOTS}"]
    chance = random.Random(draw)
    totals: dict[str, Tally] = collections.defaultdict(Tally)
    ages_in_one_mode = Tally()
    cells: list[tuple[float, str]] = []
    done = skipped = two_modes = 0
    while done < points:
        point = draw_point(chance)
        exact = exact_values(aoimc, point, options)
        if exact is None:
            skipped += 1
            continue
        first = (draw * points + done) * seeds + 1
        rows = tool.rows(aoimc, "run", *point, f"--seed={first}:1:{first + seeds - 1}", *options)
        done += 1
        tallies = tally(rows, exact)
        for metric, counts in tallies.items():
            totals[metric].add(counts)
            so_few = tool.chance_of_so_few(counts.hits, counts.trials, LEAST_AT_A_POINT)
            cells.append((so_few, f"{metric} {counts.hits}/{counts.trials} at {' '.join(point)}"))
        if has_two_modes(rows):
            two_modes += 1
        else:
            ages_in_one_mode.add(tallies["aoi"])

    enough_replicas = int(rows[0]["replicas"]) >= FEW_REPLICAS
    print(f"{points} points of {seeds} seeds, {two_modes} with two modes. {skipped} more had no exact age.\n")
    passed = print_coverage(totals, MOST_COVERAGE if enough_replicas else math.inf)
    passed &= print_lowest(cells)
    flagged = ages_in_one_mode.flagged / (ages_in_one_mode.flagged + ages_in_one_mode.trials)
    print(f"Flagged aoi rows outside the two-mode bands: {100 * flagged:.2f}%")
    return passed and (flagged <= MOST_FLAGGED or not enough_replicas)


def print_coverage(totals: dict[str, Tally], most: float) -> bool:
    print("| Metric | Rows marked `ok` | Covered | Rows flagged |\n|---|---|---|---|")
    passed = True
    for metric, counts in totals.items():
        coverage = counts.hits / max(counts.trials, 1)
        within = LEAST_COVERAGE <= coverage <= most
        passed &= within
        mark = "" if within else " **out of bounds**"
        print(f"| `{metric}` | {counts.trials} | {100 * coverage:.1f}%{mark} | {counts.flagged} |")
    return passed


def print_lowest(cells: list[tuple[float, str]]) -> bool:
    cells.sort()
    too_low = [text for so_few, text in cells if so_few < FALSE_ALARM / len(cells)]
    print(f"\nLowest of {len(cells)} counts: {cells[0][1]}")
    print(f"Significantly under {LEAST_AT_A_POINT:.0%}: {len(too_low)}", *too_low, sep="\n  ")
    return not too_low
