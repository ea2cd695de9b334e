"""What several test files share."""

import json
from functools import cache
from importlib import resources
from math import log

import pytest
from phreeqc import Phreeqc

import molal
import reference
from molal.plugin import vocabulary
from reference import ROOT, read_csv, solution

salt = vocabulary().salt
DATABASES = resources.files("phreeqc") / "databases"

CHLORIDES = ["H+", "Na+", "Ba+2", "Cl-"]
MODELS = {
    "pitzer": ({}, ["Na+", "K+", "Mg+2", "Cl-", "SO4-2"]),
    "pitzer without Eθ": ({"mixing": ["theta-psi"]}, CHLORIDES),
    "tucker": ({"activity": "tucker"}, CHLORIDES),
    "tucker-anchored": ({"activity": "tucker-anchored"}, CHLORIDES),
    "three theories": ({"pairs": {"HCl": "tucker", "BaCl2": "tucker-anchored"}}, CHLORIDES),
    "tucker for 2-2": ({"pairs": {"ZnSO4": "tucker"}}, ["Na+", "Zn+2", "Cl-", "SO4-2"]),
    "tucker for 3-1": ({"activity": "tucker-anchored"}, ["H+", "La+3", "Cl-"]),
    "tucker with a fallback": (
        {"activity": "tucker-anchored", "fallback": "pitzer"},
        ["Na+", "Ca+2", "Cl-", "SO4-2"],
    ),
    "sun": ({"activity": "sun"}, ["Na+", "K+", "Cl-", "Br-"]),
    "nanda": ({"activity": "nanda"}, ["H+", "Na+", "Cl-"]),
    "cernuschi": ({"activity": "cernuschi"}, ["H+", "Na+", "Cl-"]),
    "debye-huckel": ({"activity": "debye-huckel"}, CHLORIDES),
    "extended-debye-huckel": ({"activity": "extended-debye-huckel"}, CHLORIDES),
    "davies": ({"activity": "davies"}, CHLORIDES),
    "sit": ({"activity": "sit"}, CHLORIDES),
    "salt theories as pairs": (
        {"pairs": {"HCl": "nanda", "NaCl": "sun", "MgSO4": "cernuschi"}},
        ["H+", "Na+", "Mg+2", "Cl-", "SO4-2"],
    ),
    "solution theories as pairs": (
        {
            "pairs": {
                "HCl": "davies",
                "NaCl": "sit",
                "BaCl2": "extended-debye-huckel",
                "KCl": "debye-huckel",
            }
        },
        ["K+", *CHLORIDES],
    ),
    "options of the mixing terms": (
        {
            "mixing": [
                {"term": "e-theta", "j": "eq47"},
                {"term": "theta-psi", "symmetrical": "eq33"},
            ]
        },
        CHLORIDES,
    ),
}


@cache
def _engine(text):
    return molal.Engine(json.loads(text))


def engine(**model):
    """Return an engine that tests share, so that each salt is tabulated once."""
    return _engine(json.dumps(model))


def evaluate(solutes, kelvin=298.15, **model):
    return engine(**model).evaluate(solution(solutes, kelvin))


def ln_gamma(name, m, kelvin=298.15, **model):
    return log(evaluate({name: m}, kelvin, **model).mean_activity_coefficient(name))


def paper_table(name):
    return read_csv(ROOT / "tests" / "data" / name)


def reference_table(name):
    if not (reference.FOLDER / name).exists():
        pytest.skip(f"{name} is not distributed with molal; see MOLAL_REFERENCE_DATA")
    return read_csv(reference.FOLDER / name)


def warned(result, *words):
    """Tell whether one warning holds all the words."""
    return any(all(word in warning for word in words) for warning in result.warnings)


def peer_solution(row):
    """Return the solution in a row of a peer's table."""
    solutes = {key[2:]: m for key, m in row.items() if key.startswith("m_") and m}
    return solution(solutes, row["temperature_K"])


def phreeqc_values(database, totals, punch, kelvin=298.15, preamble=""):
    """Run PHREEQC on a solution of totals in mol/kg, and return the values that it punches."""
    peer = Phreeqc()
    assert peer.LoadDatabase(str(DATABASES / database)) == 0
    lines = [preamble, f"SOLUTION\nunits mol/kgw\ntemp {kelvin - 273.15}"]
    lines += [f"{name} {m}" for name, m in totals.items()]
    lines += [f"SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n10 PUNCH {punch}\nEND"]
    assert peer.RunString("\n".join(lines)) == 0, peer.GetErrorString()
    return [column[0] for column in peer.GetSelectedOutput().values()]
