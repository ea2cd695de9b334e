"""Every database that the phreeqc package ships, and what is kept of it, against PHREEQC."""

import pickle
from functools import cache
from math import log

import pytest
from phreeqc import Phreeqc
from pytest import approx

import molal
from helpers import DATABASES, evaluate

# These two are additions to another database, and PHREEQC does not load them alone.
WHOLE = sorted(set(Phreeqc.ListBuiltInDatabases()) - {"Concrete_PHR.dat", "Concrete_PZ.dat"})
KELVINS = (298.15, 353.15)


@cache
def engine_of(name):
    return molal.Engine({"parameters": [DATABASES / name]})


def read(name):
    return engine_of(name).model.parameters[0]


def named(records, name):
    (record,) = (one for one in records if one.name == name)
    return record


def at(function, T, Tr=298.15):
    terms = (1, 1 / T - 1 / Tr, log(T / Tr), T - Tr, T**2 - Tr**2, 1 / T**2 - 1 / Tr**2)
    return sum(a * term for a, term in zip(function, terms, strict=False))


def punched(name, expressions, totals=()):
    """Return PHREEQC's value of each expression at each temperature."""
    peer = Phreeqc()
    assert peer.LoadDatabase(str(DATABASES / name)) == 0
    lines = ["SELECTED_OUTPUT; -reset false", "USER_PUNCH"]
    lines += [f"{number} PUNCH {text}" for number, text in enumerate(expressions, 1)]
    # Rare isotopes enter only a solution that has reacted, so the first row is not used.
    lines += ["SOLUTION; units mol/kgw", *totals, "REACTION_TEMPERATURE"]
    lines += [f"{kelvin - 273.15}" for kelvin in KELVINS]
    assert peer.RunString("\n".join(lines)) == 0, peer.GetErrorString()
    columns = (column[1:] for column in peer.GetSelectedOutput().values())
    return dict(zip(expressions, columns, strict=True))


def check_log_k(record, room, hot):
    assert at(record.log_k, KELVINS[0]) == approx(room, abs=1e-8), record.name
    # PHREEQC's gas constant is 8.3147, which is 2.9e-5 too high.
    slack = 1e-8 + 3e-5 * abs(hot - room)
    assert at(record.log_k, KELVINS[1]) == approx(hot, abs=slack), record.name


@pytest.mark.parametrize("name", WHOLE)
def test_log_k_of_every_species_and_phase(name):
    parameters = read(name)
    database = parameters.database
    assert database.lost == () and not [one for one in parameters.notices if one.kind == "lost"]
    # LK_PHASE counts -add_logk twice, so iso.dat's phases have the next test.
    phases = [*parameters.minerals, *(database.phases if name != "iso.dat" else ())]
    records = [(f'LK_PHASE("{one.name}")', one) for one in phases]
    records += [(f'LK_SPECIES("{one.name}")', one) for one in database.species]
    theirs = punched(name, list(dict(records)))
    for expression, record in records:
        check_log_k(record, *theirs[expression])


@pytest.mark.parametrize("name", ["iso.dat", "phreeqc.dat", "pitzer.dat", "core10.dat"])
def test_every_reaction_obeys_mass_action_in_phreeqcs_solution(name):
    database = read(name).database
    elements = {one.element for one in database.masters if "(" not in one.element}
    amounts = dict.fromkeys(sorted(elements - {"H", "O", "E", "Alkalinity"}), 1e-6)
    amounts |= {"[14C]": 1e6} if name == "iso.dat" else {}  # in percent of modern carbon
    totals = [f"{element} {amount}" for element, amount in amounts.items()]
    expressions = [f'LA("{one.name}")' for one in database.species]
    theirs = punched(name, expressions + [f'SI("{one.name}")' for one in database.phases], totals)

    def less(moles, expression):
        return [
            sum(n * theirs[f'LA("{one}")'][i] for one, n in moles.items()) - theirs[expression][i]
            for i in range(2)
        ]

    for phase in database.phases:
        check_log_k(phase, *less(phase.products, f'SI("{phase.name}")'))
    for species in database.species:
        check_log_k(species, *(-x for x in less(species.reactants, f'LA("{species.name}")')))


@pytest.mark.parametrize("name", WHOLE)
def test_halite(name):
    room, hot = punched(name, ['LK_PHASE("Halite")'])['LK_PHASE("Halite")']
    if room < -999:
        assert "halite" not in [one.name.lower() for one in read(name).database.phases]
    else:
        halite = named(read(name).minerals, "Halite")
        assert halite.products == {"Na+": 1, "Cl-": 1}
        check_log_k(halite, room, hot)


def test_what_is_kept_of_phreeqc_dat():
    """The values are as the file prints them."""
    database = read("phreeqc.dat").database
    masters = {one.element: one for one in database.masters}
    assert dict(masters["C"]) == {
        "element": "C",
        "species": "CO3-2",
        "alkalinity": 2,
        "formula": "HCO3",
        "formula_weight": None,
        "element_weight": 12.0111,
    }
    assert (masters["Fe(3)"].species, masters["Fe(3)"].alkalinity) == ("Fe+3", -2)
    calcium = named(database.species, "Ca+2")
    assert (calcium.charge, calcium.gamma, calcium.dw[0]) == (2, (5, 0.165), 0.792e-9)
    assert calcium.vm == (-0.3456, -7.252, 6.149, -2.479, 1.239, 5, 1.6, -57.1, -6.12e-3, 1)
    boric = named(database.species, "H3BO3")
    assert boric.solute == "B(OH)3" and boric.vm[5:] == (0, 0, 0, 0, 1)
    gas, gypsum = named(database.phases, "CO2(g)"), named(database.phases, "Gypsum")
    constants = (gas.critical_temperature, gas.critical_pressure, gas.acentric_factor)
    assert gas.gas and constants == (304.2, 72.86, 0.225)
    assert not gypsum.gas and (gypsum.formula, gypsum.molar_volume) == ("CaSO4:2H2O", 73.9)
    assert database.b_dot is None


def test_what_is_kept_of_llnl_dat_and_others():
    database = read("llnl.dat").database
    table = database.b_dot
    assert (table.temperatures[1], table.a[1], table.b[1]) == (298.15, 0.5114, 0.3288)
    assert table.b_dot == (0.0374, 0.041, 0.0438, 0.046, 0.047, 0.047, 0.034, 0)
    assert table.co2 == (-1.0312, 0.0012806, 255.9, 0.4445, -0.001606)
    assert named(database.species, "Ca+2").llnl_gamma == 6
    assert named(database.species, "CO2").co2_llnl_gamma
    assert named(read("wateq4f.dat").database.species, "S2-2").mole_balance == "S(-2)2"
    assert named(read("iso.dat").database.species, "HDO").activity_water
    assert named(read("minteq.dat").minerals, "Zn(OH)2(G)")  # γ-Zn(OH)2, and no gas


@pytest.mark.parametrize("name", ["core10.dat", "pitzer.dat"])
def test_a_database_survives_json_and_pickle(name):
    assert molal.ParameterSet.model_validate_json(read(name).model_dump_json()) == read(name)
    assert pickle.loads(pickle.dumps(engine_of(name))).model == engine_of(name).model


def test_the_built_in_sets_do_not_speak_of_macinnes():
    assert evaluate({"NaCl": 1}).warnings == []
    assert evaluate({"NaCl": 1}, parameters=["phreeqc"]).warnings == []
