"""Bytes on disk to text and back."""

import codecs
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from molal.errors import MolalError

MAX_BYTES = 10_000_000

_UTF8_LETTER = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x88][\x80-\xbf]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def has_utf8_letter(data: bytes) -> bool:
    return not data.isascii() and bool(_UTF8_LETTER.search(data))


def encodings_of(data: bytes) -> tuple[str, ...]:
    """Return the encodings to try, from the first bytes of a file."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data[:2]:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return "utf-8", "cp1252"


def read_text(path: Path, mixed: bool = False) -> str:
    """Read a file of up to 10 MB in UTF-8, UTF-16 or Windows-1252, with any line ends.

    `mixed` lets stray bytes pass, for a format in which only comments are more than ASCII.
    """
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise MolalError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_BYTES:
        raise MolalError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB")
    for encoding in encodings_of(data):
        try:
            text = data.decode(encoding, "replace" if mixed and "utf-8" in encoding else "strict")
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and has_utf8_letter(data):
                line = data.count(b"\n", 0, error.start) + 1
                raise MolalError(
                    f"{path}, line {line}: the file mixes UTF-8 with another encoding; "
                    "save it as UTF-8"
                ) from None
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise MolalError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252")


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch file that takes the place of `path` only if the block ends well."""
    try:
        if path.exists():
            if any(one.exists() and path.samefile(one) for one in inputs):
                raise MolalError(f"{path} is an input; choose another file for the output")
            if not path.is_file():
                raise MolalError(f"cannot write {path}: it is not a regular file")
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".molal-") as folder:
            scratch = Path(folder) / target.name
            yield scratch
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
    except OSError as error:
        raise MolalError(f"cannot write {path}: {error.strerror}") from None
