"""Sweeps, several models, plots, and the commands that start and check a case."""

import csv
import io
import json

import jsonschema
import pytest
from pytest import approx
from ruamel.yaml import YAML

from helpers import engine, evaluate

PHI = "osmotic_coefficient"
BRINE = "solutions: [{solutes: {NaCl: 1 mol/kg}}]\n"


@pytest.fixture
def case(tmp_path):
    def write(text):
        (tmp_path / "case.yaml").write_text("version: 1\n" + text, "utf-8")
        return tmp_path / "case.yaml"

    return write


@pytest.fixture
def rows(cli, case):
    return lambda text: list(
        csv.DictReader(io.StringIO(cli("run", case(text), "--format", "csv").out))
    )


def column(rows, key):
    return [float(row[key]) for row in rows]


def test_lists_and_ranges_multiply_with_the_last_axis_fastest(rows):
    found = rows(
        BRINE
        + "sweep:\n temperature: [77 degF, 122 degF]\n KCl: {from: 1 mM, to: 100 mM, points: 3, spacing: log}"
    )
    states = [(t, c) for t in (77, 122) for c in (1, 10, 100)]
    assert list(zip(column(found, "T [degF]"), column(found, "KCl [mM]"), strict=True)) == states
    solutions = (
        {"solutes": {"NaCl": "1 m", "KCl": f"{c} mM"}, "temperature": f"{t} degF"}
        for t, c in states
    )
    assert column(found, PHI) == approx(
        [engine().evaluate(one).osmotic_coefficient for one in solutions], abs=1e-11
    )


@pytest.mark.parametrize("extra", ["", ", excess_heat_capacity"])
def test_a_factor_multiplies_the_molalities(rows, extra):
    text = "solutions: [{solutes: {NaCl: 1 mol/L}}]\nsweep: {factor: {from: 0, to: 4, points: 3}}\n"
    m = engine().evaluate({"solutes": {"NaCl": "1 mol/L"}}).molality("Na").m
    assert column(
        rows(text + f"properties: [molality{extra}]"), "molality(Na+) [mol/kg]"
    ) == approx([0, 2 * m, 4 * m])


def test_a_fraction_keeps_the_ionic_strength(rows):
    found = rows(
        "solutions: [{solutes: {HCl: 0.3 m, NaCl: 0.6 m}}]\nsweep: {fraction: {of: BaCl2, values: [0, 0.5, 1]}}"
    )
    assert column(found, "ionic_strength [mol/kg]") == approx([0.9] * 3)
    mixtures = [
        {"HCl": 0.3 * (1 - y), "NaCl": 0.6 * (1 - y), "BaCl2": 0.3 * y} for y in (0, 0.5, 1)
    ]
    expected = [evaluate(one).mean_activity_coefficient("HCl") for one in mixtures]
    assert column(found, "mean_activity_coefficient(HCl)") == approx(expected)


def test_models_side_by_side_and_an_error_in_one_row(rows, terminal, case):
    text = "models: {a: {}, b: {activity: tucker}}\nsolutions: [{solutes: {}}]\nsweep: {CaCl2: [0.1 m, 3 m]}"
    found = rows(text)
    assert [(row["model"], bool(row[PHI])) for row in found] == [
        ("a", True),
        ("a", True),
        ("b", True),
        ("b", False),
    ]
    assert float(found[2][PHI]) == approx(
        evaluate({"CaCl2": 0.1}, activity="tucker").osmotic_coefficient
    )
    outcome = terminal("run", case(text))
    assert outcome.status == 2 and "no free volume" in found[3]["error"]
    assert max(map(len, outcome.out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("sweep: {NaCl: [1, 2]}", ("line 3", "no unit")),
        ("sweep: {NaCl: [1 m, 2 M]}", ("same unit",)),
        ("sweep: {NaCl: [1 m], nacl: [2 m]}", ("twice",)),
        ("sweep: {NaCl: {from: 0 m, to: 1 m, points: 3, spacing: log}}", ("above zero",)),
        ("sweep: {NaCl: {from: 0 m, to: 1 m}}", ("from, to and points",)),
        ("sweep: {NaCl: {form: 0 m}}", ("did you mean from",)),
        ("sweep: {temprature: [5 degC]}", ("did you mean temperature",)),
        ("sweep: {temperature: [25]}", ("no unit",)),
        ("sweep: {factor: [-1]}", ("from 0 up",)),
        ("sweep: {fraction: [0.5]}", ("has of",)),
        ("sweep: {fraction: {of: NaCl, values: [0.5]}}", ("another such solute",)),
        ("table: a.csv", ("not both",)),
        ("model: {activity: sit}\nmodels: {a: {}}", ("not both",)),
        ("models: {a: {activity: pizer}}", ("line 3", "did you mean pitzer")),
        ("minerals: [Halit]", ("did you mean Halite",)),
    ],
)
def test_check_finds_a_fault_without_computing(cli, case, text, words):
    cli("check", case(BRINE + text)).refused(*words)


def test_init_writes_a_case_that_its_schema_describes(cli, tmp_path):
    path = tmp_path / "new.yaml"
    assert cli("init", path).status == cli("run", path).status == 0
    text = path.read_text("utf-8")
    schema = json.loads((tmp_path / text.splitlines()[0].partition("=")[2]).read_text("utf-8"))
    for key in ("pairs", "mixing", "balance", "sweep", "  temperature", "  NaCl"):
        text = text.replace(f"# {key}:", f"{key}:")
    jsonschema.validate(YAML(typ="safe").load(text), schema)
    path.write_text(text, "utf-8")
    assert cli("check", path).status == 0
    cli("init", path).refused("exists already")


