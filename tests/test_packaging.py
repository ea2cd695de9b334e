"""The built wheel, in a clean environment outside the checkout, with outside plugins beside it."""

import json
import shutil
import subprocess
import sys
import venv
import zipfile

import pytest
from pytest import approx

import molal
from helpers import evaluate
from pages import follow, shell
from reference import ROOT

pytestmark = pytest.mark.skipif(
    not (shutil.which("bash") and shutil.which("cc")), reason="it needs bash and cc"
)
MAIN_JOB = "molal run examples/hcl-bacl2.yaml"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """`build` makes the sdist, and the wheel from that."""
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run(
        [sys.executable, "-m", "build", "-o", folder, ROOT], check=True, capture_output=True
    )
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def programs(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    venv.create(folder, with_pip=True)
    shell(f"pip install -q '{wheel}' pytest", folder, folder / "bin")
    return folder / "bin"


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


def test_the_wheel_holds_every_file_and_names_no_licence(wheel):
    archive = zipfile.ZipFile(wheel)
    packages = [
        path.parent
        for top in ("core", "schemas", "plugins")
        for path in (ROOT / top).glob("*/__init__.py")
    ]
    for package in packages:
        files = {
            p.relative_to(package.parent).as_posix()
            for p in package.rglob("*")
            if p.is_file() and "__pycache__" not in p.parts
        }
        assert files | {f"{package.name}/py.typed"} <= set(archive.namelist())
    assert {"molal_phreeqc/NOTICE", "molal_laliberte/NOTICE"} <= set(archive.namelist())
    metadata = archive.read(next(n for n in archive.namelist() if n.endswith("METADATA"))).decode()
    assert (
        "Requires-Dist: molal" not in metadata and "\nLicense" not in metadata.partition("\n\n")[0]
    )


def test_the_wheel_runs_the_main_job(programs, folder, cli):
    assert (
        shell(MAIN_JOB, folder, programs) == cli("run", folder / "examples" / "hcl-bacl2.yaml").out
    )
    assert str(ROOT) not in shell(
        "python -c 'import molal; print(molal.__file__)'", folder, programs
    )


@pytest.mark.parametrize(
    ("command", "extra"),
    [
        ("molal calc NaCl=1m -o a.xlsx", "tables"),
        ("molal compare LaCl3 -o a.png", "plot"),
        ("python -c 'import molal.hosts.pyomo'", "pyomo"),
        ("python -c 'import molal.hosts.idaes'", "idaes"),
    ],
)
def test_a_missing_extra_gives_its_install_command(programs, folder, command, extra):
    assert f'pip install ".[{extra}]"' in " ".join(
        shell(f"! {command} 2>&1", folder, programs).split()
    )


def test_the_guide_to_plugins(programs, folder):
    follow(ROOT / "docs" / "plugins.md", folder, programs)
    shell("pytest -q examples/molal-bromley examples/molal-enrtl", folder, programs)
    assert molal.read_parameters(folder / "bromley-fit.yaml").pairs[0].values["b"] == approx(
        0.0574, abs=0.003
    )
    (mixed,) = json.loads((folder / "mixed.json").read_text("utf-8"))["results"]
    assert {"bromley", "tucker-anchored", "e-theta"} <= {one["theory"] for one in mixed["sources"]}
    by_pitzer = evaluate({"NaCl": 0.02, "CaCl2": 0.01})
    assert mixed["osmotic_coefficient"] == approx(by_pitzer.osmotic_coefficient, abs=0.003)
    assert mixed["conductivity"] == approx(by_pitzer.conductivity.m_as("mS/cm"), rel=0.03)
    main = (
        (folder / "examples" / "hosts" / "main.c")
        .read_text()
        .replace("{1.0, 1.0}", "{0.02, 0.01, 0.04}")
    )
    (folder / "main.c").write_text(main)
    printed = shell("cc main.c brine.c -lm && ./a.out", folder, programs).split()
    assert float(printed[3]) == approx(mixed["osmotic_coefficient"], abs=1e-4)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")
def test_installing_from_a_git_url(programs, folder, wheel):
    shell(f"git clone -q '{ROOT}' clone && git -C clone checkout -q -B tested", folder, programs)
    shell(
        f"pip install -q --force-reinstall --no-deps git+file://{folder}/clone@tested",
        folder,
        programs,
    )
    assert "osmotic coefficient" in shell(MAIN_JOB, folder, programs)
    shell(f"pip install -q --force-reinstall --no-deps '{wheel}'", folder, programs)
