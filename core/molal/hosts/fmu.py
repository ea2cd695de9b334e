"""A kernel as an FMI 2.0 unit, built on its C code."""

import os
import shlex
import subprocess
import sys
import tempfile
import uuid
import zipfile
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import SubElement

from molal.errors import MolalError
from molal.hosts.c import c_code, comment, template
from molal.model.compiled import Kernel

_PLATFORMS = {"win32": ("win64", ".dll"), "darwin": ("darwin64", ".dylib")}
_UNITS = {"mol/kg": {"mol": "1", "kg": "-1"}, "K": {"K": "1"}, "J/kg": {"m": "2", "s": "-2"}}


def _description(kernel: Kernel, name: str, guid: str) -> bytes:
    about = "An aqueous solution of " + " ".join(kernel.species) + ". " + ". ".join(kernel.warnings)
    root = ElementTree.Element(
        "fmiModelDescription",
        fmiVersion="2.0",
        modelName=name,
        guid=guid,
        description=comment(about),
        generationTool="molal",
        numberOfEventIndicators="0",
    )
    common = {"modelIdentifier": name, "providesDirectionalDerivative": "true"}
    SubElement(root, "ModelExchange", common, canNotUseMemoryManagementFunctions="true")
    SubElement(
        root,
        "CoSimulation",
        common,
        canNotUseMemoryManagementFunctions="true",
        canHandleVariableCommunicationStepSize="true",
    )
    units = SubElement(root, "UnitDefinitions")
    for unit, powers in _UNITS.items():
        SubElement(SubElement(units, "Unit", name=unit), "BaseUnit", powers)
    inputs = {f"m_{one}": {"unit": "mol/kg", "start": "0"} for one in kernel.species}
    inputs["T"] = {"unit": "K", "start": "298.15"}
    outputs: dict[str, dict[str, str]] = {f"ln_gamma_{one}": {} for one in kernel.species}
    outputs |= {
        "osmotic_coefficient": {},
        "ln_water_activity": {},
        "excess_enthalpy": {"unit": "J/kg"},
    }
    variables = SubElement(root, "ModelVariables")
    for index, (label, real) in enumerate((inputs | outputs).items()):
        causality = "input" if label in inputs else "output"
        variable = SubElement(
            variables, "ScalarVariable", name=label, valueReference=str(index), causality=causality
        )
        SubElement(variable, "Real", real)
    for index, label in enumerate(("status", "flags")):
        variable = SubElement(
            variables,
            "ScalarVariable",
            name=label,
            valueReference=str(index),
            causality="output",
            variability="discrete",
        )
        SubElement(variable, "Integer")
    structure = SubElement(root, "ModelStructure")
    for section in (SubElement(structure, tag) for tag in ("Outputs", "InitialUnknowns")):
        for index in range(len(inputs), len(variables)):
            SubElement(section, "Unknown", index=str(index + 1))
    ElementTree.indent(root)
    text: bytes = ElementTree.tostring(root, "UTF-8", xml_declaration=True)
    return text


def _compile(sources: dict[str, str], ending: str) -> bytes:
    compiler = shlex.split(os.environ.get("CC") or "cc")
    with tempfile.TemporaryDirectory() as folder:
        for name, text in sources.items():
            Path(folder, name).write_text(text, "ascii")
        files = [name for name in sources if name.endswith(".c")]
        command = [
            *compiler,
            "-std=c99",
            "-O1",
            "-shared",
            "-fPIC",
            *files,
            "-o",
            f"unit{ending}",
            "-lm",
        ]
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
        except OSError:
            raise MolalError(
                f"an FMU needs a C compiler, and {compiler[0]} was not found; install gcc or "
                "clang, or name one in the variable CC"
            ) from None
        if done.returncode:
            raise MolalError(f"{compiler[0]} failed: {done.stderr[-600:]}")
        return Path(folder, f"unit{ending}").read_bytes()


def write_fmu(kernel: Kernel, name: str, path: Path) -> None:
    """Write a unit with a binary for this platform, and its C code for building on others."""
    source, header = c_code(kernel, name)
    guid = f"{{{uuid.uuid5(uuid.NAMESPACE_OID, source)}}}"
    wrapper = template("fmi.c").substitute(name=name, NAME=name.upper(), guid=guid)
    sources = {f"{name}.c": source, f"{name}.h": header, f"{name}_fmi.c": wrapper}
    platform, ending = _PLATFORMS.get(sys.platform, ("linux64", ".so"))
    binary = _compile(sources, ending)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as unit:
        unit.writestr("modelDescription.xml", _description(kernel, name, guid))
        unit.writestr(f"binaries/{platform}/{name}{ending}", binary)
        for file, text in sources.items():
            unit.writestr(f"documentation/{file}", text)
