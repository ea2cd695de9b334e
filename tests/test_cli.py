import csv
import json
import subprocess
import sys

import pytest
from pytest import approx

from helpers import evaluate
from reference import ROOT

EXAMPLE = ROOT / "examples" / "hcl-bacl2.yaml"
CASE = """\
version: 1
solutions:
  - name: µ
    solutes:
      NaCl: 1 mol/kg
    temperature: 25 °C
"""


@pytest.fixture
def run(cli, tmp_path):
    def run_text(text, *options, encoding="utf-8"):
        path = tmp_path / "case.yaml"
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return cli("run", path, *options)

    return run_text


def results(outcome):
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["results"]


def test_the_example_in_a_process_of_its_own():
    done = subprocess.run(
        [sys.executable, "-m", "molal", "run", EXAMPLE, "--sources"],
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    for word in (
        "γ± BaCl2",
        "osmotic",
        "water activity",
        "mS/cm",
        "J/kg",
        "Sources",
        "Tucker 1967",
    ):
        assert word in done.stdout


def test_a_message_is_wrapped_for_a_terminal_alone(cli, terminal):
    assert max(map(len, terminal("run", EXAMPLE).out.splitlines())) <= 80
    logged, shown = (run("calc", "ZnSO4=1m", "--activity", "sun").err for run in (cli, terminal))
    assert logged.count("\n") == 1 and len(logged) > 160 and shown.split() == logged.split()
    assert max(map(len, shown.splitlines())) <= 80


@pytest.mark.parametrize(
    ("old", "new", "model"),
    [
        ("# pairs: ", "pairs: ", {"pairs": {"HCl": "pitzer"}}),
        ("[e-theta, theta-psi] ", "[theta-psi] ", {"mixing": ["theta-psi"]}),
    ],
)
def test_one_line_changes_the_examples_model(run, old, new, model):
    text = EXAMPLE.read_text("utf-8")
    before, after = (
        results(run(one, "--format", "json"))[1] for one in (text, text.replace(old, new))
    )
    expected = evaluate({"HCl": 0.1, "BaCl2": 0.1}, activity="tucker-anchored", **model)
    assert after["osmotic_coefficient"] == approx(expected.osmotic_coefficient, abs=1e-8)
    assert after["osmotic_coefficient"] != approx(before["osmotic_coefficient"], abs=1e-5)


def test_calc(cli):
    outcome = cli(
        "calc", "NaCl=1mol/kg", "CaCl2=0.5mol/kg", "--temperature", "60degC", "--format", "csv"
    )
    (row,) = csv.DictReader(outcome.out.splitlines())
    assert (
        float(row["water_activity"]) == evaluate({"NaCl": 1, "CaCl2": 0.5}, 333.15).water_activity
    )
    assert float(row["ionic_strength [mol/kg]"]) == 2.5
    cli("calc", "NaCl").refused("SOLUTE=AMOUNT")
    cli("calc", "NaCl=1m", "NaCl=2m").refused("twice")


def test_list(cli):
    lines = [line.split() for line in cli("list").out.splitlines()]
    assert ["tucker", "own", "derived", "own", "own"] in lines
    assert any(line[:2] == ["-", "pitzer-1974:"] for line in lines)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(run, encoding):
    assert run(CASE.replace("\n", "\r\n"), encoding=encoding) == run(CASE)


def test_yaml_is_1_2(run):
    text = "version: 1\nsolutions:\n- &a {name: NO, solutes: {NaCl: 1e-3}, units: m}"
    text += "\n- {<<: *a, name: 007}"
    rows = results(run(text, "--format", "json"))
    assert [(row["name"], row["ionic_strength"]) for row in rows] == [("NO", 0.001), ("007", 0.001)]


LAUGHS = "version: 1\na0: &a0 [aaaaaaaa]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)
MANY = "".join(f"      X{i}: 1 m\n" for i in range(201))
BAD = [
    ("NaCl:", "Fe:", "line 5", "Fe+2 or Fe+3"),
    ("NaCl:", "S:", "line 5", "ambiguous"),
    ("NaCl:", "NaCI:", "line 5", "did you mean NaCl?"),
    ("NaCl:", "NaSO4:", "did you mean Na2SO4?"),
    ("NaCl:", "Na" * 101 + ":", "200 characters"),
    ("NaCl: 1 mol/kg", "NaCl: 1 m\n      nacl: 1 m", "line 6", "twice"),
    ("NaCl: 1 mol/kg", "NaCl: 1 m\n      NaCl: 2 m", "line 6", "first on line 5"),
    ("      NaCl: 1 mol/kg\n", MANY, "200 species"),
    ("1 mol/kg", "1,500 mg/L", "line 5", "1500 or 1.500"),
    ("1 mol/kg", "1", "line 5", "'1 mol/kg'", "units:"),
    ("1 mol/kg", "-1 mol/kg", "negative"),
    ("1 mol/kg", "nan mol/kg", "finite"),
    ("1 mol/kg", ".inf", "finite"),
    ("1 mol/kg", "1e999 mol/kg", "finite"),
    ("1 mol/kg", "120 %", "more solute than solution"),
    ("1 mol/kg", "60 %\n      KCl: 60 %", "more solute than solution"),
    ("1 mol/kg", "90 mol/L", "more solute than solution"),
    ("1 mol/kg", "9**9**9 mol/kg", "not one number"),
    ("1 mol/kg", "10⁻³ mol/kg", "1.5e-3"),
    ("1 mol/kg", "1 mol/gk", "unknown unit", "did you mean mol/kg?"),
    ("1 mol/kg", "1" * 201 + " m", "200 characters"),
    ("\n      NaCl: 1 mol/kg", " {NaCl: 1,5 mol/kg}", "line 4", "comma"),
    ("25 °C", "25", "line 6", "no unit", "degC"),
    ("25 °C", "-300 °C", "absolute zero"),
    ("25 °C", "250 °C", "line 6", "200 °C"),
    ("temperature", "temprature", "line 6", "did you mean temperature?"),
    ("version: 1", "version: 2\nnew: 1", "line 1", "version 1 files, not 2"),
    ("version: 1", "", "version is missing"),
    ("version: 1", "version: 1\nmodel:\n  activity: tuker", "line 3", "did you mean tucker?"),
    ("version: 1", "version: 1\nmodel:\n  activity: os.system", "unknown activity theory"),
    ("version: 1", "version: 1\nmodel:\n  mixing: [e-theta, e-theta]", "line 3", "twice"),
    (
        "version: 1",
        "version: 1\nmodel:\n  pairs:\n    KCl:\n      theory: pitzer\n      beta_0: 1",
        "line 6",
        "beta0?",
    ),
    (
        "version: 1",
        "version: 1\nmodel:\n  parameters: [none.yaml]",
        "line 3",
        "cannot read",
        "none.yaml",
    ),
    ("version: 1", "version: 1\nmodel:\n  parameters: [pitzer-1947]", "did you mean pitzer-1974?"),
    ("version: 1", "version: 1\nproperties: [water_activty]", "line 2", "water_activity?"),
    ("name: µ", "name: !!python/object/apply:os.getcwd []", "line 3", "tags"),
    ("name: µ", "name: " + "[" * 60 + "]" * 60, "50 levels"),
    ("name: µ", "name: &a [*a]", "*a"),
    ("      NaCl", "\tNaCl", "line 5", "tab"),
    ("name: µ", "name: 'open", "not valid YAML"),
    (CASE, LAUGHS, "aliases expanded", "10 MB"),
    (CASE, "", "empty"),
    (CASE, "- 1", "expected keys"),
    (CASE, CASE + "---\n" + CASE, "second document"),
    (CASE, "PK\x03\x04\0\0", "not text"),
]


@pytest.mark.parametrize("bad", BAD, ids=[" ".join(bad[2:]) for bad in BAD])
def test_bad_input(run, bad):
    old, new, *words = bad
    outcome = run(CASE.replace(old, new))
    outcome.refused("case.yaml", *words)
    assert outcome.out == ""


def test_damaged_text(run):
    run(CASE.encode().replace(b"NaCl", b"Na\xa0Cl")).refused("line 5", "mixes")
    run(CASE.replace("name: ", "name:\xa0")).refused("line 3", "no-break space")


def test_a_file_that_is_too_large_or_absent(run, cli, tmp_path):
    run(CASE + "#" * 10_000_000).refused("10 MB")
    cli("run", tmp_path / "absent.yaml").refused("cannot read")
    cli("run", tmp_path).refused("cannot read")


def test_one_bad_solution_does_not_cost_the_others(run):
    outcome = run(CASE + "  - solutes: {Na+: 1 m}\n", "--format", "json")
    outcome.refused("line 7", "do not balance")
    good, bad = json.loads(outcome.out)["results"]
    assert good["ionic_strength"] == 1
    assert bad["errors"]


def test_own_ions_and_a_parameter_file_beside_the_case(run, tmp_path):
    ions = "ions: [{name: X, charge: 1, molar_mass: 23 g/mol}]\n"
    record = "pairs: [{salt: XCl, theory: pitzer, beta0: 0.0765, beta1: 0.2664, c_phi: 0.00127}]"
    case = ions + "model: {parameters: [fit.yaml]}\n" + CASE.replace("NaCl", "XCl")
    (tmp_path / "fit.yaml").write_text(f"version: 1\na_phi: 0.392\n{ions}{record}")
    expected = evaluate({"NaCl": 1}, parameters=["pitzer-1974"]).osmotic_coefficient
    assert results(run(case, "--format", "json"))[0]["osmotic_coefficient"] == approx(expected)
    run(case, "-o", tmp_path / "fit.yaml").refused("is an input")
    (tmp_path / "fit.yaml").write_text(f"version: 1\n{ions}{record.replace('pitzer', 'pitzr')}")
    run(case).refused("fit.yaml", "did you mean pitzer?")


def test_output_files(run, tmp_path):
    output = tmp_path / "out.csv"
    assert run(CASE.replace("µ", "'=1+1'"), "-o", output).status == 0
    written = output.read_text("utf-8")
    assert written.splitlines()[1].startswith("'=1+1,298.15,1.0,")
    run(CASE.replace("NaCl", "Na+"), "-o", output).refused("balance")
    assert output.read_text("utf-8") == written
    run(CASE, "-o", tmp_path / "case.yaml").refused("is an input")
    run(CASE, "-o", tmp_path / "absent" / "out.csv").refused("cannot write")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.yaml", "out.csv"]


def test_a_name_is_not_markup(run):
    out = run(CASE.replace("µ", '"[red]a\\e[2J"')).out
    assert "[red]a\\x1b[2J" in out
