"""Write what follows from the table of properties: Result's annotations, and the docs' list."""

import re
from pathlib import Path

from molal.properties.table import TABLE
from molal_schemas.case import PROPERTIES

ROOT = Path(__file__).parents[1]


def annotations():
    for name, entry in TABLE.items():
        if not entry.of:
            yield f"    {name}: {'Quantity' if entry.unit else 'float'}\n"


def rows():
    for name, entry in TABLE.items():
        call = f"{name}({entry.of})" if entry.of else name
        yield f"| `{call}` | {PROPERTIES[name]} | {entry.compute.__doc__} |\n"


def generated():
    """Return each file's text, with the lines that follow its marker replaced."""
    places = {
        "core/molal/result.py": ("scripts/write_properties.py.\n", annotations()),
        "docs/python.md": ("| meaning |\n|---|---|---|\n", rows()),
    }
    texts = {}
    for name, (marker, lines) in places.items():
        head, _, tail = (ROOT / name).read_text("utf-8").partition(marker)
        texts[ROOT / name] = head + marker + "".join(lines) + re.sub(r"(.+\n)+", "", tail, count=1)
    return texts


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