SWEEP = "solutions: [{name: '$x^ <b>', solutes: {NaCl: 1 m}}, {solutes: {NaCl: 1 m, KCl: 0.1 m}}]\n"
SWEEP += "model: {activity: davies}\nsweep: {NaCl: {from: 10 mmol/kg, to: 500 mmol/kg, points: 50}}"


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_each_format_of_picture(cli, case, tmp_path, ending, start):
    assert cli("plot", case(SWEEP), "-o", tmp_path / f"a.{ending}").status == 0
    assert (tmp_path / f"a.{ending}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("scale", "halfway"), [("linear", 50), ("log", 10), ("sqrt", 25), ("cbrt", 12.5)]
)
def test_what_a_plot_shows(cli, case, tmp_path, monkeypatch, scale, halfway):
    figures = []
    monkeypatch.setattr(
        "matplotlib.figure.Figure.savefig",
        lambda self, path, **_: (figures.append(self), path.touch()),
    )
    (tmp_path / "data.csv").write_text("m,phi\n0.1,0.933\n")
    assert (
        cli(
            "plot",
            case(SWEEP),
            "-p",
            PHI,
            "--axis",
            scale,
            "--data",
            tmp_path / "data.csv",
            "-o",
            tmp_path / "a.png",
        ).status
        == 0
    )
    top, below = figures[0].axes
    solid, dotted = (line.get_xydata() for line in top.lines[:2])
    phi = evaluate({"NaCl": 0.1}, activity="davies").osmotic_coefficient
    assert solid[9] == approx([100, phi]) and str(solid[10, 1]) == str(dotted[8, 1]) == "nan"
    assert top.lines[-1].get_xydata()[0] == approx([100, 0.933])
    assert below.lines[-1].get_xydata()[0] == approx([100, phi - 0.933])
    low, middle, high = top.xaxis.get_transform().transform([int(scale == "log"), halfway, 100])
    assert middle == approx((low + high) / 2)


def test_plot_says_what_it_needs(cli, case, tmp_path):
    cli("plot", case(BRINE)).refused("sweep")
    cli("plot", case(SWEEP), "-o", tmp_path / "a.bmp").refused(".png")
    cli("plot", case(SWEEP), "-x", "KBr").refused("unknown axis")


def test_compare_ranks_theories_against_data(cli, tmp_path):
    lines = (
        f"{m},{evaluate({'NaCl': m}, activity='sit').mean_activity_coefficient('NaCl')}"
        for m in (0.1, 0.5, 1)
    )
    (tmp_path / "data.csv").write_text("\n".join(["molality,gamma", *lines]))
    outcome = cli(
        "compare",
        "NaCl",
        "--data",
        tmp_path / "data.csv",
        "--to",
        "2 mol/kg",
        "-o",
        tmp_path / "a.svg",
    )
    names = [line.split()[0] for line in outcome.out.split("\n\n")[1].splitlines()[2:]]
    assert names[0] == "sit" and names[-1] == "debye-huckel" and len(names) == 10
    assert (tmp_path / "a.svg").exists() and "nanda" not in cli("compare", "CaCl2").out


def ranking(outcome):
    return [line.split() for line in outcome.out.split("\n\n")[0].splitlines()[2:]]


def test_compare_holds_a_mixture_against_the_default(cli, tmp_path):
    outcome = cli("compare", "NaCl=0.4mol/kg", "CaCl2=0.1mol/kg", "-o", tmp_path / "a.png")
    rows = {name: cells for name, *cells in ranking(outcome)}
    sit = evaluate({"NaCl": 0.4, "CaCl2": 0.1}, activity="sit")
    assert (
        next(iter(rows)) == "pitzer"
        and [*rows][-1] == "debye-huckel"
        and rows["davies"][-1][-1] == "*"
    )
    assert float(rows["sit"][2]) == approx(sit.osmotic_coefficient, abs=1e-4)
    assert "sun: it lacks CaCl2" in outcome.out and (tmp_path / "a.png").exists()
    backed = cli("compare", "NaCl=0.4m", "CaCl2=0.1m", "--fallback", "pitzer").out
    assert "fell back" in backed and "sun: CaCl2" in backed and "lacks" not in backed


def test_compare_ranks_theories_against_a_mixtures_data(cli, tmp_path):
    brines = [{"NaCl": a, "CaCl2": b} for a, b in ((0.1, 0.1), (0.5, 0.05), (0.2, 2))]
    lines = [
        f"{x['NaCl']},{x['CaCl2']},{evaluate(x, activity='sit').osmotic_coefficient}"
        for x in brines
    ]
    (data := tmp_path / "data.csv").write_text("\n".join(["NaCl,CaCl2,phi", *lines]))
    outcome = cli("compare", "--data", data, "--units", "mol/kg", "-o", tmp_path / "a.svg")
    rows = ranking(outcome)
    assert (
        rows[0][:2] == ["sit", "0.0000"]
        and rows[-1][0] == "tucker"
        and rows[-1][3:6] == ["2", "of", "3"]
    )
    assert "tucker: CaCl2 is outside the domain" in outcome.out and (tmp_path / "a.svg").exists()
    cli("compare").refused("give a salt, a mixture")
    cli("compare", "NaCl", "KCl").refused("SOLUTE=AMOUNT")
    cli("compare", "NaCl=1m", "--fallback", "pitser").refused("did you mean pitzer")
