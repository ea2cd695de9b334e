"""Amounts stated as something else: nitrate as N, silica as SiO2, calcium as CaCO3."""

import re
from functools import lru_cache

from molal_schemas.base import quote
from molal_schemas.elements import atomic_weights, elements
from molal_schemas.species import Salt, Species

# Hardness and alkalinity: these stand for two equivalents of any ion.
_BY_CHARGE = {"caco3": "CaCO3", "cao": "CaO"}


def bare_formula(weighed: str) -> str:
    """Drop a charge, and read NO3-N or N-NO3 as N."""
    parts = re.sub(r"[+-]\d$|[+-]+$|=$", "", weighed).split("-")
    return min(parts, key=len)


def _recased(text: str, symbols: list[str]) -> str:
    """Spell a formula, typed in any letter case, with these symbols."""
    spelt = {one.lower(): one for one in sorted(symbols, key=len, reverse=True)}
    return re.sub("|".join(spelt), lambda match: spelt[match[0]], text.lower())


def _counts(formula: str) -> dict[str, float]:
    found = elements(formula)
    return found if found.keys() <= atomic_weights().keys() and all(found.values()) else {}


def is_formula(text: str) -> bool:
    """Tell a formula from a word. Out of its letter case, it is one element or has a digit."""
    text = bare_formula(text)
    loose = re.fullmatch(r"[a-z]{1,5}\d[a-z\d]{0,4}|cao", text, re.IGNORECASE)
    return bool(_counts(text) or loose or text.title() in atomic_weights())


def _mass(counts: dict[str, float]) -> float:
    return sum(atomic_weights()[name] * count for name, count in counts.items())


def equivalents(solute: Species | Salt) -> int:
    """The equivalents in a mole."""
    if not (found := solute.equivalents if isinstance(solute, Salt) else abs(solute.charge)):
        raise ValueError(f"{solute} has no charge, so it has no equivalents")
    return found


@lru_cache(maxsize=1024)
def weighed_as(solute: Species | Salt, typed: str) -> tuple[float, float] | None:
    """Return the g/mol of what was weighed, and the moles of solute that a mole of it stands for.

    The two are matched by the elements that they share, other than H and O. None means that the
    solute itself was weighed.
    """
    text, own = bare_formula(typed), getattr(solute, "formula", solute.name)
    if not text or own.lower() in (text.lower(), re.sub(r"\d[+-]$", "", typed).lower()):
        return None
    if text.lower() in _BY_CHARGE:
        return _mass(elements(_BY_CHARGE[text.lower()])), 2 / equivalents(solute)
    held = elements(own)
    for counts in map(_counts, (text, _recased(text, [*held, "H", "O"]))):
        shared = (counts.keys() & held.keys()) - {"H", "O"}
        if len(ratios := {counts[name] / held[name] for name in shared}) == 1:
            return _mass(counts), ratios.pop()
    raise ValueError(f"{solute} cannot be weighed as {quote(typed)}: they share no element")
