"""From a file's bytes to its lines of text."""

import codecs
import re
from pathlib import Path

from legdiff import InputError

MAX_TEXT_BYTES = 500_000_000
MAX_LINES = 25_000_000

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')


def read_bytes(path: Path, count: int) -> bytes:
    """The first `count` bytes of a file."""
    try:
        with path.open("rb") as stream:
            return stream.read(count)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


def read_lines(path: Path, *, encoding: str | None = None) -> list[str]:
    """The lines of a text file, whatever its line ends; line n is at index n - 1.

    Without `encoding`, a byte-order mark decides; then UTF-16 by its zero bytes, UTF-8, and
    Windows-1252. The Windows code pages agree on digits and punctuation, so a wrong guess
    among them can garble a column's name and never a number.
    """
    size = path.stat().st_size if path.is_file() else 0  # That of a pipe is not known.
    data = b"" if size > MAX_TEXT_BYTES else read_bytes(path, size or MAX_TEXT_BYTES + 1)
    if max(size, len(data)) > MAX_TEXT_BYTES:
        raise InputError(
            f"{path} is past the limit of {MAX_TEXT_BYTES // 10**6} MB for a text file. "
            "Save it as .npy or .npz, or cut it down."
        )
    try:
        text = data.decode(encoding) if encoding else _decode(data)
    except LookupError:
        raise InputError(
            f"{encoding!r} is not a text encoding. Try utf-8, utf-16 or cp1251."
        ) from None
    except UnicodeError as error:
        raise InputError(f"{path} cannot be decoded ({error}). Is it whole?") from error
    del data
    if _CONTROL.search(text, 0, 10_000):
        raise InputError(f"{path} is not text, nor in a binary format that legdiff reads.")
    # Ctrl-Z ends the files of some instruments.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path} is past the limit of {MAX_LINES:,} lines. Save it as .npz.")
    return _unwrapped(text.split("\n"))


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) // 3:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def _unwrapped(lines: list[str]) -> list[str]:
    """Join a heading that a spreadsheet wrapped inside quotes; blanks keep the numbering."""
    for index in range(min(len(lines) - 1, 100)):
        if lines[index].count('"') % 2 and _OPEN_QUOTE.search(lines[index]):
            for last in range(index + 1, min(len(lines), index + 4)):
                if '"' in lines[last]:
                    lines[index : last + 1] = [""] * (last - index) + [
                        " ".join(lines[index : last + 1])
                    ]
                    break
    return lines
