"""Opening and decoding text files, in one place."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

from ppred.errors import InputError
from ppred.warning import warn

MAX_FILE_BYTES = 500_000_000

_START_BYTES = 4096
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = bytes(set(range(32)) - set(b"\t\n\v\f\r\x1a\x1b"))


def path_on_disk(path: Path) -> Path:
    """`path` as the file system spells it: a Mac writes "å" as "a" followed by a ring."""
    if str(path).isascii() or path == path.parent or os.path.lexists(path):
        return path
    folder, wanted = path_on_disk(path.parent), unicodedata.normalize("NFC", path.name)
    try:
        names = [entry.name for entry in folder.iterdir()]
    except OSError:
        names = []
    found = (name for name in names if unicodedata.normalize("NFC", name) == wanted)
    return folder / (path.name if path.name in names else next(found, path.name))


def file_start(path: Path) -> bytes:
    """The first bytes of a file that exists and is not empty."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file in it.")
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    try:
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    if not start:
        raise InputError(f"{path.name} is empty.")
    return start


def check_size(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse a file that is too large to be read whole."""
    if (size := path.stat().st_size) > limit:
        raise InputError(
            f"{path.name} holds {size / 1e6:,.0f} MB, and the limit for such a file is "
            f"{limit / 1e6:,.0f} MB. Export only the part that is needed."
        )


def _wide_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that UTF-16's zero bytes betray."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.35 * len(start) and min(even, odd) < 0.02 * len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def is_text(start: bytes) -> bool:
    """Whether a file that starts with these bytes is text."""
    start = start[:_START_BYTES].rstrip(b"\0") or b"\0"
    controls = len(start) - len(start.translate(None, _CONTROL))
    return _wide_encoding(start) is not None or controls <= max(0.01 * len(start), b"\n" in start)


def _code_page(data: bytes) -> str:
    """Western European, unless whole words are written outside ASCII."""
    accents = [letter for letter in data[:200_000].decode(errors="replace") if not letter.isascii()]
    if accents.count("\ufffd") < 0.3 * len(accents):
        return "utf-8"  # with a stray byte
    lines = b"\n".join(line for line in data[:200_000].splitlines() if not line.isascii())
    if b"\xff" * 4 not in lines.translate(bytes(128) + b"\xff" * 128):
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = ["cp1251", "cp1252", "cp1253", "cp1256", "cp866", "gb18030", "cp932", "cp949"]
    best = from_bytes(lines, cp_isolation=pages).best()
    return best.encoding if best else "cp1252"


def read_decoded(path: Path, encoding: str | None = None) -> tuple[str, str]:
    """A file's text, with "\\n" for every line end, and the name of its encoding."""
    start = file_start(path)
    check_size(path)
    if encoding is None and not is_text(start):
        raise InputError(f"{path.name} is not a text file.")
    data = path.read_bytes()
    stated = encoding or _wide_encoding(start)
    encoding = stated or "utf-8"
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise InputError(f'{path.name}: "{encoding}" is no encoding. Try cp1252.') from error
    except UnicodeError as error:
        if stated:
            raise InputError(
                f"{path.name} is not valid {stated}: it is damaged, cut short or in another "
                "encoding. Save it again as UTF-8."
            ) from error
        # A wrong code page can change a name or a remark, never a number.
        encoding = _code_page(data)
        text = data.decode(encoding, errors="replace")
        if encoding != "cp1252":
            warn(
                "text_encoding",
                f"{path.name} is not valid UTF-8, and is read as {encoding} as far as it can be. "
                'If names come out wrong, save it as UTF-8, or name its "encoding".',
            )
    text = text.rstrip("\x1a\0")
    if "\x1b" in text or "\0" in text:  # a terminal's colours, and a fixed field's padding
        text = re.sub(r"\x1b\[[\d;]*m", "", text).replace("\0", " ")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text).replace("\ufeff", ""), encoding


def read_text(path: Path, encoding: str | None = None) -> str:
    """A file's text, whatever its encoding, with "\\n" for every line end."""
    return read_decoded(Path(path), encoding)[0]
