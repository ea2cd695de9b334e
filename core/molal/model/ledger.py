"""What a calculation rests on, and what may be wrong with it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from molal.errors import MolalError
from molal.theory.lookup import Range
from molal.theory.math import Value
from molal.theory.state import State
from molal.theory.water import Water
from molal_schemas.quantities import ROOM_TEMPERATURE, ZERO_CELSIUS
from molal_schemas.species import Species

Kind = Literal["extrapolated", "missing", "continued", "domain", "note", "heat"]
Condition = Callable[[State], Value]

# A range that ends at 25 °C still holds at 298.16 K, and one that ends at 6 mol/kg at 6.0001.
_KELVIN_SLACK = 0.05
_STRENGTH_SLACK = 1.0001


@dataclass(frozen=True)
class Source:
    """Parameters that a result used."""

    subject: str
    theory: str
    values: Mapping[str, Any]
    citation: str
    origin: str = ""
    """The parameter set, file or table that held them."""
    note: str = ""

    def __str__(self) -> str:
        values = ", ".join(f"{key} = {_show(value)}" for key, value in self.values.items())
        text = f"{self.subject} ({self.theory})" if self.theory else self.subject
        text += f": {values}." if values else ":"
        text += f" {self.citation}" + (f" [{self.origin}]" if self.origin else "")
        return f"{text}. Note: {self.note}" if self.note else text


def _show(value: Any) -> str:
    if isinstance(value, list | tuple):
        return _show(value[0]) if len(value) == 1 else f"[{', '.join(map(_show, value))}]"
    number, _, unit = str(value).partition(" ")
    try:
        return f"{float(number):.7g} {unit}".strip()
    except ValueError:
        return str(value)


class Check(NamedTuple):
    """A doubt or a refusal. `applies` takes floats for a Result, and traced values for a Kernel."""

    kind: Kind
    applies: Condition
    message: str
    item: Callable[[State], str]
    refuses: bool = False


def all_above(species: Iterable[Species], molality: float = 0.0) -> Condition:
    """Return the condition that each of the species is above a molality."""
    listed = tuple(species)

    def applies(state: State) -> Value:
        holds: Value = True
        for one in listed:
            holds = holds & (state.m.get(one, 0.0) > molality)
        return holds

    return applies


def celsius(temperature: float) -> str:
    """Word a temperature in K."""
    return f"{round(temperature - ZERO_CELSIUS, 2) + 0.0:g} °C"


class Ledger:
    """The sources and checks gathered while providers run."""

    def __init__(self, refuse_extrapolation: bool = False) -> None:
        self._refuse_extrapolation = refuse_extrapolation
        self.sources: dict[tuple[str, str], Source] = {}
        self.checks: dict[tuple[str, str], Check] = {}

    def cite(self, source: Source) -> None:
        self.sources.setdefault((source.subject, source.theory), source)

    def add(
        self,
        kind: Kind,
        applies: Condition,
        message: str,
        item: str = "",
        detail: Callable[[State], str] | None = None,
        refuses: bool = False,
    ) -> None:
        """Add a check, once. `detail` words the item for the state at hand."""
        refuses = refuses or (self._refuse_extrapolation and "is extrapolated" in message)
        check = Check(kind, applies, message, detail or (lambda _: item), refuses)
        self.checks.setdefault((message, item), check)

    def limit(self, subject: str, theory: str, stated: Range, present: Condition) -> None:
        """Check a range, at the mixture's ionic strength, whenever `present` holds."""
        strength, low, high = stated
        if strength < float("inf"):
            self.add(
                "extrapolated",
                lambda s: (s.ionic_strength > strength * _STRENGTH_SLACK) & present(s),
                f"{theory} is extrapolated in ionic strength",
                f"{subject} (stated to {strength:.3g} mol/kg)",
            )
        span = f"at {celsius(low)} only" if low == high else f"{celsius(low)} to {celsius(high)}"
        cold, hot = low - _KELVIN_SLACK, high + _KELVIN_SLACK
        self.add(
            "extrapolated",
            lambda s: ((s.water.temperature < cold) | (s.water.temperature > hot)) & present(s),
            f"{theory} is extrapolated in temperature (stated {span})",
            subject,
        )

    def review(self, state: State, heat: bool = False) -> list[str]:
        """Return the warnings for a state of floats, or refuse it. Those on heats come apart."""
        held = [c for c in self.checks.values() if (c.kind == "heat") == heat and c.applies(state)]
        return self.judge(held, state)

    def judge(self, held: list[Check], state: State) -> list[str]:
        """Word the checks that hold, or raise the first that refuses."""
        if not held:
            return []
        if refusals := [check for check in held if check.refuses]:
            first = min(refusals, key=lambda check: check.kind == "extrapolated")
            (text,) = _worded(
                (check for check in refusals if check.message == first.message), state
            )
            asked = first.kind in ("extrapolated", "heat")
            why = "; the model has extrapolation: error" if asked else ""
            raise MolalError(text + why)
        return _worded(held, state)

    def standing(self, species: Iterable[Species]) -> list[str]:
        """Return the warnings that hold at any temperature once all the species are plentiful."""
        state = State(dict.fromkeys(species, 1.0), Water(ROOM_TEMPERATURE))
        checks = self.checks.values()
        held = [c for c in checks if c.kind in ("missing", "note") and c.applies(state)]
        return _worded([*held, *(check for check in checks if check.kind == "heat")], state)


def _worded(checks: Iterable[Check], state: State) -> list[str]:
    """Word checks, joining those that share a message."""
    items: dict[str, list[str]] = {}
    for check in checks:
        items.setdefault(check.message, []).append(check.item(state))
    return [
        f"{text}: {', '.join(listed)}" if any(listed) else text for text, listed in items.items()
    ]
