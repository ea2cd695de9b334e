"""Parameters of a salt, a species, a species with water and any two, through electrolyte NRTL."""

import sys
from math import log

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import molal
from helpers import evaluate, warned
from reference import ROOT, solution

sys.path.insert(0, str(ROOT / "examples" / "molal-enrtl"))

from molal_enrtl import ENRTL

RECORDS = [
    {"species": ["CO2"], "alpha": 0.3},
    {"species": ["water", "CO2"], "water_around": 1.5, "around_water": -0.6},
    {"species": ["CO2", "NaCl"], "tau": 7.0, "back": -3.0},
]


def enrtl(records=RECORDS, **model):
    species = [{"theory": "enrtl", **one} for one in records]
    own = {"name": "mine", "source": "made up for a test", "species": species}
    return molal.Engine({"activity": "enrtl", "parameters": [own], **model}, plugins=[ENRTL])


def test_all_four_kinds_are_cited():
    result = enrtl().evaluate(solution({"NaCl": 1, "KCl": 1, "CO2": 0.5}))
    cited = {one.subject: one for one in result.sources if one.theory == "enrtl"}
    assert cited.keys() == {"NaCl", "KCl", "CO2", "CO2 H2O", "CO2 NaCl", "NaCl KCl"}
    assert cited["CO2 H2O"].citation == "made up for a test" and cited["CO2"].origin == "mine"
    assert "Robinson 1961" in cited["NaCl KCl"].citation and "rms error" in str(cited["NaCl KCl"])
    assert warned(result, "no parameters", "KCl", "CO2") and not warned(result, "ideal")


def test_a_record_serves_either_order():
    turned = [*RECORDS[:2], {"species": ["NaCl", "CO2"], "tau": -3.0, "back": 7.0}]
    wrong = [*RECORDS[:2], {"species": ["NaCl", "CO2"], "tau": 7.0, "back": -3.0}]
    given = solution({"NaCl": 2, "CO2": 0.5})
    a, b, c = (
        enrtl(x).evaluate(given).activity_coefficient("CO2") for x in (RECORDS, turned, wrong)
    )
    assert a == approx(b, rel=1e-13) and a != approx(c, rel=0.01)


def test_a_record_has_its_range_and_usual_values_are_cited():
    records = [{**RECORDS[1], "max_temperature": "30 degC"}]
    result = enrtl(records).evaluate(solution({"CO2": 1}, 350))
    assert warned(result, "extrapolated in temperature", "CO2 H2O")
    assert [x.note for x in result.sources if x.subject == "CO2"] == ["the theory's usual values"]
    absent = enrtl(records).evaluate(solution({"NaCl": 1, "CO2": 0}))
    assert not absent.warnings and not [x for x in absent.sources if "CO2" in x.subject]


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ([{"species": ["CO2"], "alfa": 0.3}], "alfa"),
        ([{"species": ["NaCl"], "alpha": 0.3}], "under pairs"),
        ([{"species": ["H2O"], "alpha": 0.3}], "name a solute"),
        ([{"species": ["CO2", "Xx"], "tau": 1}], "unknown species"),
        ([{"species": ["CO2", "H2S", "Na+"], "tau": 1}], "at most 2"),
        ([{"species": x, "tau": 1} for x in (["CO2", "H2S"], ["H2S", "CO2"])], "second record"),
        ([{"species": ["CO2"], "theory": "pitzer", "a": 1}], "no parameters for one species"),
        ([{"species": ["CO2"], "theory": "enrt", "alpha": 0.3}], "did you mean enrtl"),
    ],
)
def test_a_bad_record_is_refused(records, words):
    with pytest.raises(molal.MolalError, match=words):
        enrtl(records)


def test_all_four_kinds_are_fitted_and_saved(tmp_path):
    truth = {
        "NaCl.water_around": 9.2,
        "CO2.alpha": 0.3,
        "CO2,H2O.water_around": 1.5,
        "CO2,NaCl.tau": 7.0,
    }
    source = enrtl(
        pairs={"NaCl": {"theory": "enrtl", "water_around": 9.2, "around_water": -4.6067}}
    )
    rows = [{"NaCl": a, "CO2": b} for a in (0, 0.5, 2, 4) for b in (0, 1, 4, 9) if a or b]
    data = pd.DataFrame(
        [x | {"phi": source.evaluate(solution(x)).osmotic_coefficient} for x in rows]
    )
    fit = molal.fit(data, {k: 0.9 * x for k, x in truth.items()}, model=enrtl(), units="mol/kg")
    assert fit.values == approx(truth, rel=1e-3)
    fit.save(tmp_path / "fit.yaml")
    again = molal.Engine(
        {"activity": "enrtl", "parameters": tmp_path / "fit.yaml"}, plugins=[ENRTL]
    )
    assert again.evaluate(solution(rows[-1])).osmotic_coefficient == approx(data.phi.iloc[-1])
    assert warned(again.evaluate(solution({"NaCl": 5, "CO2": 1})), "CO2 NaCl (stated to 4 ")
    with pytest.raises(molal.MolalError, match="the order CO2,NaCl"):
        molal.fit(data, ["NaCl,CO2.tau"], model=enrtl(), units="mol/kg")


