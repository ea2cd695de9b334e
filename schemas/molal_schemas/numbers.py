"""Reading a number and the text after it. Nothing is evaluated, and no comma is guessed."""

import math
import re
import unicodedata
from numbers import Real

from molal_schemas.base import quote

MAX_LENGTH = 200

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-") | dict.fromkeys("\u200b\ufeff", ""))
_NUMBER = re.compile(
    r"([+-]?)((?:\d{1,3}(?: \d{3})+(?!\d)|\d|(?=[.,]\d))[\d.,]*)([eE][+-]?\d+)?\s*(.*)"
)
_PLAIN = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,30})?(?:e-[0-9]{1,2})?) ([A-Za-wyz][A-Za-z/]{0,20})")
_GROUPED = r"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+"


def clean(text: str) -> str:
    """Fold typographic variants (spaces, dashes, subscripts) into plain text."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"{quote(text)} is longer than the limit of {MAX_LENGTH} characters")
    return " ".join(
        unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_DASHES).split()
    )


def _digits(text: str) -> str:
    """Rewrite digits with any grouping and decimal mark as Python reads them."""
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f"{text} is ambiguous: write {text.replace(',', '')} or {text.replace(',', '.')}"
        )
    if re.fullmatch(r"[\d ]*[.,]?\d*", text):
        return text.replace(" ", "").replace(",", ".")
    for mark, point in ",.", ".,":
        if re.fullmatch(_GROUPED.format(mark=mark) + rf"(?:\{point}\d*)?", text):
            return text.replace(mark, "").replace(point, ".")
    raise ValueError(f"cannot read {quote(text)} as a number")


def split_quantity(value: object) -> tuple[float, str]:
    """Return the finite number in a value, and the unit after it ("" if there is none)."""
    if isinstance(value, str) and (plain := _PLAIN.fullmatch(value)):
        return float(plain[1]), plain[2]
    if (
        getattr(value, "shape", None) == ()
        and hasattr(value, "dtype")
        and not hasattr(value, "m_as")
    ):
        value = value.item()  # type: ignore[attr-defined]  # pint_xarray makes magnitudes arrays
    if isinstance(value, Real) and not isinstance(value, bool):
        number, unit = float(value) if abs(value) < 1e308 else math.inf, ""  # type: ignore[operator]
    elif isinstance(value, str):
        if re.match(r"\s*[\d.,]+[⁰¹²³⁴⁵⁶⁷⁸⁹⁻½¼¾]", value):
            raise ValueError(f"cannot read the number in {quote(value)}; write it as in 1.5e-3")
        text = clean(value)
        match = _NUMBER.fullmatch(text)
        if match is None:
            finite = "finite " if re.match(r"[+-.]*(nan|inf)", text, re.IGNORECASE) else ""
            raise ValueError(f"{quote(value)} does not start with a {finite}number")
        sign, digits, exponent, unit = match.groups()
        if re.match(r"[\d*^/+×-]|x ?\d", unit) and not re.match("1?/ ?[A-Za-z]", unit):
            raise ValueError(f"{quote(value)} is not one number and a unit; write it as in 1.5e-3")
        number = float(sign + _digits(digits) + (exponent or ""))
    else:
        raise ValueError(f"expected a number with its unit, not {quote(value)}")
    if not math.isfinite(number):
        raise ValueError(f"{quote(value)} is not a finite number")
    return number, unit
