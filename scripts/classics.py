"""Three classic families that no tuning has used, so that they show whether speed carries over."""

from ispl import agent, any_of, model


def voting(n: int) -> str:
    """n voters may show their ballot to a coercer, who then punishes or spares each."""
    ids = range(1, n + 1)
    variables, protocol, evolution, voters, initial = [], [], [], [], []
    for i in ids:
        variables += [f"shown{i} : {{ open, left, right, refused }}"]
        variables += [f"fate{i} : {{ pending, punished, spared }}"]
        protocol += [f"!(shown{i} = open) and fate{i} = pending : {{ punish{i}, spare{i}, wait }}"]
        evolution += [f"shown{i} = {c} if V{i}.Action = show_{c}" for c in ("left", "right")]
        evolution += [
            f"shown{i} = refused if V{i}.Action = refuse",
            f"fate{i} = punished if Action = punish{i}",
            f"fate{i} = spared if Action = spare{i}",
        ]
        showing = f"Environment.shown{i} = open"
        voters.append(
            agent(
                f"V{i}",
                ["vote_left", "vote_right", "show_left", "show_right", "refuse", "wait"],
                variables=["ballot : { blank, left, right }"],
                protocol=["ballot = blank : { vote_left, vote_right, wait }"]
                + [
                    f"ballot = {c} and {showing} : {{ show_{c}, refuse }}"
                    for c in ("left", "right")
                ],
                other=["wait"],
                evolution=[f"ballot = {c} if Action = vote_{c}" for c in ("left", "right")],
            )
        )
        initial += [showing, f"Environment.fate{i} = pending", f"V{i}.ballot = blank"]
    actions = ["wait", *[f"{deed}{i}" for i in ids for deed in ("punish", "spare")]]
    coercer = agent(
        "Environment",
        actions,
        variables=variables,
        protocol=protocol,
        other=["wait"],
        evolution=evolution,
    )
    return model(
        [coercer, *voters],
        atoms={
            "left1": "V1.ballot = left",
            "punished1": "Environment.fate1 = punished",
            "refused1": "Environment.shown1 = refused",
            "settled": " and ".join(f"!(Environment.fate{i} = pending)" for i in ids),
        },
        initial=initial,
        groups={
            "first": ["V1"],
            "both": ["Environment", "V1"],
            "everyone": ["Environment", *[f"V{i}" for i in ids]],
        },
        formulae=[
            "<first>G !punished1",
            "<first>F (left1 and <first>G !punished1)",
            "<both>F (left1 and punished1)",
            "AG (refused1 -> !K(Environment, left1))",
            "<everyone>F settled",
        ],
    )


def tianji(n: int) -> str:
    """Tian Ji and the king each race n horses, one a round. The king's are a little faster."""
    horses = range(1, n + 1)

    def stable(name: str) -> list[str]:
        return agent(
            name,
            ["rest", *[f"run{i}" for i in horses]],
            variables=[f"fresh{i} : boolean" for i in horses],
            protocol=[f"fresh{i} = true : {{ run{i} }}" for i in horses],
            other=["rest"],
            evolution=[f"fresh{i} = false if Action = run{i}" for i in horses],
        )

    faster = any_of(
        f"Tian.Action = run{i} and King.Action = run{j}" for i in horses for j in range(1, i)
    )
    judge = agent(
        "Environment",
        ["watch"],
        variables=[f"round : 0 .. {n}", f"wins : 0 .. {n}"],
        evolution=[
            f"round = round + 1 if round < {n}",
            f"wins = wins + 1 if wins < {n} and {faster}",
        ],
    )
    return model(
        [judge, stable("Tian"), stable("King")],
        atoms={
            "over": f"Environment.round = {n}",
            "majority": f"Environment.wins > {n // 2}",
            "scored": "Environment.wins > 0",
        },
        initial=["Environment.round = 0", "Environment.wins = 0"]
        + [f"{name}.fresh{i} = true" for name in ("Tian", "King") for i in horses],
        groups={"tian": ["Tian"], "king": ["King"]},
        formulae=[
            "<tian>F majority",
            "<king>G !majority",
            "EF majority",
            "<tian>F scored",
            "AF over",
        ],
    )


def election(n: int) -> str:
    """n nodes in a ring elect the highest name. Each may pass on the highest it knows."""
    ids = range(1, n + 1)
    names = sorted(ids, key=lambda i: (i * 7 % 11, i))
    passing = [
        f"best{i % n + 1} = best{i} if N{i}.Action = send and best{i} > best{i % n + 1}"
        for i in ids
    ]
    variables = [f"best{i} : 1 .. {n}" for i in ids]
    ring = agent("Environment", ["tick"], variables=variables, evolution=passing)
    return model(
        [ring, *[agent(f"N{i}", ["send", "wait"]) for i in ids]],
        atoms={"elected": " and ".join(f"Environment.best{i} = {n}" for i in ids)},
        initial=[f"Environment.best{i} = {names[i - 1]} and N{i}.on = true" for i in ids],
        groups={"everyone": [f"N{i}" for i in ids], "half": [f"N{i}" for i in ids if i % 2]},
        formulae=[
            "<everyone>F elected",
            "<half>F elected",
            "<half>G !elected",
            "AG EF elected",
            "AG (elected -> AG elected)",
        ],
    )
