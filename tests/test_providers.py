"""Any theory's name serves for φ, the heats and the conductance."""

from importlib import import_module

import pytest
from pytest import approx

import molal
from helpers import engine, evaluate, warned
from molal.plugin import GAS_CONSTANT, Water, onsager, vocabulary

FIVE = ["tucker", "pitzer", "sun", "nanda", "cernuschi"]
OTHERS = ["tucker-anchored", "davies", "sit", "debye-huckel", "extended-debye-huckel"]
KINDS = ["activity", "osmotic", "conductance", "enthalpy"]
ROOM = Water(298.15)


@pytest.mark.parametrize("name", FIVE)
def test_each_plugin_registers_all_four_kinds(name, cli):
    plugin = import_module(f"molal_{name}")
    assert all(name in [x.name for x in getattr(plugin, f"molal_{kind}")()] for kind in KINDS)
    row = next(line for line in cli("list").out.splitlines() if line.startswith(name + " "))
    assert len(row.split()) == 5 and set(row.split()[1:]) <= {"own", "derived"}


@pytest.mark.parametrize("name", FIVE + OTHERS)
def test_dilute_sodium_chloride(name):
    """φ is Hamer and Wu's, the conductivity the CRC Handbook's, and Φ_L that of the NBS tables."""
    result = evaluate({"NaCl": 0.01}, **dict.fromkeys(KINDS[1:], name))
    assert result.osmotic_coefficient == approx(0.968, abs=0.008)
    assert result.conductivity.m_as("mS/cm") == approx(1.182, rel=0.03)
    assert result.apparent_relative_enthalpy.m == approx(167, rel=0.2)
    assert result.mean_activity_coefficient("NaCl") == evaluate(
        {"NaCl": 0.01}
    ).mean_activity_coefficient("NaCl")
    assert bool(warned(result, "need not obey Gibbs–Duhem")) == (name != "pitzer")


@pytest.mark.parametrize("name", ["tucker-anchored", "sun", "cernuschi", "sit"])
def test_a_derived_law_is_what_that_theory_gives_for_the_same_mixture(name):
    brine = {"NaCl": 0.2, "HCl": 0.1}
    named, own = evaluate(brine, osmotic=name, enthalpy=name), evaluate(brine, activity=name)
    assert named.water_activity == approx(own.water_activity, rel=1e-14)
    assert named.excess_enthalpy.m == approx(own.excess_enthalpy.m, rel=1e-12)
    assert named.excess_heat_capacity.m == approx(own.excess_heat_capacity.m, rel=1e-10)
    (notice,) = [one for one in named.notices if "Gibbs–Duhem" in one.text]
    assert (
        "water_activity" in notice.properties
        and "mean_activity_coefficient" not in notice.properties
    )
    out = engine(osmotic=name).compile(["Na+", "H+", "Cl-"])([0.2, 0.1, 0.3], 298.15)
    assert out.osmotic_coefficient == approx(own.osmotic_coefficient)


def test_the_activity_theorys_own_name_changes_nothing():
    model = {"activity": "tucker-anchored", "pairs": {"HCl": "pitzer"}}
    named = evaluate({"NaCl": 0.2, "HCl": 0.1}, **model, osmotic="tucker-anchored")
    plain = evaluate({"NaCl": 0.2, "HCl": 0.1}, **model)
    assert (named.osmotic_coefficient, named.notices) == (plain.osmotic_coefficient, plain.notices)


def test_a_derived_law_takes_its_theorys_options_and_refusals():
    radii = {"theory": "sun", "size": "radii"}
    assert evaluate({"KCl": 1}, osmotic=radii).osmotic_coefficient == approx(
        evaluate({"KCl": 1}, activity=radii).osmotic_coefficient
    )
    result = evaluate({"CaCl2": 0.1}, osmotic="sun")
    assert result.mean_activity_coefficient("CaCl2") > 0
    with pytest.raises(molal.MolalError, match="Sun's theory is for 1-1 salts"):
        _ = result.osmotic_coefficient
    with pytest.raises(molal.MolalError, match="Sun's theory is for 1-1 salts"):
        engine(enthalpy="sun").compile(["Ca+2", "Cl-"])
    with pytest.raises(molal.MolalError, match="osmotic.sise: unknown option"):
        molal.Engine({"osmotic": {"theory": "sun", "sise": "radii"}})
    with pytest.raises(molal.MolalError, match="enthalpy: unknown .*did you mean davies"):
        molal.Engine({"enthalpy": "davis"})


@pytest.mark.parametrize(
    ("model", "screened"),
    [
        ({"conductance": "pitzer"}, lambda k: k / (1 + 1.2 * 0.05**0.5)),
        (
            {"conductance": "sun", "pairs": {"KCl": {"theory": "sun", "a": "9 angstrom"}}},
            lambda k: k / (1 + k * 9e-10),
        ),
        (
            {"conductance": "nanda"},
            lambda _: 2 * 2.302585 * 0.2768 * 0.05 ** (1 / 3) / ROOM.bjerrum_length,
        ),
        ({"conductance": "debye-huckel", "parameters": []}, lambda k: k),
    ],
)
def test_each_conductance_is_onsagers_with_its_own_screening(model, screened):
    salt = vocabulary().salt("KCl")
    limits = (ion.limiting_conductivity for ion in salt)
    expected = 1e4 * onsager(salt, screened(ROOM.kappa(0.05)), ROOM, *limits)
    assert evaluate({"KCl": 0.05}, **model).equivalent_conductivity.m == approx(expected, rel=2e-4)


def test_cernuschis_kappa_for_weak_coupling():
    """A and B are then 1, and eq. 15 is Debye's κ over √3. The paper takes a kg as a litre."""
    from molal_cernuschi.lattice import kappa

    debye = ROOM.kappa(0.01) * (1e3 / ROOM.density) ** 0.5
    assert kappa(1, 0.01, 1.0, ROOM.bjerrum_length) == approx(debye * (1 / 3) ** 0.5, rel=1e-6)


def test_nandas_heat_is_the_slope_of_his_lattice_term_in_real_water():
    def g(T):
        return (
            -1.5
            * 2.302585093
            * 0.2768
            * 0.005 ** (4 / 3)
            * Water(T).bjerrum_length
            / ROOM.bjerrum_length
        )

    expected = -GAS_CONSTANT * 298.15**2 * (g(298.16) - g(298.14)) / 0.02
    assert evaluate({"KCl": 0.005}, enthalpy="nanda").excess_enthalpy.m == approx(
        expected, rel=1e-6
    )


@pytest.mark.parametrize(
    ("kind", "name", "wanted"),
    [("conductance", x, "conductivity") for x in ("sun", "nanda", "cernuschi")]
    + [("enthalpy", "nanda", "excess_enthalpy")],
)
def test_a_salt_that_a_law_cannot_describe_is_refused_unless_it_is_a_trace(kind, name, wanted):
    plain, trace, major = (
        evaluate({"NaCl": 0.005, "CaCl2": m}, **{kind: name}) for m in (0, 1e-6, 1e-3)
    )
    assert getattr(trace, wanted).m == approx(getattr(plain, wanted).m, rel=1e-3)
    assert [one.level for one in trace.notices if "cannot describe" in one.text] == ["note"]
    with pytest.raises(molal.MolalError, match="not CaCl2"):
        getattr(major, wanted)
