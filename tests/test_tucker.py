import itertools
from math import exp, gamma, log

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import gammaincc

import molal
from helpers import engine, evaluate, ln_gamma, paper_table, salt, warned
from molal.plugin import AVOGADRO, Water, onsager, read_pairs
from molal_tucker import integrals, limiting, radii, shells

SIZES = read_pairs("molal_tucker", "sizes.csv", "tucker")
K = 4 * np.pi / 3
ROOM = Water(298.15)


def size(name):
    values = SIZES[name].values
    return float(values["a"].split()[0]), float(values.get("alpha", 0))


def test_all_rows_of_tables_a1_to_a3():
    rows = paper_table("tucker_tables.csv")
    assert len(rows) == 337
    for row in rows:
        ell, v = 7.135761, 1659.63 / row["cube_root_molarity"] ** 3
        if row["alpha"]:
            ln_y = shells.nested(2, row["a_angstrom"], row["alpha"], ell, v)
        else:
            ln_y = integrals.symmetrical(int(row["type"][0]), row["a_angstrom"], ell, v)
        assert -ln_y / log(10) == approx(row["minus_log10_y_recomputed"], abs=1e-6), row
        assert size(row["salt"]) == (row["a_angstrom"], row["alpha"] or 0)


def adaptive(f, scale):
    """∫₀^∞ f by scipy, in pieces that follow its scales."""
    edges = [0, *np.geomspace(min(scale, 1) / 10, 60, 7)]
    return sum(quad(f, a, b, epsabs=1e-12, epsrel=1e-10)[0] for a, b in itertools.pairwise(edges))


def ln_y_by_scipy(name, molarity, kelvin):
    """Eqs. 43 and 46, written out apart from the plugin. Lengths are in Å."""
    (a, alpha), z = size(name), salt(name).cation.charge
    ell, v, b = Water(kelvin).bjerrum_length * 1e10, 1e27 / (AVOGADRO * molarity), K * a**3
    if not alpha:
        phi = b / (v - b)
        B = z**2 * ell * phi ** (1 / 3) / a
        return (
            -log((1 - b / v) ** 2 * adaptive(lambda t: exp(B / (phi + t) ** (1 / 3) - t), phi)) / 2
        )
    v1, v2 = alpha * v - b, (1 - alpha) * v
    B2 = ell * (K / v2) ** (1 / 3)

    def outer(x):
        r, z0 = ((b + v1 * x) / K) ** (1 / 3), (b + v1 * x) / v2
        return exp(2 * ell / r - x) * adaptive(lambda t: exp(B2 / (z0 + t) ** (1 / 3) - t), z0)

    return -log((v - b) * v1 * v2 / (v**3 * alpha * (1 - alpha)) * adaptive(outer, b / v1)) / 3


@pytest.mark.parametrize("name", SIZES)
def test_tabulated_curve_against_direct_quadrature(name):
    a, alpha = size(name)
    tucker = engine(activity="tucker")
    limit = (alpha or 1) * 1e27 / (AVOGADRO * K * a**3)
    for kelvin in (273.15, 298.15, 391.0, 473.15):

        def molarity(m, kelvin=kelvin):
            density = evaluate({name: m}, kelvin, activity="tucker").density.m_as("kg/L")
            return m * density / (1 + m * salt(name).molar_mass)

        top = 6.0
        if limit < 9:
            solution = {"solutes": {name: f"{0.9 * limit} M"}, "temperature": f"{kelvin} K"}
            cation = tucker.evaluate(solution).molality(salt(name).cation.name)
            top = min(top, cation.magnitude / salt(name).counts[0])
        for m in top * np.array(
            [1e-6, 0.03, 1] if alpha else [1e-9, 1e-6, 1e-3, 0.03, 0.3, 0.7, 1]
        ):
            c = molarity(m)
            direct = ln_y_by_scipy(name, c, kelvin) + log(1e3 * c / (m * Water(kelvin).density))
            assert ln_gamma(name, m, kelvin, activity="tucker") == approx(direct, abs=1e-7)


