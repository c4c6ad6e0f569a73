#!/usr/bin/env python3
"""Prints a benchmark model of a given size: families.py NAME NUMBER..."""

import inspect
import itertools
import sys
from collections.abc import Callable

from classics import election, tianji, voting
from ispl import agent, any_of, exactly, model


def counter_model(top: int, steps: int, formulae: list[str], marks: int, finite: bool) -> str:
    raising = ["P1.Action = inc", "P2.Action = inc"]
    running = f"step < {steps}"
    evolution = [
        f"step = step + 1 if {running}",
        f"count = count + 1 if {running} and count < {top} and {exactly(1, raising)}",
        f"count = count + 2 if {running} and count < {top - 1} and {exactly(2, raising)}",
        f"count = {top} if {running} and count = {top - 1} and {exactly(2, raising)}",
    ]
    variables = [f"count : 0 .. {top}", f"step : 0 .. {steps}"]
    environment = agent("Environment", ["tick"], variables=variables, evolution=evolution)
    return model(
        [environment, agent("P1", ["inc", "wait"]), agent("P2", ["inc", "wait"])],
        atoms={"counter_max": f"Environment.count = {top}"}
        | {f"p{i}": f"Environment.count = {i}" for i in range(1, marks + 1)},
        initial=["Environment.count = 0", "Environment.step = 0", "P1.on = true", "P2.on = true"],
        groups={"one": ["P1"], "both": ["P1", "P2"]},
        formulae=formulae,
        final=f"Environment.step = {steps}" if finite else "",
    )


def counter(top: int, steps: int) -> str:
    """Two agents may each add 1 to a shared counter, for a fixed number of steps."""
    return counter_model(top, steps, ["<one>F counter_max", "<one>G !counter_max"], 0, False)


def counter_finite(top: int, steps: int) -> str:
    """The counter on finite traces that end at the last step."""
    return counter_model(top, steps, ["<one>F counter_max", "<one>G !counter_max"], 0, True)


def nested(n: int) -> str:
    """A counter with F p1 and X (F p2 and X (... F pn)), for both agents and for one."""
    path = f"F p{n}"
    for i in range(n - 1, 0, -1):
        path = f"F p{i} and X ({path})"
    return counter_model(40, 35, [f"<both>({path})", f"<one>({path})"], n, True)


def scheduler(n: int) -> str:
    """The Environment grants one resource, step by step, to one of n waiting processes."""
    ids = range(1, n + 1)
    evolution, processes = [], []
    for i in ids:
        asks, gets = f"P{i}.Action = request", f"Environment.Action = grant{i} and Action = idle"
        evolution += [
            f"waits{i} = true if {asks}",
            f"waits{i} = false if P{i}.Action = renounce or (Action = grant{i} and !({asks}))",
        ]
        process = agent(
            f"P{i}",
            ["idle", "request", "renounce"],
            variables=["holds : boolean"],
            protocol=[f"Environment.waits{i} = true : {{ idle, renounce }}"],
            other=["idle", "request"],
            evolution=[f"holds = true if {gets}", f"holds = false if !({gets})"],
        )
        processes.append(process)
    environment = agent(
        "Environment",
        ["none", *[f"grant{i}" for i in ids]],
        variables=[f"waits{i} : boolean" for i in ids],
        protocol=[f"waits{i} = true : {{ grant{i} }}" for i in ids],
        other=["none"],
        evolution=evolution,
    )
    served = {i: f"G (wt{i} -> F !wt{i})" for i in ids}
    everyone = " and ".join(served.values())
    return model(
        [environment, *processes],
        atoms={f"wt{i}": f"Environment.waits{i} = true" for i in ids},
        initial=[f"Environment.waits{i} = false and P{i}.holds = false" for i in ids],
        groups={"first": ["P1"]},
        formulae=[
            " and ".join(f"<<P{i}>> {goal}" for i, goal in served.items()),
            f"<<Environment>> ({everyone})",
            f"<<P1>> ({everyone})",
        ],
    )


