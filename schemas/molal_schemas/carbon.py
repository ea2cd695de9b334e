"""Alkalinity and total carbon, each as the amount of bicarbonate that would account for it."""

from functools import lru_cache
from typing import Any

from molal_schemas.amounts import Amount, AmountUnit, convert, held, read_unit
from molal_schemas.formulas import vocabulary
from molal_schemas.numbers import split_quantity
from molal_schemas.quantities import is_quantity

ALKALINITY, CARBON = "alkalinity", "total carbon"
_FORMS = {ALKALINITY: "as CaCO3 or as HCO3, or give it in meq/L", CARBON: "as C, as CO2 or as HCO3"}


def as_bicarbonate(kind: str, number: Any, unit: AmountUnit) -> Amount:
    """Return a number, or an array of them, in one of the four units."""
    if unit.counted == "g" and not unit.weighed:
        raise ValueError(f"say whether it is {_FORMS[kind]}")
    if kind == CARBON and (unit.counted == "eq" or unit.weighed.lower() == "caco3"):
        raise ValueError("total carbon has no equivalents; give it as C or in mmol/L")
    if kind == ALKALINITY and unit.weighed.upper().startswith("CO3") and unit.counted != "eq":
        number = number * 2  # carbonate is two equivalents
    return convert(number, unit, vocabulary().species("HCO3-"), 0.0)


def as_text(kind: str, value: Any, units: str | None) -> str:
    """Check an amount, and return it with its unit. Only alkalinity may be negative."""
    size, unit = held(value) if is_quantity(value) else (value, "")
    number, typed = split_quantity(size)
    if not (unit := unit or typed or units or ""):
        raise ValueError(f"{number:g} has no unit; write it as in '{number:g} mmol/kg'")
    if number < 0 and kind == CARBON:
        raise ValueError("total carbon cannot be negative")
    read_carbon(kind, text := f"{number!r} {unit}")
    return text


@lru_cache(maxsize=64)
def read_carbon(kind: str, text: str) -> Amount:
    number, unit = text.split(" ", 1)
    return as_bicarbonate(kind, float(number), read_unit(unit))
