"""The first samples of a sheet, as evidence of what its columns are."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from molal.formats.sheets.cells import Row
from molal.formats.sheets.fields import TRACE_SHARE, Field, about_moles, kind_of_blank, strength_of
from molal.formats.sheets.glossary import Glossary
from molal.formats.sheets.headers import is_water, majors_of
from molal.formats.sheets.layout import is_number
from molal_schemas.species import Salt

_UNIT = re.compile(r"%|[^\W\deE]")  # in a cell, after its number


def median(values: Any) -> float:
    values = np.asarray(values)[np.isfinite(values)]
    return float(np.median(values)) if len(values) else np.nan


class Survey:
    """The columns of a sheet, with the cells of its first samples."""

    def __init__(
        self, fields: list[Field], columns: Sequence[Row], glossary: Glossary, units: str
    ) -> None:
        self.fields, self.columns, self.glossary, self.units = fields, columns, glossary, units
        self.water = is_water(fields, glossary, units)
        self.doubts: dict[int, str] = {}

    def refusal(self) -> str:
        doubts = [text for _, text in sorted(self.doubts.items()) if text]
        return "\n".join(
            [
                f"{len(self.doubts)} columns are in doubt"
                if len(self.doubts) > 1
                else "a column is in doubt",
                *doubts,
                'To skip a column, give --column "NAME=ignore". In a case file and in Python, '
                "the option is columns.",
            ]
        )

    def doubt(self, field: Field, text: str) -> None:
        self.doubts.setdefault(field.position, f"column {field.label}{text}")

    def solutes(self) -> list[Field]:
        """The columns of solutes that are in no doubt so far, the preferred ones first."""
        sure = (one for one in self.fields if one.solute and one.position not in self.doubts)
        return sorted(sure, key=lambda one: one.rank)

    def filled(self, field: Field) -> list[Any]:
        cells = self.columns[field.position]
        blank = {cell for cell in set(cells) if kind_of_blank(cell, self.glossary)}
        return [cell for cell in cells if cell not in blank]

    def numbers(self, field: Field) -> list[Any]:
        return [cell for cell in self.columns[field.position] if is_number(cell)]

    def moles(self, field: Field) -> Any:
        """Each sample's amount, roughly, or NaN where the cell has no number."""
        assert field.solute
        found = field.amounts(self.columns, self.glossary)
        return np.where(found.numbered, about_moles(found.sizes, field.solute), np.nan)

    def analysis(self, fields: Iterable[Field]) -> dict[Any, Any]:
        """The moles of each solute, from the first column that has them."""
        found: dict[Any, Any] = {}
        for field in fields:
            had = found.get(field.solute, np.nan)
            found[field.solute] = np.where(np.isnan(had), self.moles(field), had)
        return {solute: np.nan_to_num(moles) for solute, moles in found.items()}

    def imbalance(self, fields: Iterable[Field]) -> float:
        charges = [getattr(one, "charge", 0) * n for one, n in self.analysis(fields).items()]
        with np.errstate(all="ignore"):
            return median(np.abs(np.sum(charges, 0)) / np.sum(np.abs(charges), 0))

    def strength(self) -> Any:
        """The ionic strength of the columns that can be nothing else."""
        sure = [one for one in self.solutes() if not (self.is_symbol(one) or one.is_assumed)]
        return sum(strength_of(one) * moles for one, moles in self.analysis(sure).items())

    def is_trace(self, field: Field) -> bool:
        assert field.solute
        with np.errstate(all="ignore"):
            share = strength_of(field.solute) * self.moles(field) / self.strength()
        return not (share > TRACE_SHARE).sum() * 2 > (~np.isnan(share)).sum()

    def has_own_unit(self, field: Field) -> bool:
        return bool(field.header.unit) or any(_UNIT.search(str(one)) for one in self.numbers(field))

    def has_unit(self, field: Field) -> bool:
        return bool(field.unit) or field.unit_column is not None or self.has_own_unit(field)

    def is_symbol(self, field: Field) -> bool:
        """Tell a name that may be an abbreviation of anything, and is not that of a major ion."""
        name, is_salt = field.header.core, isinstance(field.solute, Salt)
        if field.kind != "solute" or majors_of([field], self.glossary) or field.header.weighed:
            return False
        formula = getattr(field.solute, "formula", str(field.solute))
        is_short = name.isalpha() and len(name) <= (2 if is_salt else 3)
        return is_short and (len(name) < 3 or name.lower() == formula.lower())

    @cached_property
    def keeps_case(self) -> bool:
        """Whether the sheet writes Na and not NA or na, so that letter case is evidence."""
        names = [one.header.core for one in self.solutes() if not self.is_symbol(one)]
        return any(name not in (name.upper(), name.lower()) and len(name) <= 5 for name in names)

    def ratio(self, field: Field, other: Field) -> float:
        """|ln| of the ratio of two columns, or NaN if no sample has both."""
        with np.errstate(all="ignore"):
            return abs(median(np.log(self.moles(field) / self.moles(other))))

    def better(self, field: Field) -> Field | None:
        """Return the first column of the same solute, if that is another."""
        same = (one for one in self.fields if one.solute == field.solute)
        first = min(same, key=lambda one: one.rank)
        return None if first is field else first
