"""Formulas and chemical equations, as PHREEQC writes them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from molal.formats.phreeqc.lines import Line, Unusable
from molal_schemas.elements import COUNT, elements

_CHARGE = rf"\++|-+|[+-]{COUNT}"
_SIGNED = re.compile(rf"(?:{_CHARGE})$")
# Spaces mean nothing, so a charge ends at the last sign before the next formula: Na++Cl-.
_TERM = re.compile(
    rf"([+-]?)({COUNT}?)((?=[A-Za-z(\[])(?:[^-+=\[]|\[[^\]]*\])+(?:{_CHARGE}|))"
    r"(?=$|[+-][0-9.]*[A-Za-z(\[])"
)
_DISSOLVED = re.compile(r"\((?:aq|AQ)\)|(?<=H2O)\([lL]\)")
_LONGEST = 2000
_UNBALANCED = 1e-3

Terms = list[tuple[float, str]]


@lru_cache(maxsize=4096)
def split_charge(name: str) -> tuple[str, float]:
    """Return the formula and the charge of Ca+2 or Ca++."""
    if not (match := _SIGNED.search(name)):
        return name, 0.0
    size = float(match[0].strip("+-") or len(match[0]))
    return name[: match.start()], -size if "-" in match[0] else size


def spelt(name: str) -> str:
    """Return the one spelling of a species: Ca+2 for Ca++, and Na+ for Na+1."""
    formula, charge = split_charge(name)
    return formula + {0.0: "", 1.0: "+", -1.0: "-"}.get(charge, f"{charge:+g}")


def summed(terms: Iterable[tuple[float, str]]) -> dict[str, float]:
    """Return the moles of each species that the terms name."""
    moles: dict[str, float] = {}
    for count, name in terms:
        moles[name] = moles.get(name, 0.0) + count
    return moles


def negated(terms: Terms) -> Terms:
    return [(-count, name) for count, name in terms]


def unbalanced(made: Terms) -> list[str]:
    """Return what does not add up to nothing: charge and, if all formulas can be read, elements."""
    terms = [(n, *split_charge(name)) for n, name in made]
    atoms = [(n, elements(formula)) for n, formula, _ in terms if formula != "e"]
    excess = [(n * charge, "charge") for n, _, charge in terms]
    if all(counts for _, counts in atoms):
        excess += [(n * count, name) for n, counts in atoms for name, count in counts.items()]
    return sorted(name for name, n in summed(excess).items() if abs(n) > _UNBALANCED)


class Equation(NamedTuple):
    left: Terms
    right: Terms


def _side(text: str, line: Line) -> Terms:
    terms: Terms = []
    position = 0
    while position < len(text) or not terms:
        match = _TERM.match(text, position)
        if not match or len(match[2]) > 30 or abs(split_charge(match[3])[1]) > 1e3:
            raise Unusable(line, "cannot read the equation")
        terms.append((float(match[1] + (match[2] or "1")), spelt(match[3])))
        position = match.end()
    return terms


def equation_of(line: Line) -> Equation:
    """Read an equation. (aq) after a species, and (l) after water, say nothing."""
    text = _DISSOLVED.sub("", " ".join(line.words).replace(" + -", " -").replace(" ", ""))
    if len(text) > _LONGEST:
        raise Unusable(line, f"the equation is longer than the limit of {_LONGEST} characters")
    left, _, right = text.partition("=")
    return Equation(_side(left, line), _side(right, line))