def test_its_kernel_and_a_pair_of_it_in_another_mixture():
    out = enrtl().compile(["Na+", "Cl-", "CO2"])(np.array([[1.0, 1.0, 0.5], [0, 0, 0]]), 298.15)
    result = enrtl().evaluate(solution({"NaCl": 1, "CO2": 0.5}))
    assert out.osmotic_coefficient == approx([result.osmotic_coefficient, 1])
    mixed = molal.Engine({"pairs": {"NaCl": "enrtl"}}, plugins=[ENRTL])
    brine = {"NaCl": 1, "CaCl2": 0.3}
    expected = evaluate(brine).osmotic_coefficient
    assert mixed.evaluate(solution(brine)).osmotic_coefficient == approx(expected, abs=0.02)


def test_the_local_term_of_a_salt_with_a_molecule_is_that_of_idaes():
    from idaes.core import Anion, Apparent, AqueousPhase, Cation, Solute, Solvent
    from idaes.models.properties.modular_properties.base import generic_property as generic
    from idaes.models.properties.modular_properties.eos import enrtl as peer
    from idaes.models.properties.modular_properties.pure import electrolyte
    from idaes.models.properties.modular_properties.state_definitions import FTPx
    from pyomo.environ import ConcreteModel, units, value

    molecule = {
        "dens_mol_liq_comp": lambda *_: 55e3 * units.mol / units.m**3,
        "relative_permittivity_liq_comp": electrolyte.relative_permittivity_constant,
        "parameter_data": {
            "mw": (0.018, units.kg / units.mol),
            "relative_permittivity_liq_comp": 78,
        },
    }
    m = ConcreteModel()
    m.params = generic.GenericParameterBlock(
        components={
            "H2O": {"type": Solvent, **molecule},
            "CO2": {"type": Solute, **molecule},
            "CaCl2": {"type": Apparent, "dissociation_species": {"Ca": 1, "Cl": 2}},
            "Ca": {"type": Cation, "charge": 2},
            "Cl": {"type": Anion, "charge": -1},
        },
        phases={"Liq": {"type": AqueousPhase, "equation_of_state": peer.ENRTL}},
        base_units={"time": units.s, "length": units.m, "mass": units.kg, "amount": units.mol, "temperature": units.K},
        state_definition=FTPx,
        state_components=generic.StateIndex.true,
        pressure_ref=1e5,
        temperature_ref=300,
        parameter_data={
            "Liq_alpha": {("H2O", "CO2"): 0.2},
            "Liq_tau": {
                ("H2O", "Ca, Cl"): 9.0, ("Ca, Cl", "H2O"): -4.7,
                ("H2O", "CO2"): 1.5, ("CO2", "H2O"): -0.6,
                ("CO2", "Ca, Cl"): 7.0, ("Ca, Cl", "CO2"): -3.0,
            },
        },
    )  # fmt: skip
    m.state = m.params.build_state_block([0])
    amounts = {"H2O": 1 / 0.018015268, "CO2": 2, "Ca": 1.5, "Cl": 3}
    for name, amount in amounts.items():
        m.state[0].mole_frac_phase_comp["Liq", name].value = amount / sum(amounts.values())

    def ln_a_w(k):
        pairs = {"CaCl2": {"theory": "enrtl", "water_around": 9.0 * k, "around_water": -4.7 * k}}
        records = [
            {"species": ["CO2", "H2O"], "water_around": 1.5 * k, "around_water": -0.6 * k},
            {"species": ["CO2", "CaCl2"], "tau": 7.0 * k, "back": -3.0 * k},
        ]
        result = enrtl(records, pairs=pairs).evaluate(solution({"CaCl2": 1.5, "CO2": 2}))
        return log(result.water_activity)

    assert ln_a_w(1) - ln_a_w(0) == approx(value(m.state[0].Liq_log_gamma_lc["H2O"]), rel=1e-9)
