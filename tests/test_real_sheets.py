"""The habits of real lab sheets. Each must give the water that a plain sheet gives."""

import csv
import io
import json
import shlex
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import molal
from helpers import engine
from molal.formats.sheets.samples import Samples
from molal_schemas.table import Table
from reference import ROOT

SHEETS = ROOT / "tests" / "data" / "sheets"
EXPECTED = json.loads((SHEETS / "expected.json").read_text("utf-8"))
MOLALITY = ["--format", "json", "-p", "ionic_strength", "-p", "molality"]
AS_READ = [*MOLALITY, "--model", ROOT / "tests" / "data" / "free-ions.yaml"]


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sheet_with_a_known_answer(cli, name):
    entry = EXPECTED[name]
    outcome = cli("run", SHEETS / name, *entry.get("options", []), *MOLALITY)
    if "refusal" in entry:
        outcome.refused(*entry["refusal"])
        assert not outcome.out
        return
    assert outcome.status == 0, outcome.err
    for found, right in zip(json.loads(outcome.out)["results"], entry["samples"], strict=True):
        assert found["temperature"] - 273.15 == approx(right["celsius"])
        assert found["ionic_strength"] == approx(right["ionic_strength"], rel=0.005)
        if "solutes" in right:
            assert sum(found["molality"].values()) == approx(right["solutes"], rel=0.005)
    assert not any(word in outcome.out + outcome.err for word in entry.get("never", []))


# mmol/L: Na 3, K 0.1, Ca 2, Mg 0.5, Cl 2, SO4 1, HCO3 4 and NO3 0.1, at 12 °C.
MMOL = {"Na+": 3, "K+": 0.1, "Ca+2": 2, "Mg+2": 0.5, "Cl-": 2, "SO4-2": 1, "HCO3-": 4, "NO3-": 0.1}
WATER = {
    "Site": "W1",
    "T (°C)": 12,
    "Na (mg/L)": 68.97,
    "K (mg/L)": 3.91,
    "Ca (mg/L)": 80.16,
    "Mg (mg/L)": 12.15,
    "Cl (mg/L)": 70.9,
    "SO4 (mg/L)": 96.06,
    "HCO3 (mg/L)": 244.1,
    "NO3 (mg/L)": 6.2,
}


def sheet(change="", bare=False, fold=str):
    """`change` lists header=cell to add, and -Na to drop, with ; between."""
    columns = dict(WATER)
    for item in filter(None, change.split(";")):
        if item[0] == "-":
            columns = {key: x for key, x in columns.items() if key.split(" (")[0] != item[1:]}
        else:
            head, _, cell = item.rpartition("=")
            columns[head] = cell
    heads = [fold(key.removesuffix(" (mg/L)") if bare else key) for key in columns]
    return as_csv([heads, list(columns.values())])


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


@pytest.fixture
def run(cli, tmp_path):
    def run_text(text, *options):
        path = tmp_path / ("sheet.csv" if isinstance(text, str) else "sheet.xlsx")
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return cli("run", path, *options)

    return run_text


def assert_water(outcome, more=(), count=1):
    assert outcome.status == 0, outcome.err
    results = json.loads(outcome.out)["results"]
    assert len(results) == count
    for result in results:
        found = {name: 1e3 * m for name, m in result["molality"].items() if m}
        right = {name: m for name, m in (MMOL | dict(more)).items() if m}
        assert found == approx(right, rel=3e-3), outcome.err
        assert result["temperature"] == approx(285.15, abs=0.01)