def dining(n: int) -> str:
    """Chaum's n dining cryptographers learn whether one of them paid, but not who."""
    ids = range(1, n + 1)
    diners = [
        agent(
            f"C{i}",
            ["even", "odd"],
            variables=["paid : boolean", "left : boolean", "right : boolean"],
            protocol=["(paid ^ left ^ right) = true : { odd }"],
            other=["even"],
            evolution=["paid = true if paid = true"],
        )
        for i in ids
    ]
    environment = agent(
        "Environment",
        ["listen"],
        variables=["done : boolean", *[f"said{i} : boolean" for i in ids]],
        evolution=[
            "done = true if done = false",
            *[f"said{i} = true if C{i}.Action = odd" for i in ids],
        ],
    )
    others = [f"paid{i}" for i in ids[1:]]
    anonymous = " and ".join(f"!K(C1, {other})" for other in others)
    somebody = " or ".join(others)
    payers = [" and ".join(f"C{i}.paid = {str(i == p).lower()}" for i in ids) for p in range(n + 1)]
    return model(
        [environment, *diners],
        atoms={"done": "Environment.done = true"} | {f"paid{i}": f"C{i}.paid = true" for i in ids},
        initial=[
            "Environment.done = false",
            any_of(payers),
            *[f"Environment.said{i} = false and C{i}.right = C{i % n + 1}.left" for i in ids],
        ],
        groups={"first": ["C1"]},
        formulae=[f"AG (done and ({somebody}) -> K(C1, {somebody}) and {anonymous})"],
    )


def castles(n: int, health: int) -> str:
    """Each knight attacks a castle and then rests, or stays home and blocks one attack."""
    ids, knights = range(1, n + 1), []
    for i in ids:
        attacks = [f"attack{j}" for j in ids if j != i]
        incoming = [f"K{j}.Action = attack{i}" for j in ids if j != i]
        away = any_of(f"Action = {attack}" for attack in attacks)
        evolution = [f"ready = false if {away}", f"ready = true if !{away}"]
        for hits in range(1, n):
            ways = [f"{away} and {exactly(hits, incoming)}"]
            ways += [f"!{away} and {exactly(hits + 1, incoming)}"] if hits + 1 < n else []
            if hits < health:
                evolution.append(f"hp = hp - {hits} if hp > {hits} and {any_of(ways)}")
            evolution.append(f"hp = 0 if hp <= {min(hits, health)} and {any_of(ways)}")
        knight = agent(
            f"K{i}",
            ["defend", "rest", *attacks],
            variables=["ready : boolean", f"hp : 0 .. {health}"],
            protocol=[f"hp > 0 and ready = true : {{ defend, {', '.join(attacks)} }}"],
            other=["rest"],
            evolution=evolution,
        )
        knights.append(knight)
    wins = {k: " and ".join("!" * (i <= k) + f"lost{i}" for i in ids) for k in range(1, n)}
    return model(
        knights,
        atoms={f"lost{i}": f"K{i}.hp = 0" for i in ids},
        initial=[f"K{i}.hp = {health} and K{i}.ready = true" for i in ids],
        groups={f"first{k}": [f"K{i}" for i in range(1, k + 1)] for k in ids},
        formulae=["<first1>G !lost1", *[f"<first{k}>F ({goal})" for k, goal in wins.items()]],
    )


