"""Nanda 1982, and Cernuschi, Giambiagi and Segre 1962."""

from math import exp, log

import pytest
from pytest import approx

import molal
from helpers import evaluate, ln_gamma, phreeqc_values, reference_table, salt
from molal.plugin import Water
from molal_cernuschi import lattice
from molal_cernuschi.theory import paper_sizes, slopes


@pytest.mark.parametrize(("name", "B"), [("NaCl", 0.0964), ("HCl", 0.1928)])
@pytest.mark.parametrize("m", [1e-4, 0.1, 4.0])
def test_nandas_law_and_its_osmotic_coefficient(name, B, m):
    result = evaluate({name: m}, activity="nanda")
    root = 0.2768 * m ** (1 / 3)
    assert result.mean_activity_coefficient(name) == approx(10 ** (-root + B * m), rel=1e-8)
    assert result.osmotic_coefficient == approx(1 + log(10) * (-root / 4 + B * m / 2), abs=1e-8)


@pytest.mark.parametrize(("kelvin", "A"), [(298.15, 0.2538), (273.15, 0.2770)])
def test_nandas_recipe_gives_the_printed_constant_only_at_0_celsius(kelvin, A):
    value = ln_gamma("NaCl", 1, kelvin, activity={"theory": "nanda", "constant": "madelung"})
    assert 0.0964 - value / log(10) == approx(A, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "m", "a", "ln_f"),
    [
        ("NaCl", 0.1, 8.98, -0.247485),
        ("HCl", 0.1, 12.32, -0.224284),
        ("KCl", 0.5, 9.53, -0.415721),
        ("MgSO4", 0.1, 7.43, -1.893106),
    ],
)
def test_cernuschis_eq_17_against_independent_quadrature(name, m, a, ln_f):
    pair = {"theory": "cernuschi", "a": f"{a} angstrom", "permittivity_slope": slopes()[name]}
    result = evaluate({name: m}, pairs={name: pair})
    assert log(result.mean_activity_coefficient(name, "rational")) == approx(ln_f, abs=1e-6)


def inverse(name, m, gamma, kelvin=298.15):
    z = salt(name).cation.charge
    return lattice.size_from_gamma(z, m, gamma, slopes()[name], kelvin) * 1e10


def test_the_inverse_method_undoes_eq_17():
    assert inverse("NaCl", 0.1, exp(-0.247485) / (1 + 0.2 * 0.018015268)) == approx(8.98, abs=1e-3)
    with pytest.raises(molal.MolalError, match="no size"):
        inverse("NaCl", 0.1, 1.5)


@pytest.mark.parametrize("name", ["HCl", "LiCl", "NaCl", "KCl", "RbCl"])
def test_cernuschis_table_1_from_pitzers_fits(name):
    for _, m, printed in paper_sizes(name, "I").T:
        gamma = exp(ln_gamma(name, m, parameters=["pitzer-1974"]))
        assert inverse(name, m, gamma) == approx(printed, abs=0.5)


def test_cernuschis_table_1_from_the_measurements():
    rows = reference_table("measured/activity_osmotic_25C_extended.csv")
    rows.sort(key=lambda row: "Robinson" in row["source"])
    observed = {(row["salt"], row["molality_mol_per_kg"]): row["gamma"] for row in rows}
    checked = 0
    for name in slopes():
        for _, m, printed in paper_sizes(name, "I").T:
            if (name, m) in observed:
                # In dilute solution the third decimal of γ moves a by several tenths of an Å.
                tolerance = 0.45 if m < 0.1 else 0.2
                assert inverse(name, m, observed[name, m]) == approx(printed, abs=tolerance), name
                checked += 1
    assert checked == 19


def test_cernuschis_table_2_from_phreeqcs_sodium_chloride():
    for kelvin, m, printed in paper_sizes("NaCl", "II").T:
        kelvin = max(kelvin, 273.15)
        logs = phreeqc_values("pitzer.dat", {"Na": m, "Cl": m}, 'LG("Na+"), LG("Cl-")', kelvin)
        assert inverse("NaCl", m, 10 ** (sum(logs) / 2), kelvin) == approx(printed, abs=0.4)


@pytest.mark.parametrize("name", list(slopes()))
def test_the_built_in_sizes_follow_cernuschis_tables(name):
    z = salt(name).cation.charge
    for table in ("I", "II"):
        for kelvin, m, a in paper_sizes(name, table).T:
            ell = lattice.bjerrum_length(m, slopes()[name], Water(kelvin))
            result = evaluate({name: m}, float(kelvin), activity="cernuschi")
            ln_f = log(result.mean_activity_coefficient(name, "rational"))
            assert ln_f == approx(lattice.ln_f(z, m, a * 1e-10, ell), rel=0.02)


@pytest.mark.parametrize("theory", ["nanda", "cernuschi", "sun"])
def test_other_charge_types_are_refused(theory):
    with pytest.raises(molal.MolalError, match="salts, not CaCl2"):
        _ = evaluate({"CaCl2": 0.001}, activity=theory).osmotic_coefficient
