"""What `molal list` prints."""

import sys
from typing import Any

from molal.cli.display import console_for, paragraph, print_table
from molal.model.registry import Registry

_PROPERTIES = ("activity", "osmotic", "conductance", "enthalpy")


def _offer(registry: Registry, name: str, kind: str) -> str:
    if name in registry.names(kind):
        return "own"
    derived = kind in ("osmotic", "enthalpy") and name in registry.names("activity")
    return "derived" if derived else "absent"


def _summary(provided: Any) -> str:
    text = provided.__doc__ if isinstance(provided, type) else provided.summary
    return (text or "").strip().partition("\n")[0]


def print_listing() -> None:
    """Show the theories, parameter sets and plugins."""
    console, registry = console_for(sys.stdout), Registry()
    names = sorted({name for kind in _PROPERTIES for name in registry.names(kind)})
    rows = [[name, *(_offer(registry, name, kind) for kind in _PROPERTIES)] for name in names]
    print_table(console, ["theory", *_PROPERTIES], rows)
    console.print()
    paragraph(
        console,
        "Derived means from the theory's Gibbs energy. That is also what a theory with its own "
        "osmotic or enthalpy law gives, unless the model names that law.",
        lead="",
    )
    sections = {
        "Activity theories": "activity",
        "Mixing terms": "mixing",
        "Conductance": "conductance",
        "Density": "density",
        "Viscosity": "viscosity",
        "Parameter sets": "parameter_sets",
    }
    for title, kind in sections.items():
        console.print("\n" + title, style="bold")
        for provided in registry.all(kind):
            paragraph(console, f"{provided.name}: {_summary(provided)}", lead="  - ")
    console.print("\nPlugins", style="bold")
    for name, origin in registry.plugins.items():
        paragraph(console, f"{name} ({origin})", lead="  - ")
    for name, why in registry.failures.items():
        paragraph(console, f"{name} failed to load: {why}", lead="  - ")
