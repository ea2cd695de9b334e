"""Identities that hold for every theory and every mixture of theories."""

from math import log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from helpers import MODELS, engine, evaluate
from molal.model.registry import Registry
from molal.plugin import GAS_CONSTANT, WATER_MOLAR_MASS, vocabulary

each_model = pytest.mark.parametrize(("model", "ions"), MODELS.values(), ids=MODELS)
amounts = st.lists(st.floats(0.05, 1), min_size=5, max_size=5)
strengths = st.floats(-6, -0.4).map(lambda power: 10**power)
temperatures = st.floats(274, 472)


def charges(ions):
    return np.array([vocabulary().species(ion).charge for ion in ions])


def neutral(ions, weights, strength):
    z, m = charges(ions), np.array(weights[: len(ions)])
    m[z < 0] *= (m @ (z * (z > 0))) / -(m @ (z * (z < 0)))
    return m * strength / (m @ z**2 / 2)


def test_every_theory_is_covered():
    assert set(Registry().names("activity")) - {"ion-association"} <= set(MODELS)  # it has no g


@each_model
@given(amounts, strengths, temperatures)
def test_gibbs_duhem_and_a_symmetric_jacobian(model, ions, weights, strength, T):
    kernel, m = (
        engine(**model, speciation=False).compile(ions, "interpreter"),
        neutral(ions, weights, strength),
    )
    jacobian = kernel.jacobian(m, T)
    assert jacobian == approx(jacobian.T, rel=1e-9, abs=1e-9)
    for j, step in enumerate(np.diag(m * 1e-5)):
        up, down = kernel(m + step, T), kernel(m - step, T)
        change = (up.ln_gamma - down.ln_gamma) / 2e-5
        assert change == approx(jacobian[:, j] * m[j], abs=1e-7)
        # Σ m_i d ln(m_i γ_i) + d ln a_w / M_w = 0
        water = (up.ln_water_activity - down.ln_water_activity) / 2e-5 / WATER_MOLAR_MASS
        assert m[j] * (1 + m @ jacobian[:, j]) + water == approx(0, abs=1e-9 * m.sum())


@each_model
@given(amounts, strengths, temperatures)
def test_heats_are_difference_quotients(model, ions, weights, strength, T):
    solutes = dict(zip(ions, neutral(ions, weights, strength), strict=True))
    cold, here, hot = (evaluate(solutes, T + dT, **model) for dT in (-0.01, 0, 0.01))
    g = [one.excess_gibbs_energy.m / (GAS_CONSTANT * one.temperature.m) for one in (cold, hot)]
    expected = -GAS_CONSTANT * T**2 * (g[1] - g[0]) / 0.02
    assert here.excess_enthalpy.m == approx(expected, rel=1e-5, abs=1e-5 * strength)
    capacity = (hot.excess_enthalpy.m - cold.excess_enthalpy.m) / 0.02
    assert here.excess_heat_capacity.m == approx(capacity, rel=1e-4, abs=1e-5 * strength)


@each_model
@given(amounts, strengths, temperatures, st.randoms())
def test_neither_order_nor_units_matter(model, ions, weights, strength, T, random):
    m, order = neutral(ions, weights, strength), random.sample(range(len(ions)), len(ions))
    plain = evaluate(dict(zip(ions, m, strict=True)), T, **model, speciation=False)
    expected = np.log([plain.activity_coefficient(ion) for ion in ions])
    shuffled = engine(**model, speciation=False).compile([ions[i] for i in order], "interpreter")(
        m[order], T
    )
    assert shuffled.ln_gamma == approx(expected[order], abs=1e-11)
    grams = np.array([1e3 * vocabulary().species(ion).molar_mass for ion in ions])
    mass = 1 + m @ grams / 1e3
    litres = mass / plain.density.m_as("kg/L")
    forms = {
        "mmol/kg": 1e3 * m,
        "M": m / litres,
        "mg/L": 1e3 * m * grams / litres,
        "meq/L": 1e3 * m * abs(charges(ions)) / litres,
        "ppm": 1e3 * m * grams / mass,
    }
    units = {i: random.choice(list(forms)) for i in order}
    typed = {ions[i]: f"{forms[unit][i]:.17g} {unit}" for i, unit in units.items()}
    result = engine(**model, speciation=False).evaluate(
        {"solutes": typed, "temperature": f"{(T - 273.15) * 1.8 + 32} °F"}
    )
    assert np.log([result.activity_coefficient(ion) for ion in ions]) == approx(expected, abs=1e-10)


@each_model
@given(temperatures)
def test_pure_water_is_exact(model, ions, T):
    for solutes in ({}, dict.fromkeys(ions, 0)):
        result = evaluate(solutes, T, **model, speciation=False)
        assert (result.osmotic_coefficient, result.water_activity) == (1, 1)
        assert [result.activity_coefficient(ion) for ion in ions] == [1] * len(ions)
        assert result.excess_gibbs_energy.m == result.excess_enthalpy.m == 0
        assert result.apparent_relative_enthalpy.m == result.conductivity.m == 0
    kernel = engine(**model, speciation=False).compile(ions, "interpreter")
    assert np.isfinite(kernel.jacobian(np.zeros(len(ions)), T)).all()
    assert kernel(np.full(len(ions), 1e-40), T).ln_gamma == approx(0, abs=1e-11)


@each_model
@given(amounts, strengths, temperatures)
def test_a_trace_ion_takes_its_limit_and_changes_nothing(model, ions, weights, strength, T):
    trace, *rest = ions
    solutes = dict(zip(rest, neutral(rest, weights, strength), strict=True))
    absent, zero, tiny = (
        evaluate(solutes | extra, T, **model, speciation=False)
        for extra in ({}, {trace: 0}, {trace: 1e-12 * strength})
    )
    for ion in ions:
        expected = approx(log(tiny.activity_coefficient(ion)), abs=1e-10)
        assert log(zero.activity_coefficient(ion)) == expected
        assert log(absent.activity_coefficient(ion)) == expected
    assert zero.osmotic_coefficient == approx(absent.osmotic_coefficient, abs=1e-12)
