"""Write the most of each salt alone for which the brine sets are stated, from solubilities."""

from scipy.optimize import linprog

from molal_phreeqc import phreeqc
from reference import FOLDER, ROOT, read_csv

MARGIN, LEAST = 1.15, 0.1
SALTS = {  # those with a solid of their own in the set, and those solids in the measured table
    "NaCl": ["halite"],
    "KCl": ["sylvite"],
    "MgCl2": ["bischofite", "MgCl2.4H2O", "MgCl2.2H2O"],
    "Na2SO4": ["mirabilite", "thenardite"],
    "K2SO4": ["arcanite"],
    "MgSO4": ["epsomite", "hexahydrite", "kieserite"],
    "CaSO4": ["gypsum", "anhydrite"],
    "SrSO4": ["celestite"],
    "Ca(OH)2": [],
    "Na2CO3": [],
    "NaHCO3": [],
    "KHCO3": [],
}
HEAD = """\
# Written by scripts/own_molalities.py; docs/parameters.md gives the method.
# The lowest line, at_25 + slope (t − 25 °C) in mol/kg, that lies above 0.1, above 1.15 times the
# measured solubility, and above the measured activities, over the pair's stated temperatures.
salt,at_25,slope
"""
HEAD_AT_25 = """\
# Written by scripts/own_molalities.py; docs/parameters.md gives the method.
# mol/kg of the salt itself, a little above its solubility, for records with no highest molality.
salt,at_25
"""


def floors(salt):
    """Yield each °C and molality that the line must pass above."""

    def table(name):
        return read_csv(FOLDER / "measured" / f"{name}.csv")

    for row in table("solubility"):
        if row["salt"] == salt:
            yield row["temperature_C"], MARGIN * row["molality_mol_per_kg"]
    for row in table("mineral_solubility"):
        if row["solid"] in SALTS[salt] and not (row["salt"] or row["second_solid"]):
            yield row["temperature_C"], MARGIN * row["solubility_mol_per_kg"]
    for row in table("activity_osmotic_25C_extended") + table("vapour_pressure"):
        if row["salt"] == salt:
            yield row.get("temperature_K", 298.15) - 273.15, row["molality_mol_per_kg"]


def line(record):
    """Return the line that is lowest at 25 °C, with a slight preference for a flat one."""
    low, high = record.min_temperature - 273.15, record.max_temperature - 273.15
    points = [(t, m) for t, m in floors(record.salt) if low - 0.05 <= t <= high + 0.05]
    points += [(low, LEAST), (high, LEAST)]
    # The unknowns are the value at 25 °C, and the slope's rise and fall.
    rows = [[-1, 25 - t, t - 25] for t, _ in points]
    at_25, rise, fall = linprog([1, 1, 1], rows, [-m for _, m in points]).x
    return at_25, rise - fall


if __name__ == "__main__":
    records = {record.salt: record for record in phreeqc().pairs}
    lines = {salt: line(records[salt]) for salt in SALTS}
    sloped = "".join(f"{salt},{m:.4g},{slope:.3g}\n" for salt, (m, slope) in lines.items())
    level = "".join(f"{salt},{m:.4g}\n" for salt, (m, _) in lines.items())
    (ROOT / "plugins/molal_phreeqc/own_molality.csv").write_text(HEAD + sloped, "utf-8")
    (ROOT / "plugins/molal_pitzer/data/own_molality.csv").write_text(HEAD_AT_25 + level, "utf-8")
