"""The elements of a formula, and their weights."""

import csv
import re
from collections import Counter
from functools import cache
from importlib import resources

_PART = re.compile(r"([A-Z][a-z_]*|\(|\))(\d*)")


@cache
def atomic_weights() -> dict[str, float]:
    """g/mol, by symbol."""
    lines = resources.files("molal_schemas").joinpath("elements.csv").read_text("utf-8").split("\n")
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["element"]: float(row["weight"]) for row in rows}


def elements(formula: str) -> dict[str, int]:
    """Count the elements of a formula. An ill-formed one has none."""
    stack: list[Counter[str]] = [Counter()]
    if _PART.sub("", formula):
        return {}
    for part, digits in _PART.findall(formula):
        if part == "(":
            stack.append(Counter())
            continue
        if part == ")" and len(stack) == 1:
            return {}
        inner = stack.pop() if part == ")" else Counter([part])
        stack[-1].update({name: count * int(digits or 1) for name, count in inner.items()})
    return dict(stack[0]) if len(stack) == 1 else {}