SAME = {
    "T": "Temp=12|TEMP_C=12|Temp.(oC)=12|temp(C)=12|Wassertemperatur [°C]=12|T°C=12|TempC=12|"
    "Température de l'eau (°C)=12|Water Temperature (deg F)=53.6|wtemp=285.15|T/K=285.15|"
    "Temp_lab (°C)=21;Temp_field (°C)=12|Air temp (°C)=3;Temp (°C)=12|Temp_insitu_degC=12",
    "Na": "Na_mgL=68.97|Na..mg.L.=68.97|Sodium (Na) (mg/L)=68.97|Na+ mg.l-1=68.97|mg/L Na=68.97|"
    "Natrium, gelöst [mg/l]=68.97|Na (mval/l)=3|Na (méq/L)=3|Na_diss_mg_L=68.97|Na ppm=68.97|"
    "Sodium, water, filtered, milligrams per liter=68.97|Na+K (mg/L)=71.27|Na (ICP) (mg/L)=68.97|"
    "Na total (mg/L)=90;Na dissolved (mg/L)=68.97|Na (%)=37;Na (mg/L)=68.97|NA (mg/L)=68.97",
    "K": "Potassium (K) mg/L=3.91|K (m/d)=12;K (mg/L)=3.91|Kalium in mg/l=3.91",
    "Ca": "Ca (mg/L as CaCO3)=200.2|Calcium hardness (mg/L as CaCO3)=200.2|Ca as CaCO3 (mg/L)=200.2|"
    "Ca (meq/L)=4;Ca (mg/L)=80.16|Dureté calcique (°f)=20.02|Ca²⁺ (mg·L⁻¹)=80.16|Ca=80.16;Ca unit=mg/L",
    "SO4": "SO4-S (mg/L)=32.06|SO4 (mg S/L)=32.06|Sulfate as S (mg/L)=32.06|SO4= (mg/L)=96.06|"
    "Sulfat (SO42-) mg/l=96.06|S(6)(mmol/kgw)=1.001|S (mg/L)=33;SO4 (mg/L)=96.06|SO4=_mg_L=96.06",
    "HCO3": "Alkalinity (mg/L CaCO3)=200.2|TAC (°F)=20.02|Säurekapazität bis pH 4,3 (mmol/l)=4|"
    "Karbonathärte (°dH)=11.22|Alcalinidad total (mg CaCO3/L)=200.2|DIC (mg/L)=48.04|"
    "HCO3 (mg/L)=244.1;Alkalinity (mg/L)=200|HCO3 (mg/L)=;Alk (meq/L)=4|ANC (µeq/L)=4000|"
    "Bicarbonate alkalinity as CaCO3 (mg/L)=200.2|Alkalinity (mmol/L as CaCO3)=2|"
    "Hydrogénocarbonates (mg/L)=244.1;TAC (°f)=20;TA (°f)=0|Alkalinity (mg/L as CO3)=120",
    "NO3": "NO3-N (mg/L)=1.401|N-NO3 (mg/L)=1.401|NO3_N_mg_L=1.401|Nitrate (as N) (mg/L)=1.401|"
    "Nitrate (N) mg/L=1.401|Nitrogen, nitrate (mg/L)=1.401|NO3 (µg N/L)=1401|NO3_mgN_L=1.401|"
    "Nitrat-Stickstoff (mg/l)=1.401|Nitrates (en NO3) (mg/L)=6.2|NO3+NO2 as N (mg/L)=1.401|"
    "Nitrate (mg/L as N)=1.401;Nitrate (mg/l asNO3)=6.2|NO3--N (mg/L)=1.401|Nitrate (as N, mg/L)=1.401",
}


@pytest.mark.parametrize(
    "change", [f"-{old};{new}" for old, forms in SAME.items() for new in forms.split("|")]
)
def test_another_way_to_head_a_column(run, change):
    assert_water(run(sheet(change), *AS_READ))


OTHERS = (
    "TH (mg/L)=250|TH (°f)=25|Hardness as CaCO3 (mg/L)=250|CaCO3 (mg/L)=250|CE (µS/cm)=800|"
    "KMnO4 (mg/L)=9|K2Cr2O7 (mg/L)=20|COD (mg O2/L)=9|H (m)=3|Y (m)=4512345|U (m/s)=0.2|No=7|"
    "SN=12|CO=Kent|IN=2|Na/K=17|Na_Cl=1.5|%Na=37|si_Calcite=0.2|d34S-SO4 (‰)=5|Sr (Bq/L)=1|"
    "T (TU)=4|Hf (µg/L)=1|As (µg/L)=3|Ca_flag=J|Mg/Ca=0.25|Ra (pCi/L)=2|HI=1.2|Cl2 (mg/L)=0.2|"
    "Depth (m)=12|X=1;Y=4512345|Total N (mg/L)=2|La=51|LA=3|pH (25 °C)=7.2|SC=800|PR=3|ER=7"
)


@pytest.mark.parametrize("change", OTHERS.split("|"))
@pytest.mark.parametrize("bare", [False, True], ids=["units in headers", "units by option"])
def test_a_column_that_is_no_solute(run, change, bare):
    outcome = run(sheet(change, bare), *["--units", "mg/L"] * bare, *AS_READ)
    assert_water(outcome)
    assert "did you mean" not in outcome.err


