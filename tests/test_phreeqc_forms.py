"""The forms that a PHREEQC file may take, its faults, and the files that it includes."""

import json
import os
from math import log10

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import molal
from helpers import phreeqc_values, warned
from reference import ROOT, solution

FOLDER = ROOT / "tests" / "data" / "databases"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))["cases"]
HEAD = (FOLDER / "macinnes_default.dat").read_text("utf-8").partition("PITZER")[0]
NACL = "PITZER\n-MacInnes false\n-B0\nNa+ Cl- 0.08\n-B1\nNa+ Cl- 0.25\n"
KCL = "-B0\nK+ Cl- 0.05\n-B1\nK+ Cl- 0.21\n"
ROCK = "PHASES\nRock\nNaCl = Na+ + Cl-\n"
NAMED = "NAMED_EXPRESSIONS\nShift\n"
ADDED = ROCK + "-add_logk SHIFT 2\n"


@pytest.fixture
def write(tmp_path):
    def write(text, name="my.dat"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
        return path

    return write


def result_of(path, solutes, kelvin=298.15, **model):
    return molal.Engine({"parameters": [path], **model}).evaluate(solution(solutes, kelvin))


def place_of(text, line):
    return f"my.dat, line {text.splitlines().index(line) + 1}"


@pytest.mark.parametrize("name", CASES)
def test_a_form_gives_phreeqcs_recorded_values(name):
    case = CASES[name]
    result = molal.Engine({"parameters": [FOLDER / name]}).evaluate(case["solution"])
    if "or_warning" in case:
        assert warned(result, case["or_warning"])
        model = {"parameters": [FOLDER / name], "single_ion_scale": "macinnes"}
        result = molal.Engine(model).evaluate(case["solution"])
        assert not warned(result, case["or_warning"])
    for value in case["values"]:
        ours = getattr(result, value["property"])
        ours = ours(value["of"]) if "of" in value else ours
        assert ours == approx(value["phreeqc"], abs=value["tolerance"])


@pytest.mark.parametrize(
    "text",
    [
        "-b\nNa+ Cl- 0.1\n" + ROCK,
        "c0 (kg/mol)^2\nNa+ Cl- +.2E-2 0 0 1e-4 0 0 99\n" + ROCK,
        "-a\nNa+ Cl- 1.5\n" + ROCK,
        "-B2\nNa+ Cl- 0\n-ALPHAS\nNa+ Cl- -0.5 0\n" + ROCK,
        "-B1\nNa+ Cl- oops\nCl- Na+ 0.3(2)\n" + ROCK,
        "-B0\nNa+ Cl- 0.\\  \n1\\\n2 # \\\n" + ROCK,
        ROCK + "log_k = 1.5, from a table\n-d 3 +/- 2",
        ROCK + "-l 1.5\n-deltah 3000 Cal",
        ROCK + "-a 1 2e-3-3e2",
        ROCK + "log_k 1\n-a_e 0 0 0",
        ROCK + "-ae 1\n-add_constant 2\n-add_c -0.5",
        ROCK + "log_k 1\nROCK 58\nNaCl = Na+ + Cl-\ndelta_h 3",
        ROCK + "log_k 1\nRock\nPHASES\nlog_k 2",
        ROCK + "log_k 1\nTable 3\nEOF\nRock",
        ROCK + "log_k 1\nPURE_PHASES\nRock 0 1",
        ROCK + "log_k 1\ndebug\n-iterations 200",
        "PHASES\nRock M=58\n+1.00 NaCl(s) -2 H2O = +1.0 Na(aq)+1 + Cl-1 - 2H2O\nlog_k 1",
        "PHASES\nRock\nNaCl = Na+ + Cl- + H2O\n-no_check",
        "PHASES\nRock\nNaCl:2H2O = Salt(s) + 2H2O(g)\nlog_k 1\nSalt\nNaCl=Na++Cl-\nlog_k 2\n"
        "H2O(g)\nH2O = H2O\nlog_k 1.5\ndelta_h -44",
        NAMED + "log_k 5\n-ln_alpha1000 100 0.1 2e4 30 1e6\n" + ADDED,
        NAMED + "log_k 1\n-add_logk Other -3\nOther\ndelta_h 5\n" + ADDED + "-a 1 1e-3",
        ADDED + NAMED + "log_k 1\nnamed_analytical_expression\nshift\n-a 2 0 100",
    ],
)
def test_a_form_gives_what_phreeqc_computes(text, write):
    path = write("A title, under no keyword\n" + HEAD + NACL + text + "\n")
    punch = 'LG("Na+"), OSMOTIC, SI("Rock")'
    theirs = phreeqc_values(path, {"Na": 2, "Cl": 2}, punch, 333.15)
    result = result_of(path, {"NaCl": 2}, 333.15)
    ours = [log10(result.activity_coefficient("Na+")), result.osmotic_coefficient]
    assert [*ours, result.saturation_index("Rock")] == approx(theirs, abs=2e-4)
    assert not warned(result, "my.dat")


def test_an_alpha_of_zero_is_refused():
    pair = {"theory": "pitzer", "beta0": 0.04, "beta1": 0.1, "alpha1": 0}
    with pytest.raises(molal.MolalError, match="α cannot be 0"):
        molal.Engine({"pairs": {"CsCl": pair}})


def test_sit_has_five_terms_in_temperature(write):
    redox = "2H2O = O2 + 4H+ + 4e-; log_k -86\n2H+ + 2e- = H2; log_k -3\n"
    path = write(HEAD + redox + "SIT\n-e\nNa+ Cl- 0.03 100 1 1e-3 1e-6 1e5\n-epsilon1\nNa+ Cl- 0")
    (theirs,) = phreeqc_values(path, {"Na": 1, "Cl": 1}, 'LG("Na+")', 333.15)
    ours = result_of(path, {"NaCl": 1}, 333.15, activity="sit").activity_coefficient("Na+")
    assert log10(ours) == approx(theirs, abs=2e-4)


@pytest.mark.parametrize(
    ("before", "line", "words"),
    [
        ("-B1", "K+ Cl- 0,21", "expected a number"),
        ("-B1", "K+ Cl- 2.1D-1", "expected a number"),
        ("-B1", "K+ Cl- 0.21 0 0 −1e-3", "expected a number"),
        ("-B1", "K+ Cl- 0.21, 100", "expected a number"),
        ("-C0", "K+ Cl- 1e999", "expected a number"),
        ("-C0", "K+ Cl-", "numbers are missing"),
        ("-ALPHAS", "K+ Cl- 0 12", "α1 of KCl is 0"),
        ("-B2\nK+ Cl- 0.1\n-ALPHAS", "K+ Cl- 2", "α2 of KCl is 0 or missing"),
    ],
)
def test_a_pair_that_loses_a_line_is_lost_whole(before, line, words, write):
    text = f"{HEAD}{NACL}{KCL}{before}\n{line}\n"
    path, place = write(text), place_of(text, line)
    assert result_of(path, {"NaCl": 1}).warnings == []
    with pytest.raises(molal.MolalError, match=f"{place}: .*{words}"):
        _ = result_of(path, {"KCl": 1}).osmotic_coefficient
    assert warned(result_of(path, {"KCl": 1}, parameters=[path, "default"]), place, words)


@pytest.mark.parametrize(
    ("before", "line", "words"),
    [
        ("-C0", "K+ Cl 0.001", "did you mean Cl-"),
        ("-C0", "Zr0+ K+ 0.001", "cannot read the formula"),
        ("-C9", "K+ Cl- 0.001", "unknown option -C9"),
        ("", "-C0 K+ Cl- 0.001", "lines below"),
        ("-THETA", "K+ Cl- 0.1", "does not take"),
        ("-PSI", "K+ Cl- 0.1", "cannot read the formula"),
        ("PITZER", "K+ Cl- 0.1", "expected an option"),
        ("-ALPHAS", "Cl- K+ 1.5", "PHREEQC would ignore"),
        ("SIT\n-epsilon1", "K+ Cl- 0.1", "no -epsilon1"),
        ("SOLUTION_SPECIES\nK+ + Cl- = KCl", "log_k low", "expected a number"),
        ("SOLUTION_MASTER_SPECIES", "K K+ none", "expected a number"),
        ("END\nPITZER\n-B0", "K+ Cl- 0.1", "first END"),
    ],
)
def test_a_lost_line_is_told_where_it_bears(before, line, words, write):
    text = f"{HEAD}{NACL}{KCL}{before}\n{line}\n"
    assert result_of(write(text), {"NaCl": 1}).warnings == []
    assert warned(result_of(write(text), {"KCl": 1}), place_of(text, line), words)


@pytest.mark.parametrize(
    ("before", "line"), [("-APHI", "-0.39"), ("", "-use_etheta no"), ("", "-use_eteta false")]
)
def test_a_lost_line_that_bears_on_all_is_always_told(before, line, write):
    text = f"{HEAD}{NACL}{before}\n{line}\n"
    assert warned(result_of(write(text), {"NaCl": 1}), place_of(text, line))


def test_lines_under_a_misspelt_first_keyword_are_told(write):
    path = write("PITZR\n-C0\nNa+ Cl- 0.01\n" + NACL)
    assert warned(result_of(path, {"NaCl": 1}), "my.dat, line 3", "PHREEQC keyword")


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("Bad\nKCl = K+ + Cl-\n{}", "log_k 1,5", "expected a number"),
        ("Bad\nKCl = K+ + Cl-\n{}", "delta_h 3kcal", "expected a number"),
        ("Bad\nKCl = K+ + Cl-\n{}", "-heat 3", "unknown option"),
        ("Bad\nKCl = K+ + Cl-\n{}", "lgo_k 1.5", "expected an option"),
        ("Bad\nKCl = K+ + Cl-\n{}\nlog_k 1", "from a table", "expected an option"),
        ("{}\nlog_k 1", "Bad", "then its equation"),
        ("{}\nKCl K+ + Cl-\nlog_k 1", "Bad", "then its equation"),
        ("Bad\n{}", "KCl:2H2O = K+ + Cl-", "does not balance in H"),
        ("Bad\n{}", "KCl = K+ + Cl- +* 2", "cannot read"),
        ("Bad\n{}", "2KCl = 2K+ + 2Cl-", "one formula unit"),
        ("Bad\n{}", "KCl = Bad(s)", "circle"),
        ("Bad\n{}", "KCl = Other(s)", "needs the phase"),
        ("Bad\nKCl = K+ + Cl-\n-add_logk A\nNAMED_LOG_K\nA\n{}", "-add_logk a", "circle"),
        (
            "Bad\nKCl = K+ + Cl-\n-add_logk A\nNAMED_LOG_K\n{}\n-a 1\n-add_logk B\nB\n-l 1",
            "A",
            "mixes",
        ),
    ],
)
def test_a_bad_phase_costs_itself_alone(text, line, words, write):
    text = f"{HEAD}{NACL}{ROCK}log_k 1.5\n{text.format(line)}\n"
    result = result_of(write(text), {"NaCl": 2})
    assert result.warnings == []
    expected = 2 * log10(2 * result.mean_activity_coefficient("NaCl")) - 1.5
    assert result.saturation_index("Rock") == approx(expected)
    with pytest.raises(molal.MolalError, match=f"{place_of(text, line)}: .*{words}"):
        result.saturation_index("Bad")


