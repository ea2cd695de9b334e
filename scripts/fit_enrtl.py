"""Fit the tables of examples/molal-enrtl with `molal.fit`. It needs the reference data."""

import sys

import pandas as pd

import molal
from molal.plugin import vocabulary
from reference import FOLDER, ROOT

PACKAGE = ROOT / "examples" / "molal-enrtl" / "molal_enrtl"
sys.path.insert(0, str(PACKAGE.parent))

from molal_enrtl import ENRTL  # noqa: E402

SALTS = "HCl LiCl NaCl KCl NaBr KBr NaOH NaNO3 KNO3 MgCl2 CaCl2 BaCl2 Na2SO4 K2SO4"
MIXTURES = [("NaCl", "KCl"), ("NaCl", "MgCl2"), ("NaCl", "CaCl2"), ("NaCl", "Na2SO4")]
HEAD = (
    "# Written by scripts/fit_enrtl.py in molal. rms_error is of φ, on the data that were fitted.\n"
)


def engine(*sets):
    return molal.Engine({"activity": "enrtl", "parameters": sets}, plugins=[ENRTL])


def salt_fits():
    """φ at 25 °C, to I = 6."""
    data = pd.read_csv(FOLDER / "measured" / "activity_osmotic_25C_extended.csv")
    for name in SALTS.split():
        rows = data[data.salt == name].rename(columns={"molality_mol_per_kg": "m"})
        rows = rows[rows.m * vocabulary().salt(name).strength <= 6]
        start = {f"{name}.water_around": 8, f"{name}.around_water": -4}
        sources = " and ".join(rows.source.unique())
        yield molal.fit(rows[["m", "phi"]], start, model=engine(), salt=name), sources


def binary_fits(sets):
    """Mixtures at 25 °C and to I = 6, each against the NaCl of its isopiestic run."""
    data = pd.read_csv(FOLDER / "measured" / "isopiestic.csv").query("temperature_K == 298.15")
    alone = data[(data.salt1 == "NaCl") & data.salt2.isna()].groupby("set_id")
    for first, second in MIXTURES:
        rows = data[(data.salt1 == first) & (data.salt2 == second)]
        amounts = {first: rows.molality1_mol_per_kg, second: rows.molality2_mol_per_kg}
        standard = rows.set_id.map(alone.molality1_mol_per_kg.mean())
        used = standard.notna() & (
            sum(m * vocabulary().salt(k).strength for k, m in amounts.items()) <= 6
        )
        table = pd.DataFrame({**amounts, "isopiestic NaCl (mol/kg)": standard})[used]
        start = {f"{first},{second}.tau": 0}
        sources = "; ".join(rows.source[used].unique())
        yield molal.fit(table, start, model=engine(*sets), units="mol/kg"), sources


def write(name, fits):
    rows = []
    for fit, sources in fits:
        (record,) = [*fit.parameters.pairs, *fit.parameters.species]
        named = getattr(record, "species", None)
        rows.append(
            ({"species": " ".join(named)} if named else {"salt": record.salt})
            | {key: round(value, 4) for key, value in record.values.items()}
            | {"max_ionic_strength [mol/kg]": round(record.max_ionic_strength, 3)}
            | {"rms_error": round(record.rms_error, 4), "source": f"molal's fit to {sources}"}
        )
    (PACKAGE / name).write_text(HEAD + pd.DataFrame(rows).to_csv(index=False), "utf-8")


if __name__ == "__main__":
    salts = list(salt_fits())
    binaries = list(binary_fits([fit.parameters for fit, _ in salts]))
    write("salts.csv", salts)
    write("binaries.csv", binaries)
