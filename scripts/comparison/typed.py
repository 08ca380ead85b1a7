"""Random scenarios with formulas, in runs so short or so odd that many checks fail at once."""

import random
from collections.abc import Iterator

from comparison.case import Case

SCENARIOS = 50
TWO_NODE_SHARE = 0.3

# Each sensor has the variables x and y. A sound entry is repeated, so that it leaves room for the later checks.
VARIABLES = [
    *['start = 1, next = "if({0}, coin(0.8), coin(0.4))"'] * 4,
    'start = 0, next = "mod({0} + 1, 3)"',
    'start = 0, loaded = 9, next = "min(max({0} + 0.25 - delivered, 0), 9)"',
    'start = 0, loaded = 1, next = "if({0}, not coin(2e-4), coin(2e-4))"',
    'start = 1, next = "if({0}, not coin(1e-3), coin(1e-3))"',
    'start = 1, next = "if({0}, not coin(1e-7), coin(0.1))"',
    'start = 0, loaded = 20, next = "0.999*{0} + 0.001*min(age, 9)"',
    'start = 0, next = "mod({0} + 1, 7000)"',
    'start = 0, next = "{0} + 1"',
    'start = 0, loaded = 50, next = "max({0} + 0.6 - delivered, 0)"',
    'start = 0, loaded = 1, next = "{0}"',
    'start = 0, next = "{0} or coin(0.01 * (age > 500))"',
    'start = 0, loaded = 30, next = "min(max({0} + 2*coin(if({0} > 15, 0.9, 0.1)) - 1, 0), 30)"',
]
SENSOR_RULES = [
    "age >= k",
    "coin(0.5)",
    "x or coin(0.3)",
    "coin(if(x > 0, 0.6, 0.1))",
    "mod(x, 2) == 0",
    "coin(min(1, k/age))",
    "coin(min(1, 2.2/age))",
    "battery > 4*k or age > 20",
    "age < 6*k and coin(0.7)",
    "age - wait >= k and coin(0.8)",
    "coin(0.002)",
    "coin(age/12)",
]
DATA_RULES = [
    "true",
    "coin(0.5)",
    "queue >= k",
    "sum_over(sensor, send) == 0",
    "coin(min(1, 0.3 + 1/(1 + queue)))",
    "queue < 20 or coin(0.1)",
]
SENSOR_SCORES = ["success * age", "success * (age - k)", "p * (age - wait) + x", "success * min(age, 8)", "1/(age - 9)"]
DATA_SCORES = ["success * queue", "success * min(queue, 5)", "queue - k"]
METRICS = [
    '"age^2"',
    '"y"',
    '"y * delivered + uniform()"',
    '"exp(min(age, 600))"',
    '"1/uniform()^k"',
    '"min(battery, 1e6)"',
    '"age > 40"',
    '"coin(1e-6) + send"',
    '"1/(age - 7)"',
    '"sqrt(5 - y)"',
    '{ value = "age > 2*k", when = "delivered" }',
    '{ value = "age + y", when = "send and coin(0.5)" }',
    '{ value = "next.age", when = "age > 25" }',
    '{ value = "wait", when = "y < 0" }',
]
ENERGY = [
    "",
    "",
    "delta = 0.02",
    "delta = 0.3",
    "delta = 0.52",
    "delta = 0.2\nbattery_capacity = 3",
    "delta = 0.4\nbattery_capacity = 300",
    'delta = "0.1 + 0.5*(x > 0)"\nbattery_capacity = 10',
]
UPDATES = [
    "",
    "",
    "",
    "lambda = 0.3",
    'lambda = "min(age/10, 0.5)"\nbuffer = "none"',
    "lambda = 0.5\ndeadline = 3",
    'lambda = 0.2\nbuffer = "fcfs"',
    'lambda = 0.5\nbuffer = "fcfs"',
    'lambda = 0.9\nbuffer = "fcfs"',
    'lambda = 0.6\nbuffer = "fcfs"\nqueue_capacity = 40\ndeadline = 90',
]
LINKS = ["1", "0.9", "0.5", '"if(x > 0, 0.9, 0.2)"', '"1 - 0.5^min(age, 9)"']
READINESS = ["", "", "", "", 'ready = "x > 0 or age > 5"', 'ready = "battery > 2"']
WARMUPS = [
    "--warmup 0",
    "--warmup 200",
    "--warmup 5000",
    "--warmup 5000",
    # An unsettled pilot runs to its limit. A budget lowers that, and a loose precision asks for no more slots.
    "--precision 50% --max-slots 1e7",
    "--precision 50% --max-slots 1e7",
    "--precision 0.5% --max-slots 3e6",
    "--policy rule --set k=2 --precision 50% --max-slots 4e7",
]
EXTRAS = [
    "",
    "--age-thresholds 2,30 --queue-thresholds 0,50",
    "--quantiles 0.5,0.999 --age-thresholds 8",
    "--against rule --set k=2",
    "--estimator plain --strict",
    "--independent-points --confidence 0.8",
]
FCFS = '[[node]]\nname = "s"\nkind = "sensor"\nbuffer = "fcfs"\n'
# Models that fail a check which chance seldom reaches. Each gets random formulas beside it.
RARE_MODELS = [
    ("--policy dpp-aoi --lambda 0.55 --warmup 0 --slots 2000,5e4 --start empty,loaded", ""),
    ("--policy dpp-aoi --lambda 0.5 --slots 2e4 --replicas 16 --precision 50% --max-slots 4e7", ""),
    ("--policy dpp-aoi --lambda 0.7 --delta 0.3 --slots 1e5 --replicas 16", ""),
    ("--policy dpp-aoi,dpp-paoi --lambda 0.97 --warmup 5000 --slots 1e4", ""),
    ("--policy max-age,dpp-aoi,pra --warmup 4000 --slots 2000", FCFS + 'count = 2\nlambda = "0.6/i^3"\np = 0.5'),
    ("--policy round-robin --slots 1e5", FCFS + "lambda = 0.5\np = 0.5"),
    ("--policy max-age --warmup 3e6 --slots 1e4 --replicas 8", FCFS + "lambda = 0.5\np = 0.1\nqueue_capacity = 1e6"),
    ("--policy round-robin --warmup 1e5 --slots 1e5", FCFS + 'lambda = 0.4\np = "0.4 + 0.5/(queue + 1)"'),
    ("--policy pra --lambda 0.3,0.75 --warmup 500 --slots 2000 --precision 0.05% --max-slots 1e6", ""),
]