def test_what_cannot_be_kept_is_listed(write):
    text = (
        "PHASES\nRock\nNaCl = Na+ + Cl-\n-Vm 27,1\nBig\nKCl = K+ + Cl-\n-Vm 0.0375 dm3/mol\n"
        "SOLUTION_SPECIES\nZr+4 = Zr+4\n-gamma wide\nCa++ = Ca++\n-llnl_gamma 6\n-gamma 5\n"
        "LLNL_AQUEOUS_MODEL\n-temp 0 25\n-adh 0.5\n-bdh 0.3\n-bdot 0\n-co2 1 2 3 4 5"
    )
    read = molal.read_parameters(write(text))
    (phase,), (calcium,) = read.database.phases, read.database.species
    assert [one.name for one in read.minerals] == ["Rock", "Big"] and phase.molar_volume == 37.5
    assert (calcium.name, calcium.gamma, calcium.llnl_gamma) == ("Ca+2", (5, 0), None)
    places = [one.partition(":")[0] for one in read.database.lost]
    assert places == [f"my.dat, line {number}" for number in (4, 10, 15)]


WORDS = """
    PITZER SIT PHASES SOLUTION_SPECIES SOLUTION_MASTER_SPECIES NAMED_LOG_K LLNL_AQUEOUS_MODEL
    -B0 -B1 -ALPHAS -THETA -PSI -LAMDA -APHI -e -mac log_k -d -a -add_logk -vm -t_c -gamma -temp
    Na+ K+ Cl- Zr+4 Zr0+ CO2 H2O Rock Rock(s) NaCl=Na++Cl- Na+=Na+ = + - ( [ 0 1 -2 1e99 1,5 ; ; ; ; ; ;
"""


