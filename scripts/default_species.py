"""Write plugins/molal_default/species.json: the default's reactions, and their pairs.

The numbers are read from the databases of the `phreeqc` package, and from the reference data.
"""

import json
from importlib import resources

import numpy as np

import molal
from molal.plugin import Water
from reference import FOLDER, ROOT, read_csv

YPF = "the EQ3/6 Pitzer database data0.ypf.R2 (Yucca Mountain Project 2006)"
HOLMES = "Holmes & Mesmer 1994"
GRID = (0, 25, 60, 100, 150, 200)
DATABASES = {
    name: molal.read_parameters(resources.files("phreeqc") / "databases" / name).database
    for name in ("phreeqc.dat", "llnl.dat", "minteq.v4.dat", "pitzer.dat")
}


def stated(low, high):
    return {"min_temperature": f"{low} degC", "max_temperature": f"{high} degC"}


def rounded(function):
    return [float(f"{a:.9g}") for a in function]


def log_k(database, name):
    return next(one.log_k for one in DATABASES[database].species if one.name == name)


def of_database(equation, database, name, high, sign=1):
    function = rounded(sign * a for a in log_k(database, name))
    return {"equation": equation, "log_k": function, "source": f"PHREEQC's {database}"} | stated(
        0, high
    )


def of_grid(equation, name):
    """Fit five terms to the six tabulated values, which they meet to 0.005."""
    (row,) = (
        one for one in read_csv(FOLDER / "parameters" / "logk_ypf.csv") if one["name"] == name
    )
    terms = np.array([Water(273.15 + t).terms[:5] for t in GRID])
    values = [row[f"logK_{t}C"] for t in GRID]
    function = np.linalg.lstsq(terms, values)[0]
    assert np.abs(terms @ function - values).max() < 0.005, name
    return {"equation": equation, "log_k": rounded(function), "source": YPF} | stated(0, 200)


def borate(metal):
    """pitzer.dat's constant, at 25 °C, as that of the complex with borate itself."""
    name = f"{metal}B(OH)4+"
    constant = log_k("pitzer.dat", name)[0] - log_k("pitzer.dat", "B(OH)4-")[0]
    equation = f"{metal}+2 + B(OH)4- = {name}"
    return {"equation": equation, "log_k": round(constant, 4), "source": "PHREEQC's pitzer.dat"}


def gas(name, high):
    (phase,) = (one for one in DATABASES["phreeqc.dat"].phases if one.name == f"{name}(g)")
    keys = {"products", "critical_temperature", "critical_pressure", "acentric_factor"}
    own = {"name": name, "log_k": rounded(phase.log_k), "source": "PHREEQC's phreeqc.dat"}
    return own | phase.model_dump(mode="json", include=keys) | stated(0, high)


def coefficient(parameter, *species):
    rows = read_csv(FOLDER / "parameters" / "pitzer_ypf.csv")
    names = ("species1", "species2", "species3")
    found = (
        r
        for r in rows
        if r["parameter"] == parameter
        and sorted(filter(None, map(r.get, names))) == sorted(species)
    )
    return next(([row[f"a{k}"] for k in range(1, 5)] for row in found), [0.0])


def pair(salt, cation, anion, by, high, strength):
    values = {
        key: coefficient(key.replace("_", ""), cation, anion) for key in ("beta0", "beta1", "c_phi")
    }
    own = {"salt": salt, "theory": "pitzer", "source": f"{by}, as in {YPF}"}
    return own | values | stated(0, high) | {"max_ionic_strength": f"{strength} mol/kg"}


def mixing(first, second, convention, by, high, more=None):
    psi = {"Na+": coefficient("psi", "Na+", first, second)} | (more or {})
    own = {"ions": [first, second], "theta": coefficient("theta", first, second), "psi": psi}
    own |= {"convention": convention, "max_ionic_strength": "12 mol/kg"}
    return own | {"source": f"{by}, as in {YPF}"} | stated(0, high)


REACTIONS = [
    of_grid("HSO4- = H+ + SO4-2", "HSO4-"),
    of_grid("NH3 + H+ = NH4+", "NH3"),
    of_grid("H2PO4- = H+ + HPO4-2", "H2PO4-"),
    of_grid("PO4-3 + H+ = HPO4-2", "PO4-3"),
    of_grid("H3PO4 = 2 H+ + HPO4-2", "H3PO4"),
    of_database("H+ + F- = HF", "llnl.dat", "HF", 200),
    of_database("H+ + 2 F- = HF2-", "phreeqc.dat", "HF2-", 50),
    of_database("H+ + HS- = H2S", "phreeqc.dat", "H2S", 200),
    of_database("HS- = H+ + S-2", "minteq.v4.dat", "S-2", 50),
    of_database("CH3COOH = H+ + CH3COO-", "llnl.dat", "Acetate-", 200),
    of_database("B(OH)3 + H2O = B(OH)4- + H+", "llnl.dat", "BO2-", 200),
    of_database("Ca+2 + CO3-2 = CaCO3", "phreeqc.dat", "CaCO3", 90),
    borate("Ca"),
    borate("Mg"),
    {
        "equation": "B4O7-2 + 2 H2O = B4O5(OH)4-2",
        "log_k": 20,
        "source": "B4O7-2 is only a formula of dry salts, so the constant is made large",
    }
    | stated(-30, 200),
]
CONTENT = {
    "name": "default-species",
    "needs_speciation": True,
    "reactions": REACTIONS,
    "gases": [gas("NH3", 100), gas("H2S", 200)],
    "pairs": [
        pair("NaHCO3", "Na+", "HCO3-", "He & Morse 1993", 90, 6),
        pair("Na2CO3", "Na+", "CO3-2", "He & Morse 1993", 90, 12),
        pair("HHSO4", "H+", "HSO4-", HOLMES, 200, 10),
        pair("H2SO4", "H+", "SO4-2", "Pabalan & Pitzer 1987", 200, 10),
        pair("NaHSO4", "Na+", "HSO4-", HOLMES, 200, 10),
    ],
    "mixing": [
        mixing("Cl-", "CO3-2", "with-e-theta", "Peiper & Pitzer 1982", 90),
        mixing("Cl-", "HCO3-", "either", "Peiper & Pitzer 1982", 90),
        mixing("HSO4-", "SO4-2", "with-e-theta", HOLMES, 200, {"H+": 0}),
    ],
}

if __name__ == "__main__":
    path = ROOT / "plugins" / "molal_default" / "species.json"
    path.write_text(json.dumps(CONTENT, indent=1, ensure_ascii=False) + "\n", "utf-8")
