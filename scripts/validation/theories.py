"""The section that holds each theory against measurement."""

from itertools import pairwise

import molal
import scores
from molal.engine import resolved_of
from validation.layout import reached, spread, table

THEORIES = {
    "`pitzer`": "pitzer",
    "`tucker`": "tucker",
    "`tucker-anchored`": "tucker-anchored",
    "`sun`": "sun",
    "`sun`, overlap": {"theory": "sun", "size": "overlap"},
    "`sun`, radii": {"theory": "sun", "size": "radii"},
    "`nanda`": "nanda",
    "`nanda`, madelung": {"theory": "nanda", "constant": "madelung"},
    "`cernuschi`": "cernuschi",
    "`sit`": "sit",
    "`davies`": "davies",
    "`extended-debye-huckel`": "extended-debye-huckel",
    "`debye-huckel`": "debye-huckel",
}
LAWS = ("tucker", "tucker-anchored", "pitzer", "sun", "nanda", "cernuschi")
BANDS = (0, 0.01, 0.1, 1, 3, 6)

TEXT = """\
## Which theory to choose

| for | choose | because |
|---|---|---|
| real waters and brines | `pitzer`, the default | it covers every charge type to I = 6, and has data beyond 25 °C |
| a 1-1 salt with no parameters | `missing_pairs: estimate` | Sun's relation needs only ionic radii |
| any other salt with no parameters, dilute | `davies` | it needs none |
| your own mixture | `molal compare` | it [ranks the theories](tables.md#which-theory-for-my-mixture) for it |
| one parameter, fitted to a few points | `tucker-anchored`, `sun` or `sit` | each holds to I ≈ 1 or more |
| the papers as published | `tucker`, `nanda`, `cernuschi` | their limiting laws are not Debye–Hückel's |

## Activity coefficients at 25 °C

The measurements are the NBS evaluations (Hamer and Wu; Goldberg, Nuttall and Staples) or, for a
salt that has none, Robinson and Stokes's tables, to I = 6 mol/kg. Each theory is scored on every
salt that it has parameters for, inside its stated range and beyond. Most parameters were fitted to
these or older measurements, so this shows how well a theory describes, more than how it predicts.
Ions are taken as free, as the tables take them.

Robinson and Stokes put γ of 2-2, 3-1 and 4-1 salts on a scale of their own, mostly 3 to 11 %
below Pitzer's. Judge those types by φ, which has no such offset.

Error in ln γ by ionic strength, mol/kg, and in φ up to I = 1, as median (largest):

{errors}

The ionic strength up to which γ stays within 1 % and 5 %, for the median salt (and the worst). A
range ends where the measurements or the theory's domain do. Zero means that the first point misses.

{ranges}

No stated range is above the median salt's 5 % range, so a single salt can be worse. `pitzer` and
fitted `sun` state a range for each salt. `tucker` is `tucker-anchored` less a constant, which alone
takes it near 5 % or past it; it states the same range. `cernuschi` states its paper's.
There are no dilute measurements of the higher charge types here, and the three theories with no
fitted parameters miss 2-2 salts badly, so they state a tenth of their range for those.

## Conductance and heats

The molar ionic strength up to which equivalent conductivity at 25 °C stays within 1 % and 5 % of
the CRC Handbook's, for the median salt (and the worst). HF, a weak acid, is left out. The data end
at 0.1 mol/L or sooner, and none of these laws was fitted to them.

{conductance}

Each name under `enthalpy` against the NBS tables: error in Φ_L, J/mol, by ionic strength, as median
(largest). Only `pitzer` has parameters that were fitted to heats. The largest errors are of
electrolytes that associate or hydrolyse. Under `osmotic`, a theory has the errors in φ given above.

{heats}
"""


def banded(points, bands, digits=3):
    return [
        spread([p.error for p in points if low < p.strength <= high], digits)
        for low, high in pairwise(bands)
    ]


def stated(kind, name, points):
    setup = resolved_of(molal.Engine({kind: name}))
    return getattr(setup, kind).range_for(points[0].salt).max_ionic_strength


def _activity_tables():
    rows, errors, ranges = scores.evaluated_activities(), [], []
    for label, choice in THEORIES.items():
        engine = molal.Engine({"activity": choice, "speciation": False})
        phi = scores.by_type(scores.score(engine, rows, scores.phi))
        for kind, points in scores.by_type(scores.score(engine, rows, scores.ln_gamma)).items():
            if kind == "3-2":  # these hydrolyse and associate, and no theory has their parameters
                continue
            osmotic = spread([p.error for p in phi[kind] if p.strength <= 1])
            errors.append(
                [label, kind, len(scores.by_salt(points)), *banded(points, BANDS), osmotic]
            )
            within = [reached(scores.reaches(points, tolerance)) for tolerance in (0.01, 0.05)]
            if kind in ("1-1", "2-1"):
                own = f"{stated('activity', engine.model.activity.theory, points):g}"
                ranges.append(
                    [label, kind, *within, "by salt" if choice in ("pitzer", "sun") else own]
                )
    return (
        table(["theory", "type", "salts", *(f"to {I:g}" for I in BANDS[1:]), "φ"], errors),
        table(["theory", "type", "1 %", "5 %", "stated"], ranges),
    )


def conductance_points(name):
    rows = [row for row in scores.measured("conductivity_25C") if row["salt"] != "HF"]
    engine = molal.Engine({"activity": "davies", "conductance": name, "speciation": False})
    return scores.score(engine, rows, scores.equivalent_conductivity, "molarity_mol_per_L", "mol/L")


def section():
    errors, ranges = _activity_tables()
    conductance = [
        [
            f"`{name}`",
            kind,
            *(reached(scores.reaches(points, tolerance)) for tolerance in (0.01, 0.05)),
            stated("conductance", name, points),
        ]
        for name in ("onsager", *LAWS)
        for kind, points in scores.by_type(conductance_points(name)).items()
        if kind != "4-1"  # its one salt was not measured dilute
    ]
    dilute = [row for row in scores.measured("enthalpy_25C") if row["molality_mol_per_kg"] <= 0.1]
    heats = [
        [f"`{name}`", kind, len(scores.by_salt(points)), *banded(points, (0, 0.01, 0.1), 0)]
        for name in LAWS
        for engine in [molal.Engine({"activity": "davies", "enthalpy": name, "speciation": False})]
        for kind, points in scores.by_type(scores.score(engine, dilute, scores.enthalpy)).items()
    ]
    return TEXT.format(
        errors=errors,
        ranges=ranges,
        conductance=table(["provider", "type", "1 %", "5 %", "stated"], conductance),
        heats=table(["provider", "type", "salts", "to 0.01", "to 0.1"], heats),
    )