def test_a_1_2_salt_is_a_2_1_salt_with_the_signs_turned():
    pairs = {"Na2SO4": {"theory": "tucker", "a": "4.26 angstrom", "alpha": 0.27}}
    result = engine(pairs=pairs).evaluate({"solutes": {"Na2SO4": "0.2 M"}})
    y = result.mean_activity_coefficient("Na2SO4", scale="molar")
    assert log(y) == approx(ln_y_by_scipy("BaCl2", 0.2, 298.15), abs=1e-7)


@pytest.mark.parametrize(
    ("cation", "anion", "name", "intercept", "alpha", "slope"),
    [
        pytest.param(349.65, 76.31, "HCl", 431.0, 0.5, 89.3, id="eq. 54"),
        pytest.param(59.47, 76.31, "CaCl2", 137.6, 0.5, 90.0, id="eq. 56"),
        pytest.param(59.47, 76.31, "CaCl2", 138.0, 0.33, 101.1, id="eq. 57"),
    ],
)
def test_conductance(cation, anion, name, intercept, alpha, slope):
    fitted = 1e-4 * intercept / (cation + anion)
    kappa = (
        2 / salt(name).nu * limiting.reciprocal_radius(salt(name), 1.0, ROOM.bjerrum_length, alpha)
    )
    value = onsager(salt(name), kappa, ROOM, cation * fitted, anion * fitted)
    assert (intercept - 1e4 * value) / 0.1 == approx(slope, rel=0.003)
    # The provider starts from the true Λ°, about 1 % below the thesis's fitted intercepts.
    provider = engine(conductance={"theory": "tucker", "alpha": alpha})
    result = provider.evaluate({"solutes": {name: "1 mM"}})
    equivalent = result.equivalent_conductivity.m_as("S*cm^2/mol")
    assert equivalent == approx(cation + anion - slope * 0.1, abs=0.1)
    assert result.conductivity.m_as("uS/cm") == approx(equivalent * salt(name).equivalents)


@pytest.mark.parametrize(
    ("name", "slope"), [("NaCl", 198.5), ("CaCl2", 653.0)], ids=["eq. 61", "eq. 62"]
)
def test_heat_of_dilution(name, slope):
    result = engine(enthalpy="tucker").evaluate({"solutes": {name: "1 mM"}})
    assert result.apparent_relative_enthalpy.m_as("cal/mol") == approx(slope * 0.1, rel=0.01)
    assert warned(result, "tucker's own law")


def test_limiting_laws_reach_mixtures_by_equivalents():
    model = {"conductance": "tucker", "enthalpy": "tucker"}
    mixture = evaluate({"NaCl": 0.003, "CaCl2": 0.001}, **model)
    sodium, calcium = evaluate({"NaCl": 0.006}, **model), evaluate({"CaCl2": 0.002}, **model)
    expected = 0.6 * sodium.equivalent_conductivity + 0.4 * calcium.equivalent_conductivity
    assert mixture.equivalent_conductivity.magnitude == approx(expected.magnitude)
    heat = 0.003 * sodium.apparent_relative_enthalpy + 0.001 * calcium.apparent_relative_enthalpy
    assert mixture.excess_enthalpy.magnitude == approx(heat.magnitude)


@pytest.mark.parametrize("A", [0.01, 0.25, 1.0, 20.0])
def test_the_integral_of_eq_47(A):
    assert integrals.tail(A) == approx(exp(A) * gamma(2 / 3) * gammaincc(2 / 3, A), rel=1e-10)


@pytest.mark.parametrize(
    ("name", "m_star", "delta", "plain", "anchored"),
    [
        ("NaCl", 0.017, 0.043, 0.739, 0.771),
        ("HCl", 0.014, 0.042, 0.761, 0.794),
        ("CaCl2", 0.0044, 0.062, 0.490, 0.521),
        ("BaCl2", 0.0094, 0.081, 0.457, 0.496),
        ("ZnSO4", 0.0029, 0.105, 0.150, 0.167),
    ],
)
def test_anchored_table(name, m_star, delta, plain, anchored):
    def both(m):
        return [
            ln_gamma(name, m, activity=one, parameters=[]) for one in ("tucker", "tucker-anchored")
        ]

    def debye_huckel(m):
        I, product = m * salt(name).strength, salt(name).charge_product
        a = 0 if product == 4 else size(name)[0] * 1e-10
        return -3 * ROOM.a_phi * product * I**0.5 / (1 + ROOM.kappa(I) * a)

    def slope(m):
        return np.diff([debye_huckel(x) - both(x)[0] for x in (m * 0.999, m * 1.001)])[0]

    assert np.exp(both(0.1)) == approx([plain, anchored], abs=0.001)
    assert np.diff(both(0.1))[0] == approx(delta, abs=0.001)
    join = brentq(slope, m_star / 2, m_star * 2)
    assert join == approx(m_star, rel=0.04)
    assert both(0.99 * join)[1] == approx(debye_huckel(0.99 * join), abs=1e-12)
    assert np.diff(both(1.01 * join))[0] == approx(debye_huckel(join) - both(join)[0], abs=1e-8)


