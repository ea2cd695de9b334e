"""A table of measurements: a lab sheet with columns of measured properties."""

import math
import re
from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, NamedTuple

from molal.errors import MolalError, refusing
from molal.formats.sheets.fields import Field
from molal.formats.sheets.numbers import read_cell
from molal.formats.sheets.samples import Samples
from molal.formats.states import Column
from molal.result import Result
from molal.runs.rows import value_of
from molal.theory.water import GAS_CONSTANT
from molal_schemas import Ion, Solution
from molal_schemas.formulas import Vocabulary
from molal_schemas.ion import known_species
from molal_schemas.quantities import magnitude
from molal_schemas.species import WATER_MOLAR_MASS, Salt
from molal_schemas.table import Table

GAMMA, PHI = "mean_activity_coefficient", "osmotic_coefficient"
MAX_POINTS = 100_000
_NAMES = {
    GAMMA: r"mean activity coefficient|activity coefficient|gamma ?±?|γ ?±?",
    PHI: r"osmotic coefficient|phi|[φϕ]",
    "water_activity": r"water activity|a ?w",
    "apparent_relative_enthalpy": r"apparent (relative )?enthalpy|(phi|φ) ?l|l ?(phi|φ)",
    "excess_enthalpy": r"excess enthalpy",
    "density": r"density",
    "viscosity": r"viscosity",
    "conductivity": r"conductivity",
    "isopiestic": r"isopiestic|reference",
    "weight": r"weights?",
}
KINDS = [name for name in _NAMES if name != "weight"]


class Point(NamedTuple):
    """One measured value."""

    row: int
    solution: Solution
    kind: str
    column: Column
    """The property that is compared. For an isopiestic pair that is φ."""
    value: float
    weight: float = 1.0
    reference: Solution | None = None
    """The solution of the same water activity."""

    def compared(self, evaluate: Callable[[Solution], Result]) -> tuple[float, float, float]:
        """Return the measured value, the computed one, and the residual on the scale of ln γ."""
        result, measured = evaluate(self.solution), self.value
        computed = value_of(result, self.column)
        if self.reference:
            standard = evaluate(self.reference)
            measured = standard.osmotic_coefficient * _total(standard) / _total(result)
        if self.column.property == PHI:
            return measured, computed, computed - measured
        if "enthalpy" in self.kind:
            per_mole = 2 / _total(result) if self.kind == "excess_enthalpy" else 1.0
            return (
                measured,
                computed,
                (computed - measured) * per_mole / (GAS_CONSTANT * self.solution.kelvin),
            )
        scale = -WATER_MOLAR_MASS * _total(result) if self.kind == "water_activity" else 1.0
        return measured, computed, math.log(max(computed, 1e-300) / measured) / scale


def _total(result: Result) -> float:
    return float(sum(result.molality(name).magnitude for name in result.species))


class _Measured(NamedTuple):
    field: Field
    kind: str
    of: str
    unit: str


def _measured(field: Field, known: Vocabulary, salts: Sequence[Salt]) -> _Measured | None:
    """Read a header such as gamma(NaCl), excess_enthalpy [J/kg] or isopiestic KCl (mol/kg)."""
    label = field.label.replace("_", " ").strip()
    matches = (
        (kind, re.match(rf"({form})(?![a-z])", label, re.I)) for kind, form in _NAMES.items()
    )
    found = [(match.end(), kind) for kind, match in matches if match]
    if not found:
        return None
    end, kind = max(found)
    rest = label[end:].strip()
    if kind == "isopiestic":
        name, _, unit = rest.partition(" ")
        if not name or not unit:
            raise MolalError(
                f"write {field.label} with the standard's name and unit: isopiestic NaCl (mol/kg)"
            )
        return _Measured(field, kind, name, unit.strip("()[] "))
    inner = rest[1:-1] if rest[:1] in "([" and rest[-1:] in ")]" else rest
    if kind == GAMMA and inner not in ("", "-"):
        return _Measured(field, kind, known.salt(inner).name, "")
    if kind == GAMMA and len(salts) != 1:
        raise MolalError(f"say which salt {field.label} is of, as in gamma(NaCl)")
    if kind in (PHI, "water_activity", "weight") and inner not in ("", "-"):
        return None
    return _Measured(field, kind, salts[0].name if kind == GAMMA else "", inner.strip("-"))


