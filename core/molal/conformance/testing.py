"""The checks of `molal plugin check`, for pytest."""

from collections.abc import Iterable, Sequence

from molal.errors import MolalError
from molal_schemas.base import unknown

CHECKS = (
    "dilution",
    "gibbs-duhem",
    "derivatives",
    "trace-ions",
    "units",
    "continuity",
    "citation",
    "pickling",
)


def check_theory(
    name: str,
    check: str | None = None,
    *,
    plugins: Iterable[object] = (),
    salts: Sequence[str] = (),
) -> str:
    """Run one of CHECKS, or all, on the providers of a name, and return what was found.

    A failure is an AssertionError that says what to mend.
    """
    from molal.conformance import checks
    from molal.conformance.subject import Subject

    if check not in (None, *CHECKS):
        raise MolalError(unknown("check", check, CHECKS))
    subject = Subject(name, plugins, salts)
    return "; ".join(f"{one}: {checks.run(one, subject)}" for one in ([check] if check else CHECKS))
