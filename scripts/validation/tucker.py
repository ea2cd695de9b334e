"""The section on Tucker's size for each salt."""

from statistics import median
from textwrap import fill
from typing import NamedTuple

import molal
import scores
from molal.engine import resolved_of
from molal.model.library import Found
from molal.plugin import vocabulary
from validation.layout import table

TEXT = """\
## Tucker's sizes

`python scripts/fit_tucker.py` fits `tucker-anchored` to γ and φ of each of {total} salts at 25 °C. Robinson
and Stokes's γ of salts above 2-1 are left out. A salt gets a size if every φ is then within 0.02 and every
ln γ within 0.04, up to I = 1 at least or the end of its data; {fitted} do. With the default sizes, which take the thesis's
where it has one, {good} meet that test of φ.

The errors in the table are on the data that were fitted. On data that were left out, from the end of
a salt's range to twice that, the largest error in φ is {beyond:.3f} for the median salt. The curves are
stated from I = 0, though some data begin at 0.1 mol/kg; below them a curve rests on Debye–Hückel.

{none}

The last column is the largest error in φ with the thesis's size, over its own stated range.

{salts}
"""


class Size(NamedTuple):
    found: Found
    inside: list[scores.Point]
    beyond: list[scores.Point]
    is_whole: bool
    """Its range reaches I = 1 or the end of the data, and every row in it is answered."""

    @property
    def worst(self):
        return max((abs(point.error) for point in self.inside), default=float("nan"))

    @property
    def is_good(self):
        return self.is_whole and self.worst < 0.02


def sizes(option):
    """Return each measured salt that has a size, with its errors in φ."""
    engine = molal.Engine(
        {"activity": {"theory": "tucker-anchored", "sizes": option}, "speciation": False}
    )
    setup, rows, found = resolved_of(engine), scores.measured("activity_osmotic_25C_extended"), {}
    for name in dict.fromkeys(row["salt"] for row in rows):
        salt = vocabulary().salt(name)
        if record := setup.pair(setup.activity, salt):
            own = [row for row in rows if row["salt"] == name]
            strengths = [row["molality_mol_per_kg"] * salt.strength for row in own]
            top, points = (
                record.range.max_ionic_strength * 1.0001,
                scores.score(engine, own, scores.phi),
            )
            inside = [point for point in points if point.strength <= top]
            beyond = [point for point in points if top < point.strength <= 2 * top]
            is_whole = top >= min(1, max(strengths)) and len(inside) == sum(
                top >= I for I in strengths
            )
            found[name] = Size(record, inside, beyond, is_whole)
    return found


def section():
    fitted, thesis, default = sizes("fitted"), sizes("thesis"), sizes("all")
    names = dict.fromkeys(row["salt"] for row in scores.measured("activity_osmotic_25C_extended"))
    rows = [
        [
            name,
            found.source.values["a"].split()[0],
            found.source.values.get("alpha", ""),
            f"{found.range.max_ionic_strength:g}",
            f"{found.source.rms_error:.4f}",
            f"{fitted[name].worst:.3f}",
            f"{thesis[name].worst:.3f}" if name in thesis and thesis[name].inside else "",
        ]
        for name, (found, *_) in fitted.items()
    ]
    none = [name + " (but the thesis's)" * (name in thesis) for name in names if name not in fitted]
    return TEXT.format(
        total=len(names),
        fitted=sum(one.is_good for one in fitted.values()),
        good=sum(one.is_good for one in default.values()),
        beyond=median(max(abs(p.error) for p in x.beyond) for x in fitted.values() if x.beyond),
        none=fill(
            f"These get no size, mostly because their ions associate: {', '.join(none)}.", 100
        ),
        salts=table(["salt", "a, Å", "α", "to I", "rms", "largest in φ", "thesis"], rows),
    )
