"""Bytes to text, in one place: byte-order marks, UTF-16, legacy code pages and line ends."""

import codecs
import re
import unicodedata
from pathlib import Path

from siteloads.core.errors import InputError
from siteloads.formats.limits import read_bytes

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "gb18030", "cp932", "cp949", "cp950"]
_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="ignore") or chr(byte)
    for byte in range(128, 256)
}
# The second byte of a Japanese letter may be ASCII.
_FOREIGN_WORD = re.compile("[\udc80-\udcff]{3}|(?:[\udc81-\udc9f][@-~]){3}")
_SAMPLE_BYTES = 4096
_SHAPE = str.maketrans("123456789-", "000000000+")


def read_text(
    path: str | Path, *, encoding: str | None = None, notes: list[str] | None = None
) -> str:
    """The text of a file, which may be gzipped, with every line end as a line feed.

    A guess at a legacy code page is added to `notes`.
    """
    return decode_text(read_bytes(path), path, encoding=encoding, notes=notes)


def decode_text(
    data: bytes, source: object, *, encoding: str | None = None, notes: list[str] | None = None
) -> str:
    """As `read_text`, for bytes already in hand. `source` names them in messages."""
    encoding = wide_encoding(data) or encoding
    if encoding:
        text = _decode_as(data, encoding, source)
    elif looks_binary(data):
        raise InputError(
            f"{source} is not text: it holds control bytes. Check that it is the right file, or "
            "export it again as text."
        )
    else:
        text = _decode_unmarked(data.removeprefix(codecs.BOM_UTF8), [] if notes is None else notes)
    if not text.isascii():
        # Files joined end to end have a mark at each joint; macOS keeps accents apart.
        text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
        text = text.replace("\xa0", " ").replace("\u202f", " ")  # no-break spaces
    if "\r" in text:
        text = re.sub(r"\r\r\n|\r\n|\r", "\n", text)
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS


def decode_label(data: bytes) -> str:
    """A name or unit from a binary file, in UTF-8 or else the Western code page, unpadded."""
    return _decode_western(data).replace("\0", " ").strip()


def decode_labels(fields: list[bytes]) -> list[str]:
    """As `decode_label` for many, in one pass."""
    text = _decode_western(b"\0".join(fields))
    if text.count("\0") != len(fields) - 1:
        return [decode_label(field) for field in fields]
    return [label.strip() for label in text.split("\0")]


def wide_encoding(data: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec that `data` is in, by its mark or by every other byte being 0."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and not looks_binary(letters):
            return encoding
    return None


def looks_binary(data: bytes) -> bool:
    """Whether `data` begins with more control bytes than padding or a stray one explains."""
    sample = data[:_SAMPLE_BYTES]
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]", sample))
    return controls > 0.01 * len(sample) or sample.count(0) > 0.25 * len(sample)


def is_cut_number(last: str, before: list[str]) -> bool:
    """Whether a file's last number ends sooner than all above it do, as 6.218 of 6.218E+02."""
    *usual, own = (text.lstrip("+-").translate(_SHAPE).lstrip("0") for text in (*before, last))
    return all(shape.startswith(own) and shape != own for shape in usual)


def _decode_as(data: bytes, encoding: str, source: object) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(
            f"The encoding {encoding!r} given for {source} is unknown. Use a name such as "
            "'utf-8', 'cp1252' or 'gbk'."
        ) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{source}, line {line}: not valid {encoding} ({error.reason}). Save the file again "
            "as UTF-8, or give its true `encoding`."
        ) from None


def _decode_western(data: bytes) -> str:
    """UTF-8 wherever it is valid, and cp1252 for the bytes between."""
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("utf-8", errors="surrogateescape").translate(_WESTERN)


def _decode_unmarked(data: bytes, notes: list[str]) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    # Western text has an accent or a symbol here and there; other scripts fill whole words.
    escaped = data.decode("utf-8", errors="surrogateescape")
    encoding = _guess_code_page(data) if _FOREIGN_WORD.search(escaped) else None
    notes.append(
        f"The text is not UTF-8 and was read as {encoding or 'cp1252'}. If letters look wrong, "
        "give the `encoding`."
    )
    return data.decode(encoding, errors="replace") if encoding else escaped.translate(_WESTERN)


def _guess_code_page(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    # The numbers around the few words would drown the evidence.
    words = re.findall(rb"[\x80-\xff][\x40-\xff ]*", data[: 2**22])
    best = from_bytes(b" ".join(words[:500]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