@pytest.mark.parametrize("fold", [str.upper, str.lower])
def test_where_letter_case_is_no_evidence_the_values_decide(run, fold):
    text = sheet("SM=6;CO=14;CE=800;TH=250;SR=0.876;HF=0.001;NO=3", bare=True, fold=fold)
    assert_water(run(text, "--units", "mg/L", *AS_READ), {"Sr+2": 0.01})


@pytest.mark.parametrize(
    ("change", "more"),
    [
        ("Fe (mg/L)=0.5585", {"Fe+2": 0.01}),
        ("Eisen, gesamt (mg/l)=0.5585;Fe(III) (mg/L)=0.2234", {"Fe+2": 0.006, "Fe+3": 0.004}),
        ("Th (µg/L)=2.32", {"Th+4": 1e-5}),
        ("Co (µg/L)=58.9", {"Co+2": 1e-3}),
        ("Si (mg/L)=14.04", {"H4SiO4": 0.5}),
        ("Silica (mg/L as SiO2)=30.04;Si (mg/L)=15", {"H4SiO4": 0.5}),
        ("Silicon as SiO2 (mg/L)=30.04", {"H4SiO4": 0.5}),
        ("B (mg/L)=1.081", {"B(OH)3": 0.1}),
        ("NH3-N (mg/L)=0.1401", {"NH4+": 0.01}),
        ("PO4-P (µg/L)=30.97", {"PO4-3": 0.001}),
        ("-HCO3;Alk (meq/L)=4;CO3 (mg/L)=30", {"HCO3-": 3, "CO3-2": 0.5}),
        ("NaOH (mmol/L)=1", {"Na+": 4, "OH-": 1}),
        ("KMnO4 (mmol/kg)=1", {"K+": 1.1, "MnO4-": 1}),
        ("-Na;La (mg/L)=138.9", {"Na+": 0, "La+3": 1}),
    ],
)
def test_a_further_solute(run, change, more):
    assert_water(run(sheet(change), *AS_READ), more)


@pytest.mark.parametrize(
    ("change", "words", "more"),
    [
        ("-Na;Fe (mg/L)=83.77", "Fe+2 or Fe+3", {"Na+": 0, "Fe+2": 1.5}),
        ("-SO4;S (mg/L)=32.06", "SO4-2 or HS-", {}),
        ("-SO4;S04 (mg/L)=96.06", "did you mean SO4-2", {}),
        ("-Cl;CI (mg/L)=70.9", "did you mean Cl-", {}),
        ("-Ca;Ca by EDTA (mg/L)=80.16", "did you mean Ca+2", {}),
        ("-HCO3;Alkalinity (mg/L)=200.2", "as CaCO3 or as HCO3", {}),
        ("-HCO3;Alkalinity (mg/L)=244.1", "as CaCO3 or as HCO3", {}),
        ("Calcium (mmol/L)=3", "also in the column Ca (mg/L)", {}),
        ("-T;Wellhead temp (°C)=12", "the water's temperature", {}),
        ("-T;T=12", "has no unit", {}),
        ("-NO3;NO3=6.2", "has no unit", {}),
    ],
)
def test_the_option_that_a_refusal_offers_settles_it(run, change, words, more):
    refusal = run(sheet(change))
    refusal.refused("sheet.csv, row 1", words)
    offered = refusal.err.splitlines()[1]
    option = shlex.split(offered[offered.index("--column") :])[:2]
    assert_water(run(sheet(change), *option, *AS_READ), more)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("Th (mg/L)=250", "too large for a trace of Th+4"),
        ("NaCl (mg/L)=117", "seems to repeat Cl"),
        ("-NO3;NO3-N (mg NO3/L)=6.2", "both as N and as NO3"),
        ("-T;Temp=54", "has no unit"),
        ("Temperature (°C)=20", "the two differ"),
        ("SiO2 (meq/L)=1", "no equivalents"),
    ],
)
def test_a_doubt(run, change, words):
    run(sheet(change)).refused(words, "--column")


def test_units_from_a_title_or_none_at_all(run):
    assert_water(run("Results in mg/L\n" + sheet(bare=True), *AS_READ))
    run(sheet(bare=True)).refused("nor has K, Ca", "--units mg/L, in which the charges balance")
    assert "Fe+3" not in run(sheet("Fe (µg/L)=5", bare=True)).err
    run("mg/L or meq/L\n" + sheet(bare=True)).refused("has no unit")