@settings(max_examples=200)
@given(st.lists(st.sampled_from(WORDS.split()), min_size=10, max_size=60))
def test_no_run_of_words_costs_the_file(tmp_path_factory, words):
    path = tmp_path_factory.getbasetemp() / "words.dat"
    path.write_text(f"PITZER; -B0; Li+ Br- 0.17; {' '.join(words)}")
    assert molal.read_parameters(path).pairs[0].values["beta0"] == [0.17]


def test_an_addition_to_a_database_is_read_past_its_end(write):
    read = molal.read_parameters(write(NACL + "END\nSome prose\n" + ROCK))
    assert [one.name for one in read.minerals] == ["Rock"]


def test_an_include_is_found_from_the_file_that_names_it(write):
    write("Na+ Cl- 0.25\nK+ Cl- 0,2", "parts/b 1.txt")
    write("-B1\ninclude_file b 1.txt # a name may hold a space", "parts/a.txt")
    path = write(
        "PITZER\n-B0\nNa+ Cl- 0.08\nINCLUDE$ parts\\a.txt\nINCLUDE$ parts/a.txt\nLi+ Cl- 1"
    )
    read = molal.read_parameters(path)
    assert [pair.values["beta1"] for pair in read.pairs] == [[0.25], [1]]
    assert [one.item.partition(":")[0] for one in read.notices if one.kind == "lost"] == [
        "b 1.txt, line 2"
    ]


