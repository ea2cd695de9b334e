"""Reading the CSV tables that a plugin keeps beside its code."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib import resources

from molal_schemas.base import FrozenDict
from molal_schemas.formulas import vocabulary
from molal_schemas.parameters import PairRecord, SpeciesRecord, subject_of


def read_rows(package: str, name: str) -> list[dict[str, str]]:
    """Return the rows of a table in a package, without their empty cells.

    Lines that start with # are comments. A header `a [angstrom]` gives its cells that unit.
    """
    text = resources.files(package).joinpath(name).read_text("utf-8")
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    columns = [column.removesuffix("]").partition(" [")[::2] for column in header]
    return [
        {
            key: f"{cell} {unit}".strip()
            for (key, unit), cell in zip(columns, row, strict=True)
            if cell
        }
        for row in rows
    ]


@cache
def read_pairs(package: str, name: str, theory: str) -> Mapping[str, PairRecord]:
    """Return a table with a row for each salt as records, by the salt's canonical formula."""
    rows = read_rows(package, name)
    return FrozenDict({row["salt"]: PairRecord(theory=theory, **row) for row in rows})  # type: ignore[arg-type]


@cache
def read_species(package: str, name: str, theory: str) -> tuple[SpeciesRecord, ...]:
    """Return a table as records. Its column `species` has one name, or two with a space between."""
    return tuple(
        SpeciesRecord.model_validate(
            row | {"species": subject_of(row["species"].split(), vocabulary()), "theory": theory}
        )
        for row in read_rows(package, name)
    )
