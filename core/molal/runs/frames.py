"""A pandas DataFrame in, and a DataFrame out."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from molal.errors import MolalError, refusing
from molal.model.system import Resolved
from molal.runs.job import Job
from molal_schemas import Case


def evaluate_frame(
    model: Resolved,
    frame: Any,
    properties: Sequence[str],
    minerals: Sequence[str],
    options: Mapping[str, Any],
) -> tuple[Any, list[str]]:
    """Return the frame with the results beside it, and the notices about its columns."""
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        raise MolalError("expected a pandas DataFrame")
    with refusing():
        case = Case.model_validate(
            {"table": {"file": "", **options}, "properties": properties, "minerals": minerals}
        )
    job = Job(case, {"": model}, frame)
    blocks = [block for _, block in job]
    added: dict[str, Any] = {
        column.header(): np.concatenate([np.empty(0), *(block.values[column] for block in blocks)])
        for column in job.columns
    }
    notes = [block.notes() for block in blocks]
    added["warnings"] = np.array([text for texts, _ in notes for text in texts], object)
    added["error"] = np.array([text for _, texts in notes for text in texts], object)
    assert job.samples
    if job.samples.is_turned:  # its rows were determinations, and these are samples
        (_, head), *rows = job.samples.sheet.rows()
        frame = type(frame)([row for _, row in rows], columns=head)
    result = frame.assign(
        **{name + "'" * (name in frame.columns): values for name, values in added.items()}
    )
    result.attrs["sources"] = list(
        dict.fromkeys(str(one) for block in blocks for one in block.sources.values())
    )
    result.attrs["columns"] = job.samples.readings()
    return result, job.samples.notices(job.samples.fields)