def test_a_row_in_which_an_assumed_ion_is_no_trace_is_refused_alone(run):
    head, row = sheet("Fe (mg/L)=0.1").splitlines()
    outcome = run("\n".join([head, row, row, row.replace(",0.1", ",20")]), "--format", "json")
    outcome.refused("row 4", "Fe+2 or Fe+3")
    assert [bool(one["errors"]) for one in json.loads(outcome.out)["results"]] == [0, 0, 1]


def test_phreeqcs_names_are_weighed_as_phreeqc_weighs_them(run):
    """As the master species of phreeqc.dat: S(6) as SO4, N(5) as N, Si as SiO2."""
    change = "-SO4;-NO3;-HCO3;-T;S(6)=96.06;N(5)=1.401;Alkalinity=200.2;Si=30.04;temp=12;pe=4"
    assert_water(run(sheet(change, True), "--units", "mg/L", *AS_READ), {"H4SiO4": 0.5})
    head, row = sheet(change.replace("200.2", "244.1"), True).splitlines()
    below = ",".join("as HCO3" * (name == "Alkalinity") for name in head.split(","))
    text = "\n".join(["SOLUTION_SPREAD", "-units mg/L", head, below, row]).replace(",", "\t")
    assert_water(run(text, *AS_READ), {"H4SiO4": 0.5})


def test_any_column_can_be_mapped(run, cli, tmp_path):
    meanings = ["temperature degC", *(f"{name} mg/L" for name in MMOL)]
    text = as_csv([["id", *(f"p{i}" for i in range(9))], list(WATER.values())])
    options = [word for i, one in enumerate(meanings) for word in ("--column", f"p{i}={one}")]
    assert_water(run(text, *options, *AS_READ))
    run(text, *options, "--column", "p11=ignore").refused("no column is named 'p11'")
    run(text, "--column", "p1=Fe").refused("Fe+2 or Fe+3")
    run(text, "--column", "p1=Nq mg/L").refused("unknown species")
    run(text, "--column", "p1").refused("NAME=MEANING")
    assert_water(run(sheet("-SO4;SO4==32.06"), "--column", "SO4==SO4= mg S/L", *AS_READ))


def test_a_vocabulary_of_ones_own(run, cli, tmp_path):
    words = tmp_path / "words.csv"
    words.write_text("means;names\nNa+;sód\nNO3- as N;azotany\nword: first;rozp\n", "utf-8")
    text = sheet("-Na;-NO3;Sód rozp. (mg/L)=68.97;Azotany (mg/L)=1.401")
    assert_water(run(text, "--vocabulary", words, *AS_READ))
    (tmp_path / "case.yaml").write_text(
        "version: 1\nmodel: {speciation: false}\ntable: {file: sheet.csv, vocabulary: words.csv}"
    )
    at = AS_READ.index("--model")
    assert_water(cli("run", tmp_path / "case.yaml", *AS_READ[:at], *AS_READ[at + 2 :]))
    assert "is an input" in run(text, "--vocabulary", words, "-o", words).err
    words.write_text("means,names\nNq+,sod")
    run(text, "--vocabulary", words).refused("words.csv, row 2", "unknown species")


DOWN = [(key.split(" (")[0], key.split("(")[1][:-1], x) for key, x in [*WATER.items()][1:]]


def long_form(head, sample=lambda name: [name]):
    return [head, *([*sample(one), name, x, unit] for name, unit, x in DOWN for one in "AB")]


@pytest.mark.parametrize(
    "rows",
    [
        long_form(["Sample ID", "Analyte", "Result", "Units"]),
        long_form(["Probe", "Parameter", "Messwert", "Einheit"]),
        long_form(["code_bss", "nom_param", "resultat", "symbole_unite"]),
        long_form(["Date", "Borehole ref", "Test", "Value", "U"], lambda one: ["2024-01-05", one]),
        [["Report 12"], *long_form(["Sample", "Parameter", "Value", "Unit"])],
        [["Parameter", "Unit", "LOD", "A", "B"], *([name, u, 0.1, x, x] for name, u, x in DOWN)],
        [["", "A", "B"], *([f"{name} ({unit})", x, x] for name, unit, x in DOWN)],
    ],
    ids=lambda rows: " ".join(rows[0]),
)
def test_parameters_listed_downwards(run, rows):
    outcome = run(as_csv(rows), *AS_READ)
    assert_water(outcome, count=2)
    assert "B" in json.loads(outcome.out)["results"][1]["input"].values()


