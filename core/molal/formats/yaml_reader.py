"""YAML 1.2 to plain data, with the line of every key, and within the stated limits.

Data is built from the parser's events, so no tag is ever acted on, and a file that is too deep or
that expands too far is refused before it is built.
"""

import re
from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from molal.errors import MolalError
from molal.formats.text import MAX_BYTES, read_text
from molal_schemas.base import Place

MAX_DEPTH = 50

_WORDS = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
}
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_TEXT_KEYS = ("name", "source", "note")  # a sample called 007 keeps its zeros


class _Node(NamedTuple):
    value: Any
    size: int
    height: int


class Document(NamedTuple):
    """A file's data, and the line on which each place in it starts."""

    path: Path
    data: Any
    lines: dict[Place, int]

    def locate(self, error: MolalError) -> MolalError:
        """Return the error with the file and the line of its place."""
        place = error.place
        while place not in self.lines:
            place = place[:-1]
        return MolalError(f"{self.path}, line {self.lines[place]}: {error}")


def _scalar(event: Any, place: Place) -> Any:
    text = event.value
    if event.style:
        return text
    if place and place[-1] in _TEXT_KEYS:
        return None if text in ("", "~", "null") else text
    if text in _WORDS:
        return _WORDS[text]
    if len(text) > 200:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _FLOAT.fullmatch(text) else text


class _Builder:
    def __init__(self, path: Path, stream: Iterator[Any]) -> None:
        self._path, self._stream = path, stream
        self._anchors: dict[str, _Node] = {}
        self._size = 0
        self.lines: dict[Place, int] = {}

    def refuse(self, event: Any, message: str) -> MolalError:
        return MolalError(f"{self._path}, line {event.start_mark.line + 1}: {message}")

    def node(self, event: Any, place: Place) -> _Node:
        self.lines.setdefault(place, event.start_mark.line + 1)
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise self.refuse(
                    event, f"*{event.anchor} refers to nothing that is complete above it"
                )
            return self._counted(event, place, self._anchors[event.anchor])
        if event.tag:
            raise self.refuse(event, f"tags such as {event.tag} are not read")
        if isinstance(event, events.ScalarEvent):
            node = self._counted(
                event, place, _Node(_scalar(event, place), len(event.value) + 1, 0)
            )
        else:
            before = self._size
            self._counted(event, place, _Node(None, 1, 1))
            is_mapping = isinstance(event, events.MappingStartEvent)
            value, height = self._mapping(event, place) if is_mapping else self._sequence(place)
            node = _Node(value, self._size - before, height + 1)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _counted(self, event: Any, place: Place, node: _Node) -> _Node:
        self._size += node.size
        if len(place) + node.height > MAX_DEPTH:
            raise self.refuse(event, f"nested deeper than the limit of {MAX_DEPTH} levels")
        if self._size > MAX_BYTES:
            raise self.refuse(event, "with its aliases expanded, this passes the limit of 10 MB")
        return node

    def _sequence(self, place: Place) -> tuple[list[Any], int]:
        nodes: list[_Node] = []
        while not isinstance(event := next(self._stream), events.SequenceEndEvent):
            nodes.append(self.node(event, (*place, len(nodes))))
        return [node.value for node in nodes], max((node.height for node in nodes), default=0)

    def _mapping(self, start: Any, place: Place) -> tuple[dict[str, Any], int]:
        values: dict[str, Any] = {}
        height = 0
        while not isinstance(event := next(self._stream), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent) or event.tag:
                raise self.refuse(event, "a key must be plain text; put quotes around it")
            key, here = event.value, (*place, event.value)
            if key in values:
                raise self.refuse(event, f"{key} is given twice; first on line {self.lines[here]}")
            self.lines[here] = event.start_mark.line + 1
            self._size += len(key)
            node = self.node(next(self._stream), here)
            if start.flow_style and node.value is None and key[:1].isdigit():
                raise self.refuse(
                    event,
                    f"inside {{ }} a comma ends a value, which leaves '{key:.40}' on its own; "
                    "write a decimal point, or put quotes around the amount",
                )
            values[key], height = node.value, max(height, node.height)
        merged = values.pop("<<", [])
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise self.refuse(start, "<< takes a mapping, or a list of mappings")
            values = defaults | values
        return values, height


def _syntax(path: Path, text: str, error: YAMLError) -> MolalError:
    mark = getattr(error, "problem_mark", None)
    line = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
    problem = getattr(error, "problem", None) or str(error).splitlines()[0]
    if (context := getattr(error, "context_mark", None)) and context.line != line:
        problem += f", in what starts on line {context.line + 1}"
    if pasted := re.search(r"(^ *-?|:)\xa0", text, re.MULTILINE):
        line, problem = text.count("\n", 0, pasted.start()), "a no-break space; type a plain one"
    elif "\\t" in problem:
        problem = "a tab; YAML is indented with spaces"
    elif "'['" in problem:
        problem += "; put quotes around a name with brackets"
    return MolalError(f"{path}, line {line + 1}: not valid YAML: {problem}")


def read_yaml(path: Path) -> Document:
    """Read a file that holds one YAML document."""
    text = read_text(path)
    stream = YAML(typ="safe", pure=True).parse(text)
    builder, roots = _Builder(path, stream), []
    try:
        for event in stream:
            if isinstance(event, events.DocumentStartEvent):
                root = builder.node(next(stream), ()).value
                roots += [] if root is None else [root]
                if len(roots) > 1:
                    raise builder.refuse(event, "a second document; a file holds one")
    except YAMLError as error:
        raise _syntax(path, text, error) from None
    except (AssertionError, ValueError) as error:  # how ruamel meets a bad %YAML line or escape
        raise MolalError(f"{path}: not valid YAML: {error}") from None
    if not roots:
        raise MolalError(f"{path} is empty")
    return Document(path, roots[0], builder.lines)


def as_yaml(data: Any) -> str:
    """Write plain data, with its keys in their order."""
    writer, text = YAML(typ="safe", pure=True), StringIO()
    writer.default_flow_style, writer.width = None, 100
    writer.representer.sort_base_mapping_type_on_output = False
    writer.dump(data, text)
    return text.getvalue()
