"""Equations as chemists write them, and the species that they bring in."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping

from molal_schemas.base import quote
from molal_schemas.formulas import Vocabulary
from molal_schemas.species import WATER_MOLAR_MASS, Species, species_name

WATER = "H2O"
_TERM = re.compile(r"(\d+(?:\.\d+)?)? ?([A-Za-z(][A-Za-z0-9()_]*)(\++|-+|[+-]\d)?")


def split_name(name: str) -> tuple[str, int]:
    """Return the formula and the charge of a name such as Ca+2, HCO3- or SO4--."""
    if not (match := _TERM.fullmatch(name)) or match[1]:
        raise ValueError(f"cannot read {quote(name)}; write species as in Ca+2, HCO3- and CO2")
    sign = match[3] or ""
    return match[2], int(sign) if sign[-1:].isdigit() else sign.count("+") - sign.count("-")


def terms_of(equation: str) -> dict[str, float]:
    """Return the moles of each species that an equation forms; negative if it uses them up."""
    sides = equation.split("=")
    if len(sides) != 2 or len(equation) > 400:
        raise ValueError(f"expected an equation such as HF = H+ + F-, not {quote(equation)}")
    moles = defaultdict[str, float](float)
    for sign, side in zip((-1, 1), sides, strict=True):
        for term in re.split(r"\s\+\s", side):
            if not (match := _TERM.fullmatch(" ".join(term.split()))):
                raise ValueError(
                    f"cannot read {quote(term.strip())} in {quote(equation)}; write it as in "
                    "Ca+2 + 2 F- = CaF2, with spaces around each +"
                )
            moles[species_name(*split_name(match[2] + (match[3] or "")))] += sign * float(
                match[1] or 1
            )
    if abs(charge := sum(count * split_name(name)[1] for name, count in moles.items())) > 1e-9:
        raise ValueError(f"the charges of {quote(equation)} do not balance, by {charge:+g}")
    if not any(moles.values()):
        raise ValueError(f"{quote(equation)} changes nothing")
    return {name: count for name, count in moles.items() if count}


def listed(name: str, known: Vocabulary) -> Species | None:
    """Return the species that has this name or this other formula. MgCO3 is then no salt."""
    if name in known.by_name:
        return known.by_name[name]
    found = [one for one, _ in known.meanings(name) if isinstance(one, Species)]
    exact = [one for one in found if one.charge == split_name(name)[1] and not name.islower()]
    return exact[0] if len(exact) == 1 else None


def species_of(
    terms: Mapping[str, float], find: Callable[[str], Species | None]
) -> dict[str, Species]:
    """Return each solute of an equation. One may be new, and takes its mass from the others."""
    found = {name: find(name) for name in terms if name != WATER}
    species = {name: one for name, one in found.items() if one}
    mass = terms.get(WATER, 0.0) * WATER_MOLAR_MASS
    mass += sum(terms[name] * one.molar_mass for name, one in species.items())
    if len(new := [name for name in found if name not in species]) > 1:
        raise ValueError(
            f"{' and '.join(new)} are both unknown; define one under ions, with its molar mass"
        )
    for name in new:
        species[name] = Species(name, *split_name(name), -mass / terms[name])
    heaviest = max((one.molar_mass for one in species.values()), default=0.0)
    if (species[new[0]].molar_mass <= 0) if new else (abs(mass) > max(3e-4, 2e-3 * heaviest)):
        raise ValueError(f"the masses of its two sides differ by {abs(mass) * 1e3:.3g} g/mol")
    return species