def test_anchoring_says_where_it_does_not_apply():
    with pytest.raises(molal.MolalError, match="does not apply to Et4NI.*no maximum"):
        _ = evaluate({"Et4NI": 0.001}, activity="tucker-anchored").osmotic_coefficient
    assert ln_gamma("ZnSO4", 0.02, 335.0, activity="tucker-anchored", parameters=[]) < 0
    with pytest.raises(molal.MolalError, match="Δ ≤ 0.15, exists only from -30 to 6[23] °C"):
        ln_gamma("ZnSO4", 0.02, 337.0, activity="tucker-anchored", parameters=[])


def test_other_charge_types_are_refused():
    for m in (0.001, 0.1):
        with pytest.raises(molal.MolalError, match="is a 3-2 salt"):
            _ = evaluate({"Al2(SO4)3": m}, activity="tucker").osmotic_coefficient
    with pytest.raises(molal.MolalError, match="is a 3-2 salt"):
        molal.Engine({"pairs": {"Al2(SO4)3": {"theory": "tucker", "a": "5 angstrom"}}})
    with pytest.raises(molal.MolalError, match="is a 3-2 salt"):
        _ = evaluate({"Al2(SO4)3": 0.01}, conductance="tucker").conductivity


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("BaCl2", {"a": "4 angstrom"}, "needs alpha"),
        ("NaCl", {"a": "4 angstrom", "alpha": 0.3}, "has no alpha"),
        ("NaCl", {"a": 4}, "4 has no unit"),
        ("NaCl", {"a": "4 kg"}, "cannot convert"),
        ("BaCl2", {"a": "4 angstrom", "alpha": 1.2}, "less than 1"),
    ],
)
def test_bad_sizes(name, values, message):
    with pytest.raises(molal.MolalError, match=message):
        molal.Engine({"pairs": {name: {"theory": "tucker", **values}}})


THESIS_ELL = 7.135761e-10


def test_eq_44_is_the_expansion_of_eq_43():
    molarity = 1e-6  # mol/m³
    x = THESIS_ELL * (integrals.K * AVOGADRO * molarity) ** (1 / 3)
    first = limiting.limiting_ln_y(salt("NaCl"), molarity, THESIS_ELL)
    both = limiting.second_order_ln_y(1, molarity, THESIS_ELL)
    assert (-first / x, (first - both) / x**2) == approx((0.6771, 0.2113), abs=1e-4)
    whole = integrals.symmetrical(1, 4e-10, THESIS_ELL, 1 / (AVOGADRO * molarity))
    assert (first - whole) / x**2 == approx(0.2113, rel=0.03)  # and not the printed 0.6697


def test_eq_45():
    assert limiting.limiting_ln_y(salt("NaCl"), 1e3, THESIS_ELL) / np.log(10) == approx(
        -0.286, abs=5e-4
    )


@pytest.mark.parametrize(
    ("alpha", "slope", "kappa"),
    [
        (0.2, 0.810, 3.919),
        (0.3, 0.722, 3.495),
        (0.33, 0.703, 3.403),
        (0.35, 0.691, 3.347),
        (0.4, 0.665, 3.217),
        (0.5, 0.626, 3.032),
    ],
)
def test_eq_47_and_table_1(alpha, slope, kappa):
    law = limiting.limiting_ln_y(salt("CaCl2"), 1e3, THESIS_ELL, alpha)
    assert -law / np.log(10) == approx(slope, abs=0.0015)
    radius = limiting.reciprocal_radius(salt("CaCl2"), 1e3, THESIS_ELL, alpha)
    assert radius == approx(kappa * 1e9, rel=0.003)
    whole = shells.nested(2, 4e-10, alpha, THESIS_ELL, 1 / (AVOGADRO * 1e-9)) / 1e-4
    assert 1.0 < whole / law < 1.03