def test_an_end_in_an_included_database_does_not_hide_the_rest_in_silence(write):
    write(HEAD + NACL + "END\nINCLUDE$ never.txt", "whole.dat")
    path = write("INCLUDE$ whole.dat\nPITZER\n-B0\nNa+ Cl- 0.1")
    assert warned(result_of(path, {"NaCl": 1}), "my.dat, line 4", "first END")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("", "expected the name"),
        ("absent.txt", "was not found"),
        pytest.param("x" * 5000, "was not found", id="long"),
        (".", "not a regular file"),
        ("pipe", "not a regular file"),
        ("/dev/null", "not a regular file"),
        ("my.dat", "circle"),
        ("link.txt", "circle"),
        ("binary.txt", "is not text"),
    ],
)
@pytest.mark.skipif(os.name != "posix", reason="it needs pipes and links")
def test_an_include_reads_only_another_regular_file(name, words, write, cli, tmp_path):
    path = write(f"{NACL}INCLUDE$ {name}")
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "link.txt").symlink_to(path)
    write("ab\0\0", "binary.txt")
    cli("calc", "NaCl=1m", "--parameters", path).refused("my.dat, line 7", words)


def test_the_limits_of_includes(write):
    for depth in range(11):
        last = write(f"INCLUDE$ {depth + 1}.txt", f"{depth}.txt")
    write(NACL, "11.txt")
    assert molal.read_parameters(last.with_name("1.txt")).pairs
    with pytest.raises(molal.MolalError, match="10.txt, line 1: .* limit of 10"):
        molal.read_parameters(last.with_name("0.txt"))
    with pytest.raises(molal.MolalError, match="line 1001: .* limit of 1000 files"):
        molal.read_parameters(write("INCLUDE$ 11.txt\n" * 1001))
    write("#" * 4_000_000, "big.txt")
    with pytest.raises(molal.MolalError, match="line 3: .* 10 MB in all"):
        molal.read_parameters(write("INCLUDE$ big.txt\n" * 3))


@pytest.mark.parametrize("before", ["", NACL])
def test_little_of_an_included_file_is_shown(before, write, cli):
    write(("private" * 50 + " words\n") * 100, "notes.txt")
    outcome = cli("calc", "NaCl=1m", "--parameters", write(before + "INCLUDE$ notes.txt"))
    shown = outcome.out + outcome.err
    assert "notes.txt, line 1" in shown and shown.count("private") <= 12


def test_an_included_file_is_never_written_over(write, cli):
    part = write(NACL, "part.txt")
    write("INCLUDE$ part.txt")
    text = "version: 1\nmodel: {parameters: [my.dat]}\nsolutions: [{solutes: {NaCl: 1 m}}]"
    cli("run", write(text, "case.yaml"), "--format", "csv", "-o", part).refused("is an input")
    database = part.with_name("my.dat")
    cli("calc", "NaCl=1m", "--parameters", database, "-o", part).refused("is an input")
    assert part.read_text("utf-8") == NACL
