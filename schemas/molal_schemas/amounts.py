"""Amounts of solute, from any common unit to one of four."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from molal_schemas.base import FrozenDict, did_you_mean, quote
from molal_schemas.formulas import Solute
from molal_schemas.numbers import clean, split_quantity
from molal_schemas.quantities import Quantity, is_quantity, quantity
from molal_schemas.species import WATER_MOLAR_MASS
from molal_schemas.weighing import equivalents, is_formula, weighed_as

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "μ": 1e-6, "u": 1e-6, "n": 1e-9}
_PER = {
    **dict.fromkeys(("kgw", "kgwater", "kgh2o"), ("water", 1.0)),
    **dict.fromkeys(("kgs", "kgsolution"), ("solution", 1.0)),
    **dict.fromkeys(("l", "dm3", "liter", "litre", "lit", "ltr"), ("litre", 1.0)),
    **dict.fromkeys(("ml", "cm3"), ("litre", 1e-3)),
    **dict.fromkeys(("dl", "100ml"), ("litre", 0.1)),
    "m3": ("litre", 1e3),
}
_COUNTED = {"g": "g", "mol": "mol", **dict.fromkeys(("eq", "éq", "val", "molc"), "eq")}
# Degrees of hardness, in which alkalinity is given too.
_DEGREES = {
    **dict.fromkeys(("°dh", "°dkh", "dkh"), "mg/dL as CaO"),
    **dict.fromkeys(("°fh", "°fr"), "mg/dL as CaCO3"),
}
# Letter case matters in these alone: m is molal, M is molar.
_SYMBOLS = {"m": "mol/kg", "N": "eq/L", "M": "mol/L", **{p + "M": p + "mol/L" for p in "mμun"}}
_WORDS = {
    **dict.fromkeys(("%", "wt%", "wt.%", "%w/w", "%(w/w)", "%wt", "mass%", "percent"), "%"),
    **dict.fromkeys(("%w/v", "%(w/v)"), "g/dL"),
    **dict.fromkeys(("molal", "molality"), "mol/kg"),
    "mmolal": "mmol/kg",
    **dict.fromkeys(("molar", "molarity"), "mol/L"),
    "millimolar": "mmol/L",
    "epm": "meq/kgs",
    "ppm": "mg/kg",
    "ppb": "ug/kg",
}
_COMMON = ("mol/kg", "mmol/kg", "mol/L", "mmol/L", "mg/L", "g/L", "meq/L", "mg/kg", "ppm", "wt%")


_FORMULA = r"(?P<formula>[A-Za-z][A-Za-z\d]*(?:-[A-Za-z][A-Za-z\d]*)?(?:[+-]\d|[+-]*))"
# mg/L as N, mg N/L and mg/L N.
_WEIGHED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<start>.+?),? \(?(?:as ?|als |en |como |de ){_FORMULA}\)?(?P<end>)",
        rf"(?P<start>[kmμun]?(?:g|mol|eq))(?: de |[ (-]*){_FORMULA}\)? ?(?P<end>[/ ·.].+)",
        rf"(?P<start>.+?)[ (-]+{_FORMULA}\)?(?P<end>)",
    )
]


class AmountUnit(NamedTuple):
    """Water and solution are per kilogram."""

    counted: str
    """mol, eq or g."""
    basis: str
    """water, litre or solution."""
    factor: float
    weighed: str = ""
    """The formula in which the amount is stated, if that is not the solute's own."""


def _plain_unit(text: str) -> AmountUnit | None:
    """Moles per kg mean water, and a mass per kg means solution."""
    text = re.sub(r"[ ·*.](kg|[lL])\^?-1$|[ ·*.](dm|cm|m)\^?-(3)$", r"/\1\2\3", text)
    text = re.sub(r"[ _^]|\*\*", "", _SYMBOLS.get(text, text).lower())
    text = _WORDS.get(text, text).lower()
    if text == "%":
        return AmountUnit("g", "solution", 10.0)
    if match := re.fullmatch(rf"([kmμun]?)({'|'.join(_COUNTED)})/(\w+)", text):
        prefix, counted, per = match[1], _COUNTED[match[2]], match[3]
        if per == "kg":
            per = "kgs" if counted == "g" else "kgw"
        if per in _PER:
            basis, size = _PER[per]
            return AmountUnit(counted, basis, _PREFIXES[prefix] / size)
    return None


