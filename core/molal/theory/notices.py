"""What a result says of itself: its doubts, and its sources."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from molal_schemas.quantities import ZERO_CELSIUS


@dataclass(frozen=True)
class Notice:
    """A doubt about some properties."""

    kind: str
    """One of the kinds that docs/python.md lists, or a plugin's own."""
    level: Literal["warning", "note"]
    """With a warning the number may be wrong. A note is worth knowing, and harmless here."""
    properties: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text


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
    rms_error: float | None = None
    """Of the fit that gave them, on the scale of ln γ or of a ratio."""

    def __str__(self) -> str:
        values = ", ".join(f"{key} = {_show(value)}" for key, value in self.values.items())
        text = f"{self.subject} ({self.theory})" if self.theory else self.subject
        text += f": {values}." if values else ":"
        text += f" {self.citation}" + (f" [{self.origin}]" if self.origin else "")
        text += "" if self.rms_error is None else f"; rms error {self.rms_error:.2g}"
        return f"{text}. Note: {self.note}" if self.note else text


def _show(value: Any) -> str:
    if isinstance(value, list | tuple):
        return _show(value[0]) if len(value) == 1 else f"[{', '.join(map(_show, value))}]"
    number, _, unit = str(value).partition(" ")
    try:
        return f"{float(number):.7g} {unit}".strip()
    except ValueError:
        return str(value)


def celsius(temperature: float) -> str:
    """Word a temperature in K."""
    return f"{round(temperature - ZERO_CELSIUS, 2) + 0.0:g} °C"