def two_nodes(chance: random.Random) -> str:
    return f"""
policy = ["rule", "index", "{chance.choice(["pra", "dpp-aoi", "dpp-paoi", "dpp-energy"])}"]
channel = "{chance.choice(["strong", "weak", "rayleigh"])}"
lambda = {chance.choice([0.1, 0.3, 0.45, 0.6, 0.95])}
delta = {chance.choice([0.02, 0.3, 0.52, 1])}
queue_capacity = {chance.choice(["inf", "inf", 5, 400])}
battery_capacity = {chance.choice(["inf", "inf", 2, 200])}
"""


def network(chance: random.Random, has_data: bool) -> str:
    built_in = ["dpp-aoi", "dpp-energy"] if has_data else ["max-age", "max-weight", "whittle"]
    data = f"""
[[node]]
name = "d"
kind = "data"
lambda = {chance.choice(["0.1", "0.3", "0.5", "0.9", '"if(queue > 9, 0.6, 0.1)"'])}
queue_capacity = {chance.choice(["inf", "inf", 4])}
"""
    return f"""
policy = ["rule", "index", "{chance.choice([*built_in, "pra", "round-robin"])}"]
channel_capacity = {chance.choice([1, 1, 2, 3])}
{data if has_data else ""}
[[node]]
name = "s"
kind = "sensor"
count = {chance.choice([1, 1, 2])}
p = {chance.choice(LINKS)}
{chance.choice(ENERGY)}
{chance.choice(UPDATES)}
{chance.choice(READINESS)}
"""


def scenario(chance: random.Random) -> str:
    is_two_nodes = chance.random() < TWO_NODE_SHARE
    has_data = is_two_nodes or chance.choice([True, False])
    return f"""
{two_nodes(chance) if is_two_nodes else network(chance, has_data)}
[parameters]
k = [1, 3]
[policies.rule]
sensor.send = "{chance.choice(SENSOR_RULES)}"
{f'data.send = "{chance.choice(DATA_RULES)}"' if has_data else ""}
[policies.index]
sensor.score = "{chance.choice(SENSOR_SCORES)}"
{f'data.score = "{chance.choice(DATA_SCORES)}"' if has_data else ""}
{variables_and_metrics(chance)}
"""


def variables_and_metrics(chance: random.Random) -> str:
    return f"""
[state]
sensor.x = {{ {chance.choice(VARIABLES).format("x")} }}
sensor.y = {{ {chance.choice(VARIABLES).format("y")} }}
[metrics]
sensor.first = {chance.choice(METRICS)}
sensor.second = {chance.choice(METRICS)}
total = "sum_over(sensor, {chance.choice(["x", "y", "age", "send"])})"
"""


def options(chance: random.Random) -> str:
    return (
        f"--slots {chance.choice(['1,300', '2000', '2000', '1e4', '3e4'])}"
        f" --replicas {chance.choice([1, 2, 8, 16, 16, 32, 32, 64, 64, 64])}"
        f" --start {chance.choice(['empty', 'loaded', 'empty,loaded'])}"
        f" {chance.choice(WARMUPS)} {chance.choice(EXTRAS)}"
    )


def cases() -> Iterator[Case]:
    for number in range(SCENARIOS):
        # A seed for each, so that more scenarios leave the earlier ones as they are.
        chance = random.Random(number)
        name = f"typed-{number}.toml"
        yield Case([f"run {name} {options(chance)} --format csv"], {name: scenario(chance).encode()})
    for number, (settings, nodes) in enumerate(RARE_MODELS):
        name = f"rare-{number}.toml"
        text = f"{nodes}\n[parameters]\nk = 2\n{variables_and_metrics(random.Random(name))}"
        yield Case([f"run {name} {settings} --age-thresholds 5 --format csv"], {name: text.encode()})
