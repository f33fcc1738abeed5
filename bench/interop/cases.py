"""The models that every tool writes, as plain data."""

import math
import random
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Column:
    name: str
    cost: float
    lower: float = 0
    upper: float = math.inf
    integer: bool = False


@dataclass(frozen=True)
class Row:
    name: str
    terms: dict[int, float]
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True)
class Case:
    name: str
    columns: list[Column]
    rows: list[Row]
    maximize: bool = False
    constant: float = 0
    # Coefficients in the objective, by pair of columns.
    products: dict[tuple[int, int], float] = field(default_factory=dict)
    # Sets of a type, and their columns in order.
    sets: list[tuple[int, list[int]]] = field(default_factory=list)
    # A binary column, the value at which the row holds, and the row, which has only an upper side.
    indicators: list[tuple[int, bool, Row]] = field(default_factory=list)

    @property
    def plain(self) -> bool:
        return not (self.products or self.sets or self.indicators)


def finite(x: float) -> float | None:
    return x if math.isfinite(x) else None


def sides(row: Row) -> list[Row]:
    """Splits a ranged row, for the tools that have none."""
    if row.lower == row.upper or math.isinf(row.upper - row.lower):
        return [row]
    return [Row(row.name + "_lo", row.terms, lower=row.lower), Row(row.name + "_up", row.terms, upper=row.upper)]


def drawn(seed: int) -> Case:
    """A bounded model around a feasible point, with every kind of bound and row."""
    rng, inf = random.Random(seed), math.inf
    bounds = [(0, inf), (0, 1), (-inf, inf), (-4, 6), (-inf, -2), (2, inf), (3, 3), (-7, -1), (0, 12)]
    columns, point = [], []
    for j, (lower, upper) in enumerate(bounds * 2):
        integer = seed % 3 > 0 and j >= len(bounds)
        columns.append(Column(f"v{j}", rng.choice([-5, -2.5, -1, 0.125, 3, 1024]), lower, upper, integer))
        point.append(min(max(rng.randint(-3, 5), lower), upper))
    rows = [Row(f"box{j}", {j: 1}, -20, 20) for j, c in enumerate(columns) if math.isinf(c.upper - c.lower)]
    for i in range(8):
        terms = {j: rng.choice([-3, -1, 0.25, 1, 2, 7.5]) for j in sorted(rng.sample(range(len(columns)), 4))}
        at = sum(coef * point[j] for j, coef in terms.items())
        rows.append(Row(f"row{i}", terms, *[(at, at), (-inf, at + 2.5), (at - 1.5, inf), (at - 3, at + 4)][i % 4]))
    columns.append(Column("unused", 0, -1, 5))
    return Case(f"drawn{seed}", columns, rows, maximize=seed % 2 == 1, constant=[0, 0, 7, -2.5][seed % 4])


def cases() -> list[Case]:
    three = [Column("u", 2, 0, 3), Column("v", 1, 0, 7), Column("w", 3, 0, 1)]
    cap = [Row("cap", {0: 1, 1: 1, 2: 1}, upper=9)]
    switched = [*three, Column("z", -4, 0, 1, integer=True)]
    bowl = {(0, 0): -1.0, (0, 1): 0.5, (1, 1): -0.25, (1, 2): -0.125, (2, 2): -2.0}
    return [
        *map(drawn, range(8)),
        Case("sos1", three, cap, maximize=True, sets=[(1, [0, 1, 2])]),
        Case("sos2", three, cap, maximize=True, sets=[(2, [0, 1, 2])]),
        Case("indicator", switched, cap, maximize=True, indicators=[(3, False, Row("shut", {1: 1}, upper=2))]),
        Case("quadratic", three, cap, maximize=True, constant=1, products=bowl),
        Case("squares", switched, cap, products={pair: -coef for pair, coef in bowl.items()} | {(3, 3): 1.0}),
    ]
