"""A result as HTML, for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape


def html_report(
    rows: Iterable[Sequence[str]], warnings: Iterable[str], sources: Iterable[str] = ()
) -> str:
    """Return a table with a head for each row, the warnings, and the sources folded away."""
    cells = (
        f"<tr><th>{escape(head)}</th>{''.join(f'<td>{escape(cell)}</td>' for cell in rest)}</tr>"
        for head, *rest in rows
    )
    doubts, cited = (
        "".join(f"<li>{escape(text)}</li>" for text in one) for one in (warnings, sources)
    )
    return (
        f"<table>{''.join(cells)}</table>"
        + (doubts and f"<p><b>Warnings</b></p><ul>{doubts}</ul>")
        + (cited and f"<details><summary>Sources</summary><ul>{cited}</ul></details>")
    )
