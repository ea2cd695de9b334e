"""Case files and parameter files."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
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


def _is_file(entry: object) -> bool:
    """Tell a file from the name of a set, which has no dot and no slash."""
    return isinstance(entry, str) and any(mark in entry for mark in "./\\")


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


class Inputs:
    """The files that a run reads. A parameter file is read once, however often it is named."""

    def __init__(self, *paths: Path | str | None) -> None:
        self.paths = [Path(path) for path in paths if path]
        """All of them, with those that they include, so that no output takes the place of one."""
        self.parameters = cache(self._read)

    def _read(self, name: str) -> ParameterSet:
        if (path := Path(name)).suffix.lower() in (".dat", ".pqi", ".txt"):
            from molal.formats.phreeqc import read_phreeqc

            data = read_phreeqc(path, self.paths)
            with refusing(name):
                return ParameterSet.model_validate(data)
        self.paths.append(path)
        with located(document := read_versioned(path)):
            return ParameterSet.model_validate({"name": path.name, **document.data})

    def model(self, model: Model) -> Model:
        """Return the model with each parameter file replaced by its content."""
        entries = list(model.parameters)
        for index, entry in enumerate(entries):
            with refusing("parameters", index):
                entries[index] = self.parameters(str(entry)) if _is_file(entry) else entry
        if not any(map(_is_file, model.parameters)):
            return model
        given = {key: getattr(model, key) for key in model.model_fields_set}
        return Model.model_validate(given | {"parameters": entries})


def _beside(model: Any, folder: Path) -> Any:
    """Name a raw model's parameter files from the folder of the file that it is in."""
    listed = model.get("parameters") if isinstance(model, dict) else None
    if not isinstance(listed, str | list):
        return model
    entries = [
        str(folder / entry) if _is_file(entry) else entry
        for entry in ([listed] if isinstance(listed, str) else listed)
    ]
    return {**model, "parameters": entries}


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


def case_of(document: "Document", inputs: Inputs) -> Case:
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
                    ions += inputs.model(model).all_ions
            data["solutions"] = [with_named_ions(solution, ions) for solution in solutions]
        case = Case.model_validate(data)
    if case.table:
        table = case.table.model_dump()
        table |= {key: str(folder / table[key]) for key in ("file", "vocabulary") if table[key]}
        return case.model_copy(update={"table": table})
    return case


def read_case(path: str | PathLike[str]) -> Case:
    """Read a case file."""
    return case_of(read_versioned(path), Inputs())


def read_parameters(path: str | PathLike[str]) -> ParameterSet:
    """Read a parameter file or a PHREEQC database. A set with no name takes the file's."""
    return Inputs().parameters(str(Path(path)))


def read_database(package: str, name: str) -> dict[str, Any]:
    """Return a PHREEQC database in a package, as the mapping that ParameterSet validates."""
    from molal.formats.phreeqc import read_phreeqc

    with resources.as_file(resources.files(package).joinpath(name)) as path:
        return read_phreeqc(path, [])
