"""Theories against measurement, and their stated ranges against their errors."""

from statistics import median_low

import pytest

import scores
from helpers import engine, reference_table
from validation import tucker
from validation.theories import LAWS, conductance_points, stated


@pytest.fixture(scope="module")
def activities():
    reference_table("measured/activity_osmotic_25C_extended.csv")
    return scores.evaluated_activities()


def test_tucker_anchored_is_within_two_percent_of_the_nbs_values(activities):
    limits = {"HCl": 1, "LiCl": 1, "NaCl": 1, "KCl": 1, "CaCl2": 0.5, "BaCl2": 0.5}
    rows = reference_table("measured/activity_osmotic_25C.csv") + activities
    rows = [row for row in rows if row["molality_mol_per_kg"] <= limits.get(row["salt"], 0)]
    points = scores.score(engine(activity="tucker-anchored"), rows, scores.ln_gamma)
    assert len(points) == len(rows) and set(scores.by_salt(points)) == set(limits)
    assert max(abs(point.error) for point in points) < 0.02


def check_range(kind, name, points):
    for charges, own in scores.by_type(points).items():
        if charges in ("1-1", "2-1", *["2-2", "3-1"] * (kind == "conductance")):
            assert stated(kind, name, own) <= median_low(scores.reaches(own, 0.05)) * 1.001, charges


@pytest.mark.parametrize(
    "name",
    ["tucker-anchored", "sun", "nanda", "sit", "davies", "extended-debye-huckel", "debye-huckel"],
)
def test_a_stated_range_is_no_wider_than_the_measurements_allow(name, activities):
    check_range(
        "activity",
        name,
        scores.score(engine(activity=name, speciation=False), activities, scores.ln_gamma),
    )


@pytest.mark.parametrize("name", ["onsager", "davies", "debye-huckel", *LAWS])
def test_so_is_that_of_a_limiting_conductance(name):
    reference_table("measured/conductivity_25C.csv")
    check_range("conductance", name, conductance_points(name))


@pytest.mark.parametrize("option", ["all", "fitted"])
def test_tucker_has_100_salts_within_0_02_in_phi(option, activities):
    sizes = tucker.sizes(option)
    assert sum(one.is_good for one in sizes.values()) >= 100
    assert all(one.is_good for one in sizes.values() if "molal's fit" in one.found.source.citation)
