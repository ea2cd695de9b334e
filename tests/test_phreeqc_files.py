"""PHREEQC databases as parameter sets, against PHREEQC itself."""

from math import log

import pytest
from pytest import approx

import molal
from helpers import (
    DATABASES,
    engine,
    evaluate,
    peer_solution,
    phreeqc_values,
    reference_table,
    warned,
)

MADE_UP = """
pitzer  # any letter case
-macinnes false; -B0
  Cl- Na+ 1; Na+ Cl- 0.08 \\
     10 0.1 1e-4   # the second replaces the first
-alph
  Na+ Cl- 1.5 0.7
-b2
  Na+ Cl- 0.01
-LAMDA
  B(OH)3 Na+ -0.1; B(OH)3 B(OH)3 0.02; B(OH)3 H4SiO4 0.05
-ZETA
  Cl- B(OH)3 Na+ 0.01
-ETA
  K+ B(OH)3 Na+ 0.03
-MU
  B(OH)3 B(OH)3 B(OH)3 0.01; B(OH)3 B(OH)3 H4SiO4 0.02; B(OH)3 B(OH)3 Na+ 0.015
-APHI
  0.40 0 0 7e-4
"""


def test_the_set_phreeqc_against_phreeqcs_output():
    for row in reference_table("peers/phreeqc_pitzer.csv"):
        a_phi = {"value": row["A_phi"], "at": f"{row['temperature_K']} K"}
        for model, tolerance in ({"a_phi": a_phi}, 1e-6), ({}, 5e-4):
            result = engine(parameters=["phreeqc"], **model).evaluate(peer_solution(row))
            assert result.osmotic_coefficient == approx(row["osmotic_coefficient"], abs=tolerance)
            for key, value in row.items():
                if key.startswith("ln_gamma_") and value is not None:
                    assert log(result.activity_coefficient(key[9:])) == approx(value, abs=tolerance)
                if key.startswith("SI_") and value is not None:
                    assert result.saturation_index(key[3:]) == approx(value, abs=0.005)


def compare(databases, totals, solutes, kelvin, minerals=(), preamble="", tolerance=1e-4, **model):
    punch = [f'LG("{name}")' for name in solutes] + [f'SI("{name}")' for name in minerals]
    molalities = [f'MOL("{name}")' for name in solutes]
    values = phreeqc_values(
        databases[-1].name, totals, ", ".join([*molalities, *punch, "OSMOTIC"]), kelvin, preamble
    )
    free = dict(zip(solutes, values, strict=False))
    result = molal.Engine({"parameters": databases, **model}).evaluate(
        {"solutes": free, "units": "mol/kg", "temperature": f"{kelvin} K"}
    )
    ours = [log(result.activity_coefficient(name), 10) for name in solutes]
    ours += [*map(result.saturation_index, minerals), result.osmotic_coefficient]
    assert ours == approx(values[len(solutes) :], abs=tolerance)


@pytest.mark.parametrize(
    ("name", "kelvin", "minerals"),
    [
        ("pitzer.dat", 353.15, ["Halite", "Bloedite", "Glaserite", "Syngenite", "Polyhalite"]),
        ("frezchem.dat", 274.15, ["Hydrohalite", "Meridianite", "Arcanite", "Ice(s)"]),
        ("ColdChem.dat", 258.15, ["Hydrohalite", "Kainite", "Bassanite", "Ice(s)"]),
    ],
)
def test_a_brine_in_each_pitzer_database(name, kelvin, minerals):
    totals = {"Na": 2, "K": 0.2, "Mg": 0.5, "Ca": 0.02, "Cl": 2.64, "S(6)": 0.3, "pH": 6}
    ions = ["Na+", "K+", "Mg+2", "Ca+2", "Cl-", "SO4-2"]
    compare([DATABASES / name], totals, ions, kelvin, minerals, "PITZER; -MacInnes false", 2e-4)


def test_a_database_that_adds_an_ion_to_another():
    files = [DATABASES / "Concrete_PZ.dat", DATABASES / "pitzer.dat"]
    preamble = files[0].read_text("latin-1") + "\nPITZER; -MacInnes false"
    totals = {"Na": 1, "Al": 0.2, "Cl": 0.3, "pH": "13.5 charge"}
    compare(files, totals, ["Na+", "Al(OH)4-", "Cl-", "OH-"], 308.15, ["Gibbsite"], preamble)


