"""A table of measurements: a lab sheet with columns of measured properties."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from os import PathLike
from typing import Any, NamedTuple

from molal.equilibrium.blocks import block_of
from molal.errors import MolalError, refusing
from molal.formats.sheets.fields import Field
from molal.formats.sheets.numbers import read_cell
from molal.formats.sheets.samples import Samples
from molal.formats.states import Column, States
from molal.model.system import Resolved
from molal.properties.readings import Readings
from molal.properties.table import TABLE
from molal.theory.water import GAS_CONSTANT
from molal_schemas import Ion, Solution
from molal_schemas.base import quote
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


class Compared(NamedTuple):
    measured: float
    computed: float
    residual: float
    """On the scale of ln γ."""
    own: Readings
    standard: Readings | None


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

    def compared(self, model: Resolved) -> Compared:
        """Compute the point with a model."""
        own, standard, measured = Readings(block_of(model, self.solution)), None, self.value
        computed = own.value(*self.column) * TABLE[self.column.property].factor
        total = float(own.block.totals.total)
        if self.reference:
            standard = Readings(block_of(model, self.reference))
            measured = standard.value(PHI) * float(standard.block.totals.total) / total
        if self.column.property == PHI:
            residual = computed - measured
        elif "enthalpy" in self.kind:
            per_mole = 2 / total if self.kind == "excess_enthalpy" else 1.0
            residual = (computed - measured) * per_mole / (GAS_CONSTANT * self.solution.kelvin)
        else:
            scale = -WATER_MOLAR_MASS * total if self.kind == "water_activity" else 1.0
            residual = math.log(max(computed, 1e-300) / measured) / scale
        return Compared(measured, computed, residual, own, standard)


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


def _points_in(
    samples: Samples, columns: Sequence[_Measured], states: States, index: int
) -> list[Point]:
    """Return a row's points. What could not be read, or is left out, is noted in `states`."""
    cells = [states.labels[label][index] for label in samples.labels]
    for field in (one for one in samples.fields if one.solute):
        # In an analysis n.d. stands for zero. In a measurement the amount has to be known.
        text = str(cells[field.position]).strip()
        if text.strip("-–—") and not re.match(r"[+-]?[.,]?\d", text):
            raise MolalError(f"{field.label}: expected an amount, not {quote(text)}")
    if index in states.errors:
        raise MolalError(states.errors[index])
    solution, own = states.solution(index), []
    for one in (one for one in columns if str(cells[one.field.position]).strip()):
        with refusing(one.field.label):
            own.append(_point(one, cells[one.field.position], states.numbers[index], solution))
        if doubt := one.field.doubt(cells[one.field.position]):
            states.note(index, doubt)
    weight = next((point.value for point in own if point.kind == "weight"), 1.0)
    points = [point._replace(weight=weight) for point in own if point.kind != "weight"]
    if not (points and any(size for size, _ in solution.solutes.plain.values())):
        why = "in pure water every model is right" if points else "nothing is measured"
        states.notes[index], points = (f"left out, since {why}",), []
    return points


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
    samples.find_marks(fields)
    noted = defaultdict[str, list[int]](list)
    for states in samples:
        for index, row in enumerate(states.numbers):
            try:
                with refusing():
                    points += _points_in(samples, columns, states, index)
            except MolalError as error:
                raise MolalError(f"{sheet.name}, row {row}: {error}") from None
            for text in states.notes.get(index, ()):
                noted[text].append(row)
        if len(points) > MAX_POINTS:
            raise MolalError(f"{sheet.name} has more than the limit of {MAX_POINTS:,} measurements")
    if not points:
        raise MolalError(f"{sheet.name} has no measured values")
    others = [one for one in samples.fields if one not in fields]
    unread = [one.label for one in others if one.kind == "ignore" and one.label]
    unused = [f"columns that are not used: {', '.join(unread)}"] * bool(unread)
    for text, rows in noted.items():
        more = f" and {len(rows) - 20:,} more" * (len(rows) > 20)
        unused.append(f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:20]))}{more}: {text}")
    return points, samples.notices(others) + unused