def modulo(agents: int, moves: int) -> str:
    """Every agent names a number; their sum moves a token round ten positions."""
    names, numbers = [f"P{i}" for i in range(1, agents + 1)], range(1, moves + 1)
    evolution = []
    for shift in range(1, 10):
        joints = [j for j in itertools.product(numbers, repeat=agents) if sum(j) % 10 == shift]
        played = any_of(
            " and ".join(f"{name}.Action = m{m}" for name, m in zip(names, joint, strict=True))
            for joint in joints
        )
        if joints:
            evolution += [
                f"pos = pos + {shift} if pos < {10 - shift} and {played}",
                f"pos = pos - {10 - shift} if pos >= {10 - shift} and {played}",
            ]
    environment = agent("Environment", ["tick"], variables=["pos : 0 .. 9"], evolution=evolution)
    return model(
        [environment, *[agent(name, [f"m{m}" for m in numbers]) for name in names]],
        atoms={f"p{i}": f"Environment.pos = {i}" for i in range(10)},
        initial=["Environment.pos = 0", *[f"{name}.on = true" for name in names]],
        groups={"all": names, "most": names[:-1]},
        formulae=[" and ".join(f"<{g}>F p{i}" for i in range(10)) for g in ("all", "most")],
    )


def race(types: int, factor: int = 1) -> str:
    """Three drivers pay for engines and races and win prizes; factor scales costs and bounds."""
    ids, evolution, drivers = (1, 2, 3), [], []
    for i in ids:
        ahead = [f"(D{j}.Action = race and engine{j} > engine{i})" for j in ids if j != i]
        evolution += [
            f"engine{i} = engine{i} + 1 if D{i}.Action = upgrade",
            f"rank{i} = 4 if phase = award",
            *[f"rank{i} = {k} if D{i}.Action = race and {exactly(k - 1, ahead)}" for k in ids],
        ]
        protocol = [
            f"Environment.phase = setup and Environment.engine{i} < {types} : {{ idle, upgrade }}",
            "Environment.phase = racing : { idle, race }",
            "Environment.phase = award : { idle, accept }",
        ]
        costs = [f"upgrade : {factor}", f"race : {factor}"]
        costs += [f"accept : {(k - 4) * factor} if Environment.rank{i} = {k}" for k in ids]
        actions = ["idle", "upgrade", "race", "accept"]
        drivers.append(agent(f"D{i}", actions, protocol=protocol, costs=costs, other=["idle"]))
    phases = ["setup", "racing", "award", "setup"]
    evolution += [f"phase = {new} if phase = {old}" for old, new in itertools.pairwise(phases)]
    variables = ["phase : { setup, racing, award }"]
    variables += [f"engine{i} : 1 .. {types}" for i in ids] + [f"rank{i} : 1 .. 4" for i in ids]
    initial = ["Environment.phase = setup"]
    for i in ids:
        initial += [f"Environment.engine{i} = {i}", f"Environment.rank{i} = 4", f"D{i}.on = true"]
    return model(
        [agent("Environment", ["tick"], variables=variables, evolution=evolution), *drivers],
        atoms={f"first{i}": f"Environment.rank{i} = 1" for i in ids},
        initial=initial,
        groups={"pair": ["D1", "D2"]},
        formulae=[
            f"<<D1>>[{(types - 1) * factor}] F first1",
            f"<<D1>>[{types * factor}] F first1",
            f"<<D1, D2>>[{factor}] F first1",
            "<<D1>>[?] F first1",
            "<<D1, D2>>[?] F (first1 and first2)",
        ],
    )


GENERATORS: list[Callable[..., str]] = [
    counter,
    counter_finite,
    nested,
    scheduler,
    dining,
    castles,
    modulo,
    race,
    voting,
    tianji,
    election,
]
FAMILIES = {generator.__name__: generator for generator in GENERATORS}


def generate(words: list[str]) -> str:
    """The model that a family's name and its numbers stand for."""
    try:
        name, *numbers = words
        return FAMILIES[name](*map(int, numbers))
    except (KeyError, TypeError, ValueError):
        usage = [
            f"  {name} {' '.join(inspect.signature(family).parameters)}: {family.__doc__}"
            for name, family in FAMILIES.items()
        ]
        sys.exit("\n".join([str(__doc__), *usage]))


if __name__ == "__main__":
    print(generate(sys.argv[1:]))
