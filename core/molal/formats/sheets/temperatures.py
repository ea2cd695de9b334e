"""Which column is the temperature, and on what scale."""

from typing import Any

import numpy as np

from molal.formats.sheets.fields import Field
from molal.formats.sheets.labels import is_temperature
from molal.formats.sheets.numbers import read_plain
from molal.formats.sheets.survey import Survey, median


def check_temperatures(survey: Survey) -> None:
    first: tuple[Field, Any] | None = None
    for field in sorted(survey.fields, key=lambda one: one.rank):
        if field.kind == "temperature":
            _check_scale(survey, field)
        if field.kind != "temperature" or field.position in survey.doubts:
            continue
        kelvin, _ = field.temperatures(survey.columns[field.position], survey.glossary)
        best, others = first = first or (field, kelvin)
        if best is not field:
            field.remark = f"used only where {best.label} is empty"
            if best.rank == field.rank and median(np.abs(kelvin - others)) > 0.5:
                text = f": the temperature is also in the column {best.label}, and the two differ"
                survey.doubt(field, f"{text}; give {field.option('ignore')}")


def _check_scale(survey: Survey, field: Field) -> None:
    if field.unit and not is_temperature(field.unit):
        if field.mapped or len(field.header.core) > 2:
            text = f": {field.unit} is no unit of temperature"
            survey.doubt(field, f"{text}; give {field.option('degC')}")
        else:
            field.pass_through(f"{field.unit} is no unit of temperature")
    elif survey.filled(field) and not survey.has_own_unit(field):
        t = read_plain(survey.numbers(field), field.mark)
        t = t[np.isfinite(t)]
        # Water below 32 is not in °F. A lone T may be anything.
        is_celsius = len(t) and -5 < t.min() < 32 and t.max() < 100
        is_kelvin = len(t) and 268 < t.min() <= t.max() < 374
        if survey.water and len(field.header.core) > 1 and (is_celsius or is_kelvin):
            field.unit, field.remark = "°C" if is_celsius else "K", "by the size of its values"
        else:
            survey.doubt(field, f" has no unit; give {field.option('degC')}")
