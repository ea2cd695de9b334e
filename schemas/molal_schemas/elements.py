"""The elements of a formula, and their weights."""

import csv
import re
from collections import defaultdict
from functools import cache, lru_cache
from importlib import resources

from molal_schemas.base import FrozenDict

COUNT = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_PART = re.compile(rf"((?:[A-Z]|\[[^\]]*\])[a-z_]*|[():])({COUNT}?)")


@cache
def atomic_weights() -> dict[str, float]:
    """g/mol, by symbol."""
    lines = resources.files("molal_schemas").joinpath("elements.csv").read_text("utf-8").split("\n")
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["element"]: float(row["weight"]) for row in rows}


@lru_cache(maxsize=4096)
def elements(formula: str) -> FrozenDict[str, float]:
    """Count the elements of a formula, such as CaSO4:0.5H2O. An ill-formed one has none."""
    if _PART.sub("", formula):
        return FrozenDict()
    # Each open bracket has its counts so far, and the multiplier that a colon has set.
    stack = [(defaultdict[str, float](float), 1.0)]
    for part, digits in _PART.findall(formula):
        count = float(digits or 1)
        if part == "(":
            stack.append((defaultdict(float), 1.0))
        elif part == ":":
            stack[-1] = stack[-1][0], count
        elif part == ")" and len(stack) == 1:
            return FrozenDict()
        else:
            for name, inner in (stack.pop()[0] if part == ")" else {part: 1.0}).items():
                stack[-1][0][name] += inner * count * stack[-1][1]
    return FrozenDict(stack[0][0] if len(stack) == 1 else ())
