from math import exp, log

import pytest
from pytest import approx

import molal
from molal.plugin import CHECKS, check_theory

PUBLISHED = {"theory": "enrtl", "water_around": 9.0234, "around_water": -4.5916}
"""NaCl in Table 1 of Chen & Evans 1986, at second hand."""


def evaluate(solutes, **model):
    engine = molal.Engine({"activity": "enrtl", **model})
    return engine.evaluate({"solutes": solutes, "units": "mol/kg"})


@pytest.mark.parametrize("check", CHECKS)
def test_conformance(check):
    check_theory("enrtl", check)


@pytest.mark.parametrize(
    ("m", "gamma", "phi"), [(0.1, 0.779, 0.933), (1, 0.657, 0.936), (6, 0.986, 1.270)]
)
@pytest.mark.parametrize("pairs", [{}, {"NaCl": PUBLISHED}])
def test_sodium_chloride(m, gamma, phi, pairs):
    """Hamer & Wu 1972, J. Phys. Chem. Ref. Data 1, 1047, Table 16.

    Two τ, fitted to φ, follow the curve no closer than this, whether they are ours or the paper's.
    """
    result = evaluate({"NaCl": m}, pairs=pairs)
    assert result.mean_activity_coefficient("NaCl") == approx(gamma, rel=0.02 if m < 1 else 0.055)
    assert result.osmotic_coefficient == approx(phi, abs=0.03 if m < 6 else 0.04)


def test_a_molecule_in_water_follows_plain_nrtl():
    records = [
        {"theory": "enrtl", "species": ["CO2"], "alpha": 0.3},
        {"theory": "enrtl", "species": ["CO2", "H2O"], "water_around": 1.2, "around_water": -0.4},
    ]
    result = evaluate({"CO2": 2}, parameters=[{"name": "made up", "species": records}])
    x = 2 / (2 + 1 / 0.018015268)
    G_wm, G_mw = exp(-0.3 * 1.2), exp(0.3 * 0.4)
    ln_f = x**2 * (-0.4 * (G_mw / (1 - x + x * G_mw)) ** 2 + 1.2 * G_wm / (x + (1 - x) * G_wm) ** 2)
    assert log(result.water_activity) == approx(log(1 - x) + ln_f, abs=1e-12)


def test_two_salts_with_equal_parameters_mix_as_one():
    mixed = evaluate(
        {"NaCl": 1, "KCl": 2},
        pairs={"NaCl": PUBLISHED, "KCl": PUBLISHED},
        parameters=[
            {
                "name": "alike",
                "species": [{"theory": "enrtl", "species": ["KCl", "NaCl"], "tau": 0}],
            }
        ],
    )
    alone = evaluate({"NaCl": 3}, pairs={"NaCl": PUBLISHED}, parameters=[])
    assert mixed.mean_activity_coefficient("KCl") == approx(alone.mean_activity_coefficient("NaCl"))
