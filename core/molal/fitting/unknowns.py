"""The parameters of a fit by name, and the parameter set that a choice of their values makes."""

import re
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from math import inf
from typing import Any, NamedTuple, get_args, get_origin

from pydantic.fields import FieldInfo

from molal.errors import MolalError
from molal.model.setup import Setup
from molal.theory.providers import Provider
from molal_schemas.base import quote, unknown
from molal_schemas.numbers import split_quantity
from molal_schemas.quantities import Unit, magnitude
from molal_schemas.species import Salt

_PAIR = re.compile(r"(?:([a-z][\w-]*):)?(.+)\.(\w+)")
_TERM = re.compile(r"(\w+)\((.+)\)")
# The size of a_k that changes a TemperatureFunction about as much as a unit of a_0 does.
_TERM_SCALES = (1.0, 1e3, 3.0, 1e-2, 2e-5, 2e5)

Key = tuple[str, ...]


class Unknown(NamedTuple):
    """One number in a record. Lengths are in Å."""

    name: str
    record: Key
    field: str
    order: int | None
    """Which coefficient of a TemperatureFunction it is, if it is one."""
    unit: str = ""
    low: float = -inf
    high: float = inf

    @property
    def scale(self) -> float:
        return _TERM_SCALES[self.order or 0]

    def read(self, value: Any) -> float:
        """Read a user's value, which needs a unit if the parameter has one."""
        if self.unit:
            return (
                magnitude(value, "m") * 1e10
                if self.unit == "angstrom"
                else magnitude(value, self.unit)
            )
        number, rest = split_quantity(value)
        if rest:
            raise MolalError(f"{self.name} is a plain number, not {quote(value)}")
        return number


def _marks(field: FieldInfo) -> list[Any]:
    """Return a field's types and constraints, from inside any Optional and Annotated."""
    marks, queue = [], [field.annotation, *field.metadata]
    while queue:
        marks.append(mark := queue.pop())
        queue += [*get_args(mark), *(mark.metadata if isinstance(mark, FieldInfo) else ())]
    return marks


def _described(name: str, record: Key, key: str, order: int | None, field: FieldInfo) -> Unknown:
    marks = _marks(field)
    is_function = any(get_origin(mark) is tuple for mark in marks)
    if float not in marks or (order is not None and not is_function):
        raise MolalError(
            f"{name} is not a number that can be fitted"
            if order is None
            else f"{key} has no temperature terms"
        )
    unit = next((mark for mark in marks if isinstance(mark, Unit)), None)
    lows = [getattr(mark, key) for mark in marks for key in ("gt", "ge") if hasattr(mark, key)]
    highs = [getattr(mark, key) for mark in marks for key in ("lt", "le") if hasattr(mark, key)]
    shown = "" if unit is None else "angstrom" if unit.name == "m" else unit.name
    low = max([*lows, 0.0] if unit and unit.positive else lows, default=-inf)
    return Unknown(
        name,
        record,
        key,
        (order or 0) if is_function else None,
        shown,
        low,
        min(highs, default=inf),
    )