def test_the_long_form_with_its_headers_in_words(run):
    head = ["Activity Identifier", "Characteristic Name", "Result Measure Value", "Unit"]
    assert_water(run(as_csv(long_form(head)), *AS_READ), count=2)


def test_the_long_form_loses_nothing(run):
    rows = [[*row, ""] for row in long_form(["Sample", "Parameter", "Value", "Unit"])]
    rows[0][-1] = "Flag"
    rows += [["A", "Fluoride", 0.5, "mg/L", "<"], ["A", "Atrazine", 0.02, "µg/L", ""], rows[3]]
    outcome = run(as_csv(rows), *AS_READ)
    assert_water(outcome, count=2)
    assert json.loads(outcome.out)["results"][0]["input"]["Atrazine (µg/L)"] == "0.02"
    outcome = run(as_csv([*rows, ["B", "Na", 75, "mg/L", ""]]), *AS_READ)
    outcome.refused("row 3: Na (mg/L): row 23 gives it again")
    assert "molality" in json.loads(outcome.out)["results"][0]
    run(as_csv([*rows, ["B", "Sr", "0", "5", "mg/L", "x"]])).refused("row 23", "more cells")
    with pytest.warns(molal.MolalWarning, match="left out of the solution: Atrazine"):
        frame = engine(speciation=False).evaluate_table(pd.DataFrame(rows[1:], columns=rows[0]))
    assert (
        list(frame["Sample"]) == ["A", "B"] and frame.attrs["columns"]["Na (mg/L)"] == "Na+, mg/L"
    )
    assert list(frame["ionic_strength [mol/kg]"]) == approx([0.0116] * 2, rel=3e-3)


def workbook(head, cell, form="General", saved=None):
    """`saved` rewrites the XML of the formula's value, as other programs would write it."""
    book, data, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append([head])
    book.active.cell(2, 1, cell).number_format = form
    book.save(data)
    with zipfile.ZipFile(data) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            text = source.read(name)
            for empty in (b"<v></v>", b"<v/>", b"<v />") if saved else ():
                text = text.replace(empty, saved)
            target.writestr(name, text)
    return edited.getvalue()


def test_formulas_and_percentages(run):
    def strength(data, *options):
        return json.loads(run(data, *AS_READ, *options).out)["results"][0]["ionic_strength"]

    assert strength(workbook("NaCl (m)", "=1+1", saved=b"<v>2</v>")) == 2
    run(workbook("NaCl (m)", "=1+1", saved=b"<v>0</v>")).refused("no saved value")
    assert strength(workbook("NaCl (% w/v)", 0.05, "0%")) == strength(workbook("NaCl (g/L)", 50))
    doubtful = workbook("NaCl (g/L)", 0.05, "0%")
    assert strength(doubtful, "--column", "NaCl=%") == strength(workbook("NaCl (g/kg)", 50))
    assert strength(doubtful, "--column", "NaCl=g/L") == strength(workbook("NaCl (g/L)", 0.05))


def test_a_row_keeps_what_speciation_needs(tmp_path):
    (tmp_path / "a.csv").write_text(sheet("pH=7.4;Alk (meq/L)=4.1;DIC (mmol/L)=4.5"), "utf-8")
    (states,) = Samples(Table(file=str(tmp_path / "a.csv")), ())
    assert {name: float(np.sum(x)) for (name, _), x in states.measured.items()} == approx(
        {"pH": 7.4, "alkalinity": 4.1e-3, "total carbon": 4.5e-3}
    )


def test_a_person_sees_how_it_was_read_and_a_line_for_each_sample(terminal, cli):
    outcome = terminal("run", SHEETS / "as-nitrogen.csv")
    assert ["NO3-N", "(mg/L)", "NO3-,", "mg/L", "as", "N"] in map(
        str.split, outcome.err.split("\n")
    )
    for name, sample in ("many-ions.csv", "S2"), ("long-form.csv", "A-2"):
        out = terminal("run", SHEETS / name).out
        (line,) = (line for line in out.splitlines() if sample in line.split())
        assert len(line.split()) >= 8 and out.count("γ±") == 1 and "Sources" not in out
    assert "Sources" in cli("run", SHEETS / "many-ions.csv", "--sources").out
    assert cli("run", SHEETS / "many-ions.csv", "--format", "csv").out.count("mean_activity") == 60


def test_notices_reach_python():
    with pytest.warns(molal.MolalWarning, match="assumed, as it is a trace"):
        engine().evaluate_table(pd.read_csv(io.StringIO(sheet("Fe (mg/L)=0.1"))))
