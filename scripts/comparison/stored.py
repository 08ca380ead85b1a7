"""Result files: those that a build writes and reads again, and the samples of each format."""

from collections.abc import Iterator

import tool
from comparison.case import Case, files_at

# Both have rows of several statuses, whose warnings must come back from the file.
TWO_NODES = """
policy = ["wait", "pra"]
lambda = [0.3, 0.97]
battery_capacity = 2
slots = 2000
replicas = 16
warmup = 3000
against = "pra"
age_thresholds = [3, 60]
quantiles = 0.9
[parameters]
gamma = 3
[state]
t = { start = 0, next = "t + 1" }
[policies.wait]
sensor.send = "age >= gamma"
data.send = "not sensor.send"
[metrics]
clock = "t"
data.wrong = "1/queue"
"""
NETWORK = """
policy = ["max-age", "optimal"]
minimize = "s.age + 2*s.send"
slots = 2000
replicas = 16
[state]
s.good = { start = 1, next = "if(good, coin(0.9), coin(0.3))" }
[metrics]
s.never = { value = "age", when = "good > 1" }
[[node]]
name = "s"
kind = "sensor"
lambda = [0.4, 0.7]
deadline = 3
p = "if(good, 0.9, 0.2)"
"""
SEQUENCES = [
    [
        "run two.toml --out a.parquet --raw raw.parquet",
        "show a.parquet --strict",
        "show a.parquet --format csv",
        "show a.parquet --format json --where status=not_converged,invalid",
        "show a.parquet --wide --format csv --where policy=wait",
        "show a.parquet --wide --format json --metric aoi,queue --where 'lambda<0.5'",
        "run two.toml --out a.parquet --format csv",
        "run two.toml --out a.parquet --lambda 0.1",
        "run two.toml --out a.parquet --lambda 0.1 --append --replicas 8",
        "run two.toml --out a.parquet --lambda 0.1 --append --format csv",
        "show a.parquet --scenario",
        "plot a.parquet --y aoi,queue --where 'lambda<0.5' --overlay exact,theory,bounds --out a.svg",
    ],
    [
        "run two.toml --shard 1/2 --out 1.parquet",
        "run two.toml --shard 2/2 --out 2.parquet",
        "merge 1.parquet --out merged.parquet",
        "merge 1.parquet 2.parquet --out merged.parquet",
        "show merged.parquet --format csv",
    ],
    [
        "run network.toml --out a.parquet --raw raw.parquet --plot default.svg",
        "run network.toml --out a.parquet --append --policy pra --format json",
        "run network.toml --out a.parquet --append --minimize s.age",
        "show a.parquet --scenario",
        "show a.parquet --wide --format csv",
        "solve network.toml --out exact.parquet",
        "show exact.parquet --format csv",
        "plot a.parquet --overlay exact --out a.svg",
        "decisions network.toml --set s.lambda=0.4 --plot decisions.svg",
    ],
]
ON_SAMPLES = [
    "show result.parquet --format csv",
    "show network.parquet --format csv",
    "show unfinished.parquet",
    "run scenario.toml --out unfinished.parquet --format csv",
    "run scenario.toml --out result.parquet --lambda 0.1 --append --format csv",
    "merge shard-1.parquet shard-2.parquet --out merged.parquet",
    "show merged.parquet --format csv",
]
# Later formats have samples too, but a build cannot read those that came after it.
SAMPLE_FORMATS = range(1, 6)


def cases() -> Iterator[Case]:
    for commands in SEQUENCES:
        yield Case(commands, {"two.toml": TWO_NODES.encode(), "network.toml": NETWORK.encode()})
    for number in SAMPLE_FORMATS:
        samples = tool.ROOT / "tests" / "AoiMonteCarlo.Tests" / "Data" / f"format-{number}"
        yield Case(ON_SAMPLES, files_at(*samples.iterdir()))
