"""Random scenarios for the coverage study, in families. Each has finite means, and a closed form or a small chain."""

import math
from collections.abc import Callable
from random import Random
from typing import NamedTuple


class Model(NamedTuple):
    text: str
    nodes: int = 1
    has_closed_form: bool = False


def between(random: Random, low: float, high: float) -> float:
    return round(random.uniform(low, high), 3)


def in_decades(random: Random, low: float, high: float) -> float:
    """Uniform in the logarithm, to two digits."""
    return float(f"{math.exp(random.uniform(math.log(low), math.log(high))):.2g}")


def sensors(count: int, *keys: str) -> str:
    return "\n".join(["", "[[node]]", 'name = "s"', 'kind = "sensor"', f"count = {count}", *keys, ""])


def cost(random: Random) -> str:
    """A metric of the age, of the kinds that papers use."""
    level = random.randint(2, 7)
    formulas = [
        "age^2",
        "sqrt(age) + 3*send",
        "log(age)",
        f"age > {level}",
        f"max(age - {level}, 0)",
        f"min(age, {level}) + {between(random, 0, 20)}*send",
        "1 - exp(-age/5)",
    ]
    when = random.choice(["1", "1", "1", "delivered"])
    return f'metrics.s.cost = {{ value = "{random.choice(formulas)}", when = "{when}" }}\n'


def typed_rule(random: Random) -> Model:
    count = random.choice([1, 1, 2])
    level, chance = random.randint(2, 6), between(random, 0.2, 0.6)
    rules = [
        f'policies.own.send = "age >= {level} and coin({chance})"',
        f'policies.own.send = "coin(min(age/{level + 4}, {chance}))"',
        f'policies.own.score = "i*age - {level}"',
        f'policies.own.send = "coin({chance}/2^k)"\n'
        f'state.s.k = {{ start = 0, next = "if(delivered, 0, min(k + send, {random.randint(1, 2)}))" }}',
        f'policies.own.send = "mod(t + i, {level + 1}) == 0"\n'
        f'state.t = {{ start = 0, next = "mod(t + 1, {level + 1})" }}',
    ]
    harvests = count == 1 and random.random() < 0.5
    energy = [f"delta = {between(random, 0.2, 0.7)}", f"battery_capacity = {random.randint(1, 6)}"] if harvests else []
    text = f"{random.choice(rules)}\n{cost(random)}{sensors(count, f'p = {between(random, 0.4, 0.95)}', *energy)}"
    return Model(text, count)


def network(random: Random) -> Model:
    count = random.choice([1000, *(round(in_decades(random, 1, 1000)) for _ in range(14))])
    policy = random.choice(["max-age", "max-age", "round-robin", "randomized", "pra", "pra"])
    low = between(random, 0.2, 0.95)
    keys = [f"p = {low}"]
    if policy != "max-age" and random.random() < 0.5:
        keys = [f'p = "{low} + {round(0.99 - low, 3)}*i/n"']
    if policy == "pra":
        keys.append(f'q = "{between(random, 0.4, 0.99)}/n"')
    return Model(f'policy = "{policy}"\n{sensors(count, *keys)}', count, has_closed_form=True)


def queue(random: Random) -> Model:
    success = between(random, 0.3, 0.95)
    buffer = random.choice(["fcfs", "fcfs", "latest", "none"])
    keys = [f"p = {success}", f"lambda = {round(success * between(random, 0.1, 0.9), 3)}", f'buffer = "{buffer}"']
    if random.random() < 0.5:
        return Model(f'policy = "max-age"\n{sensors(1, *keys)}', has_closed_form=True)

    if buffer == "fcfs":
        keys.append(f"queue_capacity = {random.randint(2, 3)}")
    rule = f'policies.own.send = "age >= {random.randint(1, 4)} or coin(0.5)"\n'
    return Model(rule + cost(random) + sensors(1, *keys))


def rare_event(random: Random) -> Model:
    success = between(random, 0.3, 0.9)
    level = round(math.log(in_decades(random, 2e-6, 1e-3)) / math.log(1 - success))
    size = in_decades(random, 10, 1e4)
    formulas = [
        f"age > {level}",
        f"age + {size}*(age > {level})",
        f"send + {size}*max(age - {level}, 0)",
        f"age + {size}*coin({in_decades(random, 2e-6, 1e-3)})",
        f"exp({round(-math.log(1 - success) / random.uniform(2.3, 6), 3)}*age)",
    ]
    metrics = "".join(f'metrics.s.x{k} = "{formula}"\n' for k, formula in enumerate(random.sample(formulas, 3)))
    return Model(f'policy = "max-age"\n{metrics}{sensors(1, f"p = {success}")}')


def slow_variable(random: Random) -> Model:
    fall = in_decades(random, 3e-5, 1e-2)
    rise = round(min(fall * random.uniform(0.5, 5), 0.5), 7)
    top, bad = random.randint(1, 5), between(random, 0.1, 0.4)
    step = f"if(coin({fall}), max(lvl - 1, 0), min(lvl + coin({rise}), {top}))"
    count = random.choice([1, 1, 2])
    policy = 'policy = "round-robin"' if count > 1 else f'policies.own.send = "age >= {random.randint(1, 3)}"'
    text = f'{policy}\nstate.s.lvl = {{ start = {top}, next = "{step}" }}\nmetrics.s.low = "{top} - lvl"\n'
    return Model(text + sensors(count, f'p = "{bad} + 0.55*lvl/{top}"'), count)


FAMILIES: dict[str, Callable[[Random], Model]] = {
    "Typed policies and metrics": typed_rule,
    "Networks of 1 to 1,000 nodes": network,
    "Queues of updates": queue,
    "Rare events": rare_event,
    "Slow variables": slow_variable,
}