@lru_cache(maxsize=1024)
def amount_unit(typed: str) -> AmountUnit | None:
    """Return what a unit of amount means, or None if it is not one."""
    text = clean(typed)
    text = _DEGREES.get(text.replace(" ", "").lower(), text)
    if not text.endswith(" S") and (plain := _plain_unit(text)):  # mg/kg S is sulfur, not kgs
        return plain
    for match in filter(None, (pattern.fullmatch(text) for pattern in _WEIGHED)):
        if is_formula(match["formula"]) and (unit := _plain_unit(match["start"] + match["end"])):
            return unit._replace(weighed=match["formula"])
    return None


def read_unit(typed: str) -> AmountUnit:
    """Return what a unit of amount means, or refuse it."""
    if unit := amount_unit(typed):
        return unit
    hint = did_you_mean(typed, _COMMON) or f"; use one such as {', '.join(_COMMON)}"
    raise ValueError(f"unknown unit of amount {quote(typed)}{hint}")


@lru_cache(maxsize=256)
def _held_unit(_registry: int, units: Any) -> tuple[str, float]:
    """The registry is part of the key, since units of two registries refuse to be compared."""
    one = 1.0 * units
    masses = all(
        name in ("percent", "ppm", "permille") or name.endswith("gram")
        for name, _ in one.unit_items()
    )
    for name in ("mol/kg", "mol/L", "g/L", "g/kg"):
        if one.is_compatible_with(name) and (name != "g/kg" or (masses and one.unit_items())):
            return name, float(one.m_as(name))
    raise ValueError(f"{quote(str(units))} is not an amount per kg of water, per litre or by mass")


def held(amount: Quantity) -> tuple[Any, str]:
    """Return a pint amount as a number in mol/kg, mol/L, g/L or g/kg, and that unit."""
    unit, factor = _held_unit(id(type(amount)), amount.units)
    return amount.magnitude * factor, unit


Amount = tuple[float, str]
"""A number, and one of the four units."""


class Amounts(Mapping[str, Quantity]):
    """Amounts by solute. pint is slow, so a quantity is made only when one is read."""

    def __init__(self, plain: Mapping[str, Amount]) -> None:
        self.plain = FrozenDict(plain)

    def __getitem__(self, name: str) -> Quantity:
        return quantity(*self.plain[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self.plain)

    def __len__(self) -> int:
        return len(self.plain)

    def __hash__(self) -> int:
        return hash(self.plain)

    def __repr__(self) -> str:
        return repr(self.as_text())

    def as_text(self) -> dict[str, str]:
        return {name: f"{size!r} {unit}" for name, (size, unit) in self.plain.items()}


def read_amount(value: Any, solute: Solute, waters: float, units: str | None) -> Amount:
    """Return an amount of anhydrous solute in mol/kg (of water), mol/L, g/L or g/kg (of solution).

    waters is the solute's water of hydration as weighed; units serves a bare number.
    """
    if not isinstance(value, str) and is_quantity(value):
        size, unit = held(value)
        number, _ = split_quantity(size)
    else:
        number, unit = split_quantity(value)
    if not (unit or units):
        raise ValueError(
            f"{number:g} has no unit; write '{number:g} mol/kg', or give the solution units: mol/kg"
        )
    if number < 0:
        raise ValueError(f"an amount cannot be negative: {quote(str(value))}")
    own = read_unit(unit or units or "")
    if own[:2] == ("g", "solution") and number * own.factor >= 1e3:
        raise ValueError(f"{quote(str(value))} is more solute than solution")
    return convert(number, own, solute, waters)


def convert(number: Any, unit: AmountUnit, solute: Solute, waters: float) -> tuple[Any, str]:
    """Return a number, or an array of them, in one of the four units."""
    counted, basis, factor, weighed = unit
    number = number * factor + 0.0
    if counted == "eq":
        number = number / equivalents(solute)
    elif weighed and (other := weighed_as(solute, weighed)):
        grams, moles = other
        number, counted = number * moles / (grams if counted == "g" else 1), "mol"
    if counted == "g":
        number = number * (solute.molar_mass / (solute.molar_mass + waters * WATER_MOLAR_MASS))
        if basis == "water":
            return number / (1e3 * solute.molar_mass), "mol/kg"
        return number, "g/L" if basis == "litre" else "g/kg"
    if basis == "solution":
        return number * (1e3 * solute.molar_mass), "g/kg"
    return number, "mol/L" if basis == "litre" else "mol/kg"
