"""Fit Tucker's sizes with `molal.fit`, into plugins/molal_tucker/fitted.csv.

It needs the reference data, and takes about ten minutes on two cores.
"""

import csv
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
import pandas as pd

import molal
from molal.plugin import vocabulary
from reference import FOLDER, ROOT, solution

ENGINE = molal.Engine({"activity": "tucker-anchored", "parameters": []})
PHI = "osmotic_coefficient"
REACH = {1: 1.0, 2: 1.5, 3: 1.8}
"""By |z₊z₋|, the ionic strength that is tried first. Then, and for other types, it is 1."""
STARTS = [(4.5, 0.3), (2.6, 0.6), (4.0, 0.5), (5.5, 0.22)]
CITATIONS = {
    "Hamer": "Hamer & Wu 1972",
    "Goldberg": "the NBS evaluations of Goldberg and co-workers 1978-1981",
    "Staples": "Staples 1981",
    "Robinson": "Robinson & Stokes",
}
HEAD = """\
# Written by scripts/fit_tucker.py. The fits are of tucker-anchored, to γ and φ at 25 °C.
# rms_error is that of the residuals in ln γ and φ together, on the data that were fitted.
"""


def up_to(rows, strength):
    """Return the rows to the first at or past an ionic strength, or else all."""
    last = rows.I[strength - 1e-9 <= rows.I].min()
    return rows if np.isnan(last) else rows[last >= rows.I]


def attempts(salt, rows):
    """Yield fits: from each start until one runs, and then from that with more weight on φ."""
    data, names = rows[["m", "gamma", "phi"]], [f"{salt}.a", f"{salt}.alpha"]
    for a, alpha in STARTS[:2] if salt.counts == (1, 1) else STARTS:
        start = dict(
            zip(names[: 1 if salt.counts == (1, 1) else 2], [f"{a} angstrom", alpha], strict=False)
        )
        with suppress(molal.MolalError):
            yield (fit := molal.fit(data, start, model=ENGINE, salt=salt.name))
            if fit.sigma < 0.02:
                yield molal.fit(data, start, model=ENGINE, salt=salt.name, weights={PHI: 16})
            return


def holds(salt, rows, values):
    """Tell whether rounded values meet every point, and serve a little way from 25 °C too."""
    pairs = {salt.name: {"theory": "tucker-anchored", **values}}
    try:
        engine = molal.Engine({"pairs": pairs, "parameters": []})
        for kelvin in 288.15, 313.15:
            engine.evaluate(solution({salt.name: rows.m.max()}, kelvin)).water_activity  # noqa: B018
        results = [engine.evaluate(solution({salt.name: m})) for m in rows.m]
        phi = [one.osmotic_coefficient for one in results] - rows.phi
        gamma = [one.mean_activity_coefficient(salt.name) for one in results] / rows.gamma
    except molal.MolalError:
        return False
    return phi.abs().max() < 0.02 and not (np.log(gamma).abs() > 0.04).any()


def record(name, rows):
    """Return a salt's row of the table, or None if it does not fit."""
    salt = vocabulary().salt(name)
    rows = rows.assign(m=rows.molality_mol_per_kg, I=rows.molality_mol_per_kg * salt.strength)
    if salt.charge_product > 2:  # their γ is on a scale of its own
        rows.loc[rows.source.str.contains("Robinson"), "gamma"] = None
    for strength in dict.fromkeys([REACH.get(salt.charge_product, 1.0), 1.0]):
        # Two parameters need more than two points, so sparse data are followed further.
        used = up_to(rows, max(strength, sorted(set(rows.I))[:3][-1]))
        for fit in attempts(salt, used):
            a, *alpha = (round(value, 4) for value in fit.values.values())
            if holds(salt, used, {"a": f"{a} angstrom", "alpha": alpha[0] if alpha else None}):
                cited = [
                    text for key, text in CITATIONS.items() if used.source.str.contains(key).any()
                ]
                return {
                    "salt": salt.name,
                    "a [angstrom]": a,
                    "alpha": alpha[0] if alpha else "",
                    "max_ionic_strength [mol/kg]": f"{used.I.max():.4g}",
                    "rms_error": f"{fit.parameters.pairs[0].rms_error:.4f}",
                    "source": f"molal's fit to {' and '.join(cited)}",
                }
    return None


if __name__ == "__main__":
    data = pd.read_csv(FOLDER / "measured" / "activity_osmotic_25C_extended.csv")
    names, series = zip(*data.groupby("salt"), strict=True)
    with ProcessPoolExecutor() as pool:
        records = dict(zip(names, pool.map(record, names, series), strict=True))
    fitted = [one for one in records.values() if one]
    with (ROOT / "plugins/molal_tucker/fitted.csv").open("w", encoding="utf-8") as file:
        file.write(HEAD)
        writer = csv.DictWriter(file, fitted[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(fitted)
    print(f"{len(fitted)} salts; no size for", *(name for name in names if not records[name]))