def test_sit_dat():
    ions, totals = ["Na+", "Li+", "Cl-"], {"Na": 0.7, "Li": 0.3, "Cl": 1}
    compare([DATABASES / "sit.dat"], totals, ions, 298.15, ["Halite"], activity="sit")
    brine, model = (
        {"FeCl2": 0.1, "Na2SO4": 1e-3},
        {"activity": "sit", "parameters": [str(DATABASES / "sit.dat")]},
    )
    result = evaluate(brine, **model, speciation=False)
    assert "Fe+2" in result.species  # and not the complex FeCl2+
    assert warned(result, "sit.dat forms species that are left out", "FeCl+")
    assert "FeCl+" in evaluate(brine, **model).species


def test_every_kind_of_parameter(tmp_path):
    path = tmp_path / "made-up.dat"
    # A pair is taken whole, where PHREEQC would keep the database's B1 and C0.
    text = MADE_UP + "-B1\n Na+ Cl- 0.25\n-C0\n Na+ Cl- 0.001\n"
    path.write_text(text)
    totals = {"Na": 1, "K": 0.5, "Cl": 1.5, "B": 0.5, "Si": 0.2, "pH": 4}
    solutes = ["Na+", "K+", "Cl-", "B(OH)3", "H4SiO4"]
    compare([path, DATABASES / "pitzer.dat"], totals, solutes, 313.15, ["Quartz"], text, 3e-4)


def test_carbon_dioxide_in_the_shipped_set():
    totals = {"Na": 1, "S(6)": 0.5, "C(4)": 0.05, "pH": 4.5}
    (expected,) = phreeqc_values("pitzer.dat", totals, 'LG("CO2")')
    result = evaluate({"Na2SO4": 0.5, "CO2": 0.05})
    assert log(result.activity_coefficient("CO2"), 10) == approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("PITZER\n-B0\nNa+ Cl- 0,07", ("line 3", "expected a number")),
        ("PITZER\n-B0\nNa+ Cl-", ("line 3", "numbers")),
        ("PITZER\n-B0\nNa+ Cl 0.07", ("line 3", "did you mean Cl-")),
        ("PITZER\n-B0\nNa+ K+ 0.07", ("line 3", "does not take")),
        ("PITZER\n-B3\nNa+ Cl- 0.07", ("line 3", "unknown option -B3 on line 2")),
        ("PITZER\nNa+ Cl- 0.07", ("line 2", "expected an option")),
        ("PITZER\n-B0\nXx+ Cl- 0.07", ("line 3", "weight of an element")),
        ("INCLUDE$ other.dat", ("line 1", "other.dat was not found")),
        ("hello", ("line 1", "PHREEQC keyword")),
        ("", ("nothing under",)),
        ("site,Na,Cl\nA,1,1\nEND", ("line 1", "PHREEQC keyword")),
        ("PHASES\nHalite\nNaCl = Na+ + Cl-\nlog_k high", ("line 4", "expected a number")),
        ("PITZER\n-B0\nNa+ Cl- 0.07\n# molal range: 0 to 9", ("line 4", "no unit")),
    ],
)
def test_a_file_with_nothing_to_use_is_refused_with_its_line(text, words, cli, tmp_path):
    (tmp_path / "bad.dat").write_text(text)
    cli("calc", "NaCl=1m", "--parameters", tmp_path / "bad.dat").refused("bad.dat", *words)


def test_what_is_not_supported_is_reported(tmp_path):
    path = tmp_path / "odd.dat"
    path.write_text(
        "# molal range: 0 degC to 50 degC\nPITZER\n-MacInnes true\n-use_etheta false\n"
        "-B0\nNa+ Cl- 0.07 0 0 1e-3\nPHASES\nHalite\nNaCl = Na+ + Cl-\nlog_k 1.5\n-add_logk X 1"
    )
    warm, hot = (evaluate({"NaCl": 1}, T, parameters=[str(path)]) for T in (310.0, 330.0))
    assert warned(warm, "-MacInnes true") and warned(warm, "-use_etheta false")
    assert not warned(warm, "extrapolated") and warned(hot, "0 °C to 50 °C")
    with pytest.raises(molal.MolalError, match="odd.dat, line 11: -add_logk needs .* 'X'"):
        warm.saturation_index("Halite")


def test_a_case_may_use_the_ions_of_its_database(cli, tmp_path):
    case = f"version: 1\nmodel: {{parameters: ['{DATABASES / 'Concrete_PZ.dat'}']}}\n"
    (tmp_path / "case.yaml").write_text(case + "solutions: [{solutes: {NaAl(OH)4: 0.1 m}}]")
    assert "γ± NaAl(OH)4" in cli("run", tmp_path / "case.yaml").out
