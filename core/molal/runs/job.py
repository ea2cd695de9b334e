"""A case, checked as far as it can be without computing, and then run block by block."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from molal.engine import Engine
from molal.errors import refusing
from molal.formats.sheets.samples import Samples
from molal.formats.states import Block, Column, States
from molal.properties.composition import vocabulary_of
from molal.runs.rows import columns_of
from molal.runs.sweep import Swept
from molal.runs.vector import evaluate
from molal_schemas import Case
from molal_schemas.case import DEFAULT_PROPERTIES


class Part(NamedTuple):
    """One solution or table, with one model."""

    position: int
    labels: dict[str, str]
    engine: Engine
    states: Swept | Samples
    columns: list[Column]


def engines_of(case: Case) -> dict[str, Engine]:
    """Return each model's engine by its name. A case's one `model` has none."""
    engines = {}
    for name, model in case.models.items() or [("", case.model)]:
        with refusing(*(["models", name] if case.models else ["model"])):
            engines[name] = Engine(model)
    return engines


class Job:
    def __init__(self, case: Case, engines: Mapping[str, Engine], frame: Any = None) -> None:
        """A pandas `frame` stands in for the file of the case's table."""
        self.parts: list[Part] = []
        self.samples: Samples | None = None
        properties: Sequence[str] = case.properties

        def add(position: int, labels: dict[str, str], model: str, states: Swept | Samples) -> None:
            with refusing("minerals"):
                columns = columns_of(engines[model], states.template, properties, case.minerals)
            labels |= {"model": model} if model else {}
            self.parts.append(Part(position, labels, engines[model], states, columns))

        self.ions = tuple(ion for engine in engines.values() for ion in engine.model.all_ions)
        if table := case.table:
            self.samples = Samples(table, self.ions, frame)
            properties = list(dict.fromkeys(["charge_imbalance", *properties]))
            for model in engines:
                add(0, {}, model, self.samples)
        for index, solution in enumerate(case.solutions):
            for model, engine in engines.items():
                swept = Swept(solution, case.sweep, vocabulary_of(engine._setup, solution))
                add(index, {"name": solution.name or f"solution {index + 1}"}, model, swept)
        order = ["temperature", *properties]
        found = dict.fromkeys(column for part in self.parts for column in part.columns)
        self.columns = sorted(found, key=lambda column: order.index(column.property))
        self.is_default = case.properties == DEFAULT_PROPERTIES
        """Whether the user has left the choice of properties to molal."""
        self.is_plain = not (case.sweep or case.table)
        """Whether each part is one solution."""

    def notices(self) -> list[str]:
        """Say what may surprise in the reading of a table's columns."""
        if not (samples := self.samples):
            return []
        others = [one.label for one in samples.fields if one.kind == "ignore" and one.label.strip()]
        passed = [f"passed through: {', '.join(others)}"] * bool(others)
        return samples.notices(samples.fields, with_readings=False) + passed

    def length(self) -> int | None:
        """About how many rows there will be."""
        if self.samples:
            return (self.samples.sheet.length or 0) * len(self.parts) or None
        return sum(len(part.states) for part in self.parts if isinstance(part.states, Swept))

    def __iter__(self) -> Iterator[tuple[Part, Block]]:
        for part in self.parts:
            for states in part.states:
                yield (
                    part,
                    evaluate(
                        part.engine, _labelled(states, part.labels), part.columns, self.is_plain
                    ),
                )


def _labelled(states: States, labels: Mapping[str, str]) -> States:
    own = {key + "'" * (key in states.labels): [text] * len(states) for key, text in labels.items()}
    return replace(states, labels=own | states.labels)
