"""A coefficient as a function of temperature."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from molal_schemas.base import Number


def _coefficients(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


TemperatureFunction = Annotated[
    tuple[Number, ...],
    Field(min_length=1, max_length=6),
    BeforeValidator(_coefficients, json_schema_input_type=float | list[float]),
]
"""A number, or a0 to a5 of a0 + a1(1/T − 1/Tr) + a2 ln(T/Tr) + a3(T − Tr) + a4(T² − Tr²)
+ a5(1/T² − 1/Tr²), with Tr = 298.15 K."""