def test_the_area_under_figure_2_is_the_configuration_integral():
    a, v = 3.5e-10, 1 / (AVOGADRO * 10)
    _, contact = integrals.pair_distribution(1.0, 1, a, THESIS_ELL, v)
    area, _ = quad(lambda r: integrals.pair_distribution(r, 1, a, THESIS_ELL, v)[0], contact, 5)
    free = 1 - integrals.K * a**3 / v
    ln_y = -np.log(free**2 * np.exp(contact**3) * 3 * area) / 2
    assert ln_y == approx(integrals.symmetrical(1, a, THESIS_ELL, v), abs=1e-8)


def test_tables_3_and_4():
    (K, Cl), Na = (ion.limiting_conductivity for ion in salt("KCl")), salt("NaCl").cation
    potassium, chloride = radii.transport_radii(3.23e-10, K, Cl)
    assert (potassium, chloride) == approx((1.65e-10, 1.58e-10), abs=0.6e-12)
    stokes = [radii.stokes_radius(ion, ROOM.viscosity, n) * 1e10 for n in (6, 4) for ion in (K, Cl)]
    assert stokes == approx([1.25, 1.21, 1.88, 1.81], abs=0.006)
    bare = radii.bare_radius(0.95e-10, potassium, 1.33e-10)
    sodium, proton = 3.67e-10 - chloride, 4.80e-10 - chloride
    assert (bare, sodium, proton) == approx((1.18e-10, 2.09e-10, 3.22e-10), abs=0.6e-12)
    assert radii.hydration_number(proton, 0) == approx(12, abs=0.5)
    assert radii.hydration_number(2.37e-10, bare) == approx(4.2, abs=0.06)
    # Two entries do not follow from the rest: the thesis prints 2.8 and 2.37 Å.
    assert radii.hydration_number(sodium, bare) == approx(2.7, abs=0.05)
    from_transport, _ = radii.transport_radii(1.0, Na.limiting_conductivity, Cl)
    assert chloride * from_transport / (1 - from_transport) == approx(2.41e-10, abs=1e-12)


def test_a_join_that_leaps_when_hot_serves_nearer_room_temperature():
    pairs = {"Na2SO4": {"theory": "tucker-anchored", "a": "2.46 angstrom", "alpha": 0.627}}
    assert evaluate({"Na2SO4": 0.1}, pairs=pairs).osmotic_coefficient == approx(0.7869, abs=0.01)
    with pytest.raises(molal.MolalError, match="exists only from"):
        _ = evaluate({"Na2SO4": 0.1}, 450, pairs=pairs).osmotic_coefficient


def test_fitted_sizes_are_marked_and_the_thesis_comes_first():
    def source(name, **option):
        result = evaluate({name: 0.1}, activity={"theory": "tucker-anchored", **option})
        assert result.osmotic_coefficient and not result.warnings
        return next(one for one in result.sources if one.theory == "tucker-anchored")

    assert "Table II" in source("NaCl").citation and source("NaCl").rms_error is None
    for one in source("NaCl", sizes="fitted"), source("LaCl3"):
        assert "molal's fit" in one.citation and 0 < one.rms_error < 0.01
    with pytest.raises(molal.MolalError, match="no parameters for LaCl3"):
        source("LaCl3", sizes="thesis")


def test_every_fitted_size_gives_a_curve_over_its_whole_range():
    fitted = read_pairs("molal_tucker", "fitted.csv", "tucker")
    assert len(fitted) >= 100
    for name, record in fitted.items():
        m = record.max_ionic_strength / salt(name).strength
        result = evaluate(
            {name: m}, activity={"theory": "tucker-anchored", "sizes": "fitted"}, speciation=False
        )
        assert 0.5 < result.osmotic_coefficient < 1.3
        assert not [x for x in result.notices if x.level == "warning" and x.kind != "reaction"], (
            name
        )
