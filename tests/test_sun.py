"""Sun, Li and Chen 1992."""

from math import log

import pytest
from pytest import approx

import molal
from helpers import evaluate, ln_gamma, paper_table, reference_table, salt, warned
from molal.plugin import Water, read_pairs
from molal_sun import theory

SIZES = read_pairs("molal_sun", "sizes.csv", "sun")
RADII = {"theory": "sun", "size": "radii"}


def size(name):
    return theory.Size(**SIZES[name].values).a * 1e10


@pytest.mark.parametrize(
    ("name", "beta0", "beta1"),
    [
        ("HCl", 0.1686, 0.3336),
        ("HBr", 0.1934, 0.3564),
        ("LiCl", 0.1483, 0.3132),
        ("NaClO4", 0.0680, 0.2064),
        ("CsI", 0.0165, 0.0708),
        ("NaCH3COO", 0.1449, 0.3096),  # misprint: the paper labels this row KAc
    ],
)
def test_table_2(name, beta0, beta1):
    assert theory.betas(size(name)) == approx((beta0, beta1), abs=6e-5)
    c_phi = float(SIZES[name].values["c_phi"])
    pitzer = {name: {"theory": "pitzer", "beta0": beta0, "beta1": beta1, "c_phi": c_phi}}
    assert ln_gamma(name, 2, activity="sun") == approx(ln_gamma(name, 2, pairs=pitzer), abs=3e-4)


def test_the_constants_of_eqs_17_and_18_follow_from_water():
    a_phi, ell = Water(298.15).a_phi, Water(298.15).bjerrum_length * 1e10
    expected = 6 * a_phi**2 * 4**3 / ell**3, 3 * a_phi**2 * 0.62 * (3 * 4 - 2 * 1.92) / ell
    assert theory.betas(4.0) == approx(expected, rel=0.006)


def test_the_overlap_model_of_table_3_gives_back_table_1():
    overlap = theory.Sun(size="overlap")
    misses = [abs(theory.Size(**overlap.table(salt(n)).values).a * 1e10 - size(n)) for n in SIZES]
    assert len(misses) == 26
    assert sorted(misses)[13] < 0.04 and max(misses) < 0.25


def table_4():
    for row in paper_table("sun_table_4.csv"):
        name = row.pop("salt")
        yield from ((name, float(m), miss) for m, miss in row.items() if miss is not None)


def check_table_4(observed):
    checked = 0
    for name, m, printed in table_4():
        if (value := observed(name, m)) is not None:
            # These two rows do not follow from eq. 22 and the measurements that the paper cites.
            tolerance = {"CsBr": 0.06, "LiI": 0.03}.get(name, 0.016)
            assert ln_gamma(name, m, activity=RADII) - value == approx(printed, abs=tolerance), name
            checked += 1
    assert checked > 65


def test_table_4_with_pitzers_fits_for_the_measurements():
    check_table_4(lambda name, m: ln_gamma(name, m, parameters=["pitzer-1974"]))


def test_table_4_with_the_measurements():
    rows = reference_table("measured/activity_osmotic_25C_extended.csv")
    rows.sort(
        key=lambda row: "Robinson" in row["source"]
    )  # the paper's source comes last, and wins
    observed = {(row["salt"], row["molality_mol_per_kg"]): log(row["gamma"]) for row in rows}
    check_table_4(lambda name, m: observed.get((name, m)))


def test_an_estimate_is_made_only_when_asked_for_and_is_marked():
    with pytest.raises(molal.MolalError, match="missing_pairs: estimate"):
        _ = evaluate({"RbClO4": 0.05}).osmotic_coefficient
    result = evaluate({"RbClO4": 0.05, "NaCl": 1}, missing_pairs="estimate")
    assert warned(result, "estimated from ionic radii", "RbClO4")
    assert not warned(result, "estimated", "NaCl,")
    assert ln_gamma("RbClO4", 0.05, missing_pairs="estimate") == approx(
        ln_gamma("RbClO4", 0.05, activity=RADII)
    )
    assert ln_gamma("NaCl", 1, missing_pairs="estimate") == ln_gamma("NaCl", 1)
    with pytest.raises(molal.MolalError, match="no parameters for BaF2"):
        ln_gamma("BaF2", 0.05, missing_pairs="estimate")