class Records:
    """The records that a fit touches, as the model has them to begin with."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.records: dict[Key, dict[str, Any]] = {}
        self.thermal: dict[Key, float] = {}
        """The ionic strength to which each pair's temperature terms were stated."""

    def _provider(self, salt: Salt, name: str | None) -> Provider:
        setup = self.setup
        activity = setup.pairs.get(salt.name, (setup.activity, None))[0]
        in_use = [
            activity,
            setup.osmotic,
            setup.enthalpy,
            setup.density,
            setup.viscosity,
            setup.conductance,
        ]
        takers = {one.name: one for one in reversed(in_use) if one and one.parameters}
        if name is None and not activity.parameters:
            raise MolalError(f"{activity.name} has no parameters to fit")
        if name is not None and name not in takers:
            raise MolalError(unknown("provider with parameters", name, takers))
        return takers[name or activity.name]

    def _pair(self, salt: Salt, provider: Provider) -> Key:
        key = ("pairs", provider.name, salt.name)
        if key not in self.records:
            assert provider.parameters
            found = self.setup.pair(provider, salt)
            if found and found.parameters.follows_temperature():
                self.thermal[key] = found.thermal_strength or found.range.max_ionic_strength
            values = dict(found.source.values) if found else provider.parameters.guess(salt)
            self.records[key] = {"salt": salt.name, "theory": provider.name, **values}
        return key

    def usual(self, salt: Salt) -> list[str]:
        """Return the names to fit for a salt, if the user gives none."""
        parameters = self._provider(salt, None).parameters
        assert parameters
        return [f"{salt}.{key}" for key in parameters.guess(salt)]

    def _mixing(self, first: str, second: str) -> Key:
        key, setup = ("mixing", *sorted((first, second))), self.setup
        if key not in self.records:
            ions = [setup.vocabulary.species(name) for name in (first, second)]
            convention = "either" if ions[0].charge == ions[1].charge else setup.convention
            found = next(
                (r for r, _ in setup.library.mixing(*ions) if r.convention == convention), None
            )
            known = {"theta": found.theta, "psi": dict(found.psi)} if found else {"psi": {}}
            self.records[key] = {"ions": list(key[1:]), **known, "convention": convention}
        return key

    def unknown(self, text: str) -> Unknown:
        """Read a name such as NaCl.beta0[3], psi(Na+,Ba+2,Cl-) or lambda(CO2,Na+)."""
        indexed = re.fullmatch(r"(.*?)(?:\[(\d)\])?", str(text).replace(" ", "")[:200], re.DOTALL)
        assert indexed
        base, order = indexed[1], None if indexed[2] is None else int(indexed[2])
        suffix, known = f"[{order}]" if order else "", self.setup.vocabulary
        if (order or 0) >= len(_TERM_SCALES):
            raise MolalError(f"{text}: a function of temperature has the terms 0 to 5")
        if match := _PAIR.fullmatch(base):
            salt = known.salt(match[2])
            provider = self._provider(salt, match[1])
            assert provider.parameters
            if match[3] not in (fields := provider.parameters.model_fields):
                raise MolalError(unknown(f"parameter of {provider.name}", match[3], fields))
            name = f"{match[1] + ':' if match[1] else ''}{salt}.{match[3]}{suffix}"
            return _described(name, self._pair(salt, provider), match[3], order, fields[match[3]])
        if not (match := _TERM.fullmatch(base)):
            raise MolalError(
                f"cannot read {quote(text)}; write it as NaCl.beta0, theta(Na+,K+) or "
                "psi(Na+,K+,Cl-)"
            )
        term, species = match[1], [known.species(name) for name in match[2].split(",")]
        if len(species) not in {"theta": (2,), "psi": (3,)}.get(term, (2, 3)):
            raise MolalError(f"{text} has the wrong number of species")
        sign = sum((one.charge > 0) - (one.charge < 0) for one in species)
        names = [
            one.name
            for one in sorted(
                species, key=lambda s: (term == "psi" and s.charge * sign < 0, s.name)
            )
        ]
        name = f"{term}({','.join(names)}){suffix}"
        if term in ("theta", "psi"):
            return Unknown(name, self._mixing(*names[:2]), " ".join([term, *names[2:]]), order or 0)
        terms = self.setup.library.terms(set(names))
        value = next(
            (r.value for r, _ in terms if (r.term, *sorted(r.species)) == (term, *names)), 0.0
        )
        self.records.setdefault(
            ("terms", term, *names), {"term": term, "species": names, "value": value}
        )
        return Unknown(name, ("terms", term, *names), "value", order or 0)

    def value(self, one: Unknown) -> float:
        """Return the model's value; zero, or the middle of its range, if it has none."""
        holder, key = _slot(self.records, one)
        held = holder.get(key)
        if one.order is not None:
            return float([*_terms(held), *[0.0] * 6][one.order])
        if held is not None:
            return one.read(held)
        return 0.0 if one.low < 0 < one.high else one.low + min(1.0, (one.high - one.low) / 2)

    def sections(
        self, values: Iterable[tuple[Unknown, float]], stated: Callable[[Key], Mapping[str, Any]]
    ) -> dict[str, list[Any]]:
        """Return the pairs, mixing and terms of a parameter set with these values."""
        records = deepcopy(self.records)
        for one, value in values:
            holder, key = _slot(records, one)
            if one.order is None:
                holder[key] = f"{value!r} {one.unit}" if one.unit else value
            else:
                terms = _terms(holder.get(key))
                terms += [0.0] * (one.order + 1 - len(terms))
                terms[one.order] = value
                holder[key] = terms if len(terms) > 1 else value
        sections: dict[str, list[Any]] = {}
        for name, record in records.items():
            sections.setdefault(name[0], []).append({**record, **stated(name)})
        return sections


def _slot(records: Mapping[Key, dict[str, Any]], one: Unknown) -> tuple[dict[str, Any], str]:
    record, (key, _, third) = records[one.record], one.field.partition(" ")
    return (record[key], third) if third else (record, key)


def _terms(held: Any) -> list[float]:
    return [float(term) for term in (held if isinstance(held, list | tuple) else [held or 0.0])]