def _point(one: _Measured, cell: Any, row: int, solution: Solution) -> Point:
    number, own = read_cell(cell, one.field.mark)
    unit = own or one.unit
    if one.kind == "isopiestic":
        if number <= 0:
            raise MolalError("the standard's amount must be above zero")
        reference = solution.model_copy(
            update={"solutes": {one.of: f"{number!r} {unit}"}, "balance": None}
        )
        return Point(row, solution, one.kind, Column(PHI), math.nan, reference=reference)
    column = Column(PHI if one.kind == "weight" else one.kind, one.of)
    if own and not column.unit():
        raise MolalError(f"expected a plain number, not {cell}")
    value = magnitude(f"{number!r} {unit}", column.unit()) if column.unit() else number
    if "enthalpy" not in one.kind and (value < 0 or (value == 0 and one.kind != "weight")):
        raise MolalError(f"{value:g} is not above zero")
    if one.kind == "water_activity" and value > 1:
        raise MolalError(f"{value:g} is above one")
    return Point(row, solution, one.kind, column, value)


def read_measurements(
    data: Any, ions: Sequence[Ion], salt: str | None = None, **options: Any
) -> tuple[list[Point], list[str]]:
    """Return the points of a file or a DataFrame, and the notices. Any bad cell is refused."""
    is_file = isinstance(data, str | PathLike)
    if not is_file and not hasattr(data, "iloc"):
        raise MolalError("the data must be a file's path or a pandas DataFrame")
    with refusing():
        table = Table.model_validate({"file": str(data) if is_file else "", **options})
    samples = Samples(table, ions, None if is_file else data, salt)
    sheet, known = samples.sheet, known_species(ions)
    salts = [one.solute for one in samples.fields if isinstance(one.solute, Salt)]
    with refusing(sheet.name):
        found = [
            _measured(one, known, salts)
            for one in samples.fields
            if one.kind == "ignore" and not one.mapped
        ]
    columns = [one for one in found if one]
    if all(one.kind == "weight" for one in columns):
        raise MolalError(
            f"{sheet.name} has no column of measurements, such as gamma, phi or water_activity"
        )
    fields, points = [one.field for one in columns], list[Point]()
    for field, mark in zip(fields, samples.marks_of(fields), strict=True):
        field.mark = mark
    for states in samples:
        for index, row in enumerate(states.numbers):
            label = ""
            try:
                if index in states.errors:
                    raise MolalError(states.errors[index])
                with refusing():
                    solution, own = states.solution(index), []
                    for one in columns:
                        label, cell = (
                            f"{one.field.label}: ",
                            states.labels[samples.labels[one.field.position]][index],
                        )
                        own += [_point(one, cell, row, solution)] if str(cell).strip() else []
            except MolalError as error:
                raise MolalError(f"{sheet.name}, row {row}: {label}{error}") from None
            weight = next((point.value for point in own if point.kind == "weight"), 1.0)
            # In pure water every model is right.
            if any(size for size, _ in solution.solutes.plain.values()):
                points += [point._replace(weight=weight) for point in own if point.kind != "weight"]
        if len(points) > MAX_POINTS:
            raise MolalError(f"{sheet.name} has more than the limit of {MAX_POINTS:,} measurements")
    if not points:
        raise MolalError(f"{sheet.name} has no measured values")
    others = [one for one in samples.fields if one not in fields]
    unread = [one.label for one in others if one.kind == "ignore" and one.label]
    unused = [f"columns that are not used: {', '.join(unread)}"] * bool(unread)
    return points, samples.notices(others) + unused
