"""Random scenarios whose chains are small, for solve, the optimal policy and decisions."""

import random
from collections.abc import Iterator

from comparison.case import Case

SCENARIOS = 9

WEATHER = [
    'start = 1, loaded = 0, next = "if(good, coin(0.8), coin(0.4))"',
    'start = 1, next = "1 - good"',
    'start = 1, next = "coin(0.6)"',
    'start = 1, loaded = 0, next = "good"',
    'start = 1, next = "good and coin(0.9)"',
]
LIMITS = [
    "",
    "delta = 0.6\nbattery_capacity = 2",
    'delta = "0.4 + 0.5*good"\nbattery_capacity = 1',
    'ready = "good or age > 2"',
    "lambda = 0.7\ndeadline = 4",
    'lambda = "0.5 + 0.3*good"\nbuffer = "none"',
    'lambda = 0.6\nbuffer = "fcfs"\ndeadline = 3\nqueue_capacity = 2',
]
# A metric that has no value must leave the others theirs.
ODD_METRICS = ["clock", "uniform()", "1/(sensor.age - 3)", "sensor.age^2"]
FOLLOW_UPS = [
    "decisions {} --format csv",
    "decisions {} --where 'age<=4' --format json",
    "decisions {} --policy wishes",
    "run {} --slots 3000 --replicas 16 --warmup 500 --against optimal --format csv",
    "run {} --slots 3000 --replicas 16 --precision 50% --max-slots 1e7 --format csv",
]


def two_nodes(chance: random.Random) -> str:
    return f"""
channel = "{chance.choice(["strong", "weak", "rayleigh"])}"
lambda = {chance.choice([0.2, 0.4])}
delta = {chance.choice([0.4, 0.7])}
queue_capacity = 3
battery_capacity = {chance.choice([1, 2])}
"""


def network(chance: random.Random) -> str:
    return f"""
channel_capacity = {chance.choice([1, 1, 2])}
[[node]]
name = "d"
kind = "data"
lambda = "{chance.choice(["0.2", "0.1 + 0.2*good"])}"
queue_capacity = 2
p = {chance.choice([0.9, 1])}
[[node]]
name = "s"
kind = "sensor"
age_threshold = {chance.choice([1, 3])}
p = "{chance.choice(["0.8", "1 - 0.4^(1 + misses)", "0.6 + 0.3*good"])}"
{chance.choice(LIMITS)}
"""


def scenario(chance: random.Random) -> str:
    age_cost = chance.choice(["sensor.age", "sensor.age^2/4", "min(sensor.age, 6)"])
    price = chance.choice(["0", "2", "3*good"])
    return f"""
policy = ["optimal", "wishes", "{chance.choice(["scores", "scores", "pra", "dpp-aoi", "dpp-energy"])}"]
minimize = "{age_cost} + data.queue + {chance.choice([0, 3])}*data.dropped + {price}*sensor.send"
start = "{chance.choice(["empty", "loaded"])}"
v = 2
{chance.choice(["", "age_thresholds = 3", "quantiles = 0.9", "queue_thresholds = 1"])}
{chance.choice([two_nodes, network, network])(chance)}
[state]
good = {{ {chance.choice(WEATHER)} }}
clock = {{ start = 0, next = "clock + 1" }}
sensor.misses = {{ start = 0, loaded = 2, next = "if(delivered, 0, min(misses + send, 2))" }}
[policies.scores]
sensor.score = "success * ({chance.choice(["age", "age - 1.5", "p * age^2 + misses"])})"
data.score = "success * {chance.choice([1, 2])} * queue"
[policies.wishes]
sensor.send = "{chance.choice(["age >= 3", "good or coin(0.3)", "misses == 0 or coin(0.5)", "good"])}"
data.send = "{chance.choice(["not sensor.send", "coin(0.4)"])}"
[metrics]
sensor.late = {{ value = "age + misses", when = "{chance.choice(["delivered", "send and coin(0.5)", "not good"])}" }}
odd = "{chance.choice(ODD_METRICS)}"
"""


def cases() -> Iterator[Case]:
    for number in range(SCENARIOS):
        chance = random.Random(number)
        name = f"small-{number}.toml"
        solve = f"solve {name} {chance.choice(['', '--against optimal'])} --format csv"
        follow_up = FOLLOW_UPS[number % len(FOLLOW_UPS)].format(name)
        yield Case([solve, follow_up], {name: scenario(chance).encode()})
