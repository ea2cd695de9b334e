"""Case files and parameter files."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from molal.errors import MolalError, refusing
from molal_schemas import Case, Model, ParameterSet
from molal_schemas.base import FORMAT_VERSION, known_version
from molal_schemas.case import with_named_ions

if TYPE_CHECKING:
    from molal.formats.yaml_reader import Document


def is_file_name(entry: str) -> bool:
    """Tell a file from the name of a set, which has no dot and no slash."""
    return any(mark in entry for mark in "./\\")


@contextmanager
def located(document: "Document", *place: str | int) -> Iterator[None]:
    """Give any refusal in the block the file and the line of its place."""
    try:
        with refusing(*place):
            yield
    except MolalError as error:
        raise document.locate(error) from None


def read_versioned(path: str | PathLike[str]) -> "Document":
    """Read a YAML or JSON file that must carry a version."""
    from molal.formats.yaml_reader import read_yaml

    document = read_yaml(Path(path))
    with located(document):
        if not isinstance(document.data, dict):
            raise MolalError(f"expected keys and values, starting with version: {FORMAT_VERSION}")
        if "version" not in document.data:
            raise MolalError(f"version is missing; start the file with version: {FORMAT_VERSION}")
        with refusing("version"):
            known_version(document.data["version"])
    return document


def with_files_read(model: Model) -> Model:
    """Return the model with each parameter file replaced by its content."""
    if not any(isinstance(entry, str) and is_file_name(entry) for entry in model.parameters):
        return model
    entries = []
    for index, entry in enumerate(model.parameters):
        with refusing("parameters", index):
            is_file = isinstance(entry, str) and is_file_name(entry)
            entries.append(read_parameters(str(entry)) if is_file else entry)
    return model.model_copy(update={"parameters": entries})


def _beside(model: Any, folder: Path) -> Any:
    """Name a raw model's parameter files from the folder of the file that it is in."""
    listed = model.get("parameters") if isinstance(model, dict) else None
    if not isinstance(listed, str | list):
        return model
    entries = [
        str(folder / entry) if isinstance(entry, str) and is_file_name(entry) else entry
        for entry in ([listed] if isinstance(listed, str) else listed)
    ]
    return {**model, "parameters": entries}


def files_of(model: Model) -> list[Path]:
    """Return the parameter files that a model names, and those that they include."""
    named = [Path(one) for one in model.parameters if isinstance(one, str) and is_file_name(one)]
    return [file for path in named for file in _with_included(path)]


def _is_database(path: Path) -> bool:
    return path.suffix.lower() in (".dat", ".pqi", ".txt")


def _with_included(path: Path) -> list[Path]:
    from molal.formats.phreeqc.blocks import Blocks

    return Blocks(path).files if _is_database(path) else [path]


def model_of(document: "Document") -> Model:
    """Check the model of a case file, or of a file that holds a model's keys and no more."""
    data, folder = dict(document.data), document.path.absolute().parent
    with located(document):
        if not data.keys() & (Case.model_fields.keys() - {"version", "ions"}):
            del data["version"]
            return Model.model_validate(_beside(data, folder))
        if "models" in data:
            raise MolalError("one model is needed here, under model", ("models",))
        data = {
            key: data[key]
            for key in data
            if key in ("ions", "model") or key not in Case.model_fields
        }
        data |= {"model": _beside(data.get("model", {}), folder), "solutions": [{"solutes": {}}]}
        return Case.model_validate(data).model


def case_of(document: "Document") -> Case:
    """Check a case. Its solutions may hold the ions that its models' files define."""
    data, folder = dict(document.data), document.path.absolute().parent
    data["model"] = _beside(data.get("model", {}), folder)
    if isinstance(data.get("models"), dict):
        data["models"] = {name: _beside(model, folder) for name, model in data["models"].items()}
    with located(document):
        if isinstance(solutions := data.get("solutions"), list) and solutions:
            bare = Case.model_validate({**data, "solutions": [{"solutes": {}}]})
            ions = []
            for name, model in bare.models.items() or [("", bare.model)]:
                with refusing(*(["models", name] if name else ["model"])):
                    ions += with_files_read(model).all_ions
            data["solutions"] = [with_named_ions(solution, ions) for solution in solutions]
        case = Case.model_validate(data)
    if case.table:
        table = case.table.model_dump()
        table |= {key: str(folder / table[key]) for key in ("file", "vocabulary") if table[key]}
        return case.model_copy(update={"table": table})
    return case


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file."""
    return case_of(read_versioned(path))


def read_parameters(path: str | PathLike[str]) -> ParameterSet:
    """Read a parameter file or a PHREEQC database. A set with no name takes the file's."""
    if _is_database(Path(path)):
        from molal.formats.phreeqc import read_phreeqc

        data = read_phreeqc(Path(path))
        with refusing(str(path)):
            return ParameterSet.model_validate(data)
    document = read_versioned(path)
    with located(document):
        return ParameterSet.model_validate({"name": document.path.name, **document.data})


def read_database(package: str, name: str) -> dict[str, Any]:
    """Return a PHREEQC database in a package, as the mapping that ParameterSet validates."""
    from molal.formats.phreeqc import read_phreeqc

    with resources.as_file(resources.files(package).joinpath(name)) as path:
        return read_phreeqc(path)
