"""The published sets, read from the tables in data/."""

from functools import cache
from typing import Any

from molal.plugin import ParameterSet, read_rows


def _read(name: str, prefix: str, source: str, terms: list[dict[str, Any]]) -> ParameterSet:
    mixing = [
        {
            **row,
            "ions": row["ions"].split(),
            "psi": dict(item.split("=") for item in row.get("psi", "").split()),
        }
        for row in read_rows(__package__, f"data/{prefix}_mixing.csv")
    ]
    pairs = [
        {**row, "theory": "pitzer"} for row in read_rows(__package__, f"data/{prefix}_pairs.csv")
    ]
    own = {row["salt"]: row["at_25"] for row in read_rows(__package__, "data/own_molality.csv")}
    for pair in pairs:
        if pair["salt"] in own and "max_molality" not in pair:
            pair["max_own_molality"] = own[pair["salt"]]
    return ParameterSet.model_validate(
        {
            "name": name,
            "source": source,
            "a_phi": 0.392,
            "pairs": pairs,
            "mixing": mixing,
            "terms": terms,
        }
    )


@cache
def pitzer_1974() -> ParameterSet:
    return _read("pitzer-1974", "pitzer_1974", "Pitzer & Mayorga 1973, J. Phys. Chem. 77, 2300", [])


@cache
def harvie_1984() -> ParameterSet:
    rows = read_rows(__package__, "data/harvie_1984_neutral.csv")
    return _read(
        "harvie-1984",
        "harvie_1984",
        "Harvie, Møller & Weare 1984, Geochim. Cosmochim. Acta 48, 723",
        [{**row, "species": row["species"].split()} for row in rows],
    )
