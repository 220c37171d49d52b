"""From a path or a stream to bytes, and from bytes to text."""

import codecs
import gzip
import io
import os
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from nearunity._base.errors import InputError, InputTypeError, NearUnityError
from nearunity._base.size_limits import SIZE_LIMITS, enforce

Source = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK = 2**20
_BYTE_ORDER_MARKS = (  # UTF-32 comes first because its little-endian mark begins like UTF-16's.
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
_OTHER_FORMATS = {
    "a web page or XML": r"\s*<(?:!doctype|html|\?xml|table|head|body)",
    "JSON": r'\s*(?:\[\s*)?(?:\{\s*"|\[\s*["\d])',
    "a PDF": r"%PDF-",
    "binary data": r"[^\0]*\0",
}


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a damaged file into an `InputError`."""
    try:
        yield
    except (NearUnityError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in a Rust library is not an Exception.
        raise InputError(
            f"The file cannot be read as {kind} ({error}). It may be damaged, cut short or "
            "protected by a password. Download it again, or save it as CSV."
        ) from error


def load(source: Source) -> bytes | str:
    """The content of a path, of standard input ("-") or of an open file, unpacked."""
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise InputTypeError(
            f"path must be a file name, '-' or an open file, not {type(source).__name__}."
        )
    if isinstance(source, str) and re.match(r"[a-zA-Z][a-zA-Z0-9+]+://", source):
        raise InputError(f"path {source!r} is a URL. Download the file and give its path.")
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                enforce("file size", os.fstat(file.fileno()).st_size, "The file's size in bytes")
                content = _drain(file)
        else:
            content = _drain(source)
    except NearUnityError:
        raise
    except UnicodeError as error:
        raise InputError(
            f"The open file cannot decode its text ({error}). Open it in binary mode."
        ) from error
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        shown = os.fspath(source) if isinstance(source, os.PathLike) else source
        raise InputError(f"Cannot read {shown!r}: {reason}. Check the path.") from error
    return content if isinstance(content, str) else _unpack(content)


def _drain(stream: IO[Any] | gzip.GzipFile) -> bytes | str:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > SIZE_LIMITS["file size"]:
            enforce("file size", size, "The number of bytes read so far")
    return chunks[0][:0].join(chunks) if chunks else b""


def _unpack(content: bytes) -> bytes | str:
    """The one file in a gzip or zip archive. A zipped workbook format stays as it is."""
    if content.startswith(b"\x1f\x8b"):
        with reading("gzip"), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            return _drain(stream)
    if not content.startswith(b"PK\x03\x04"):
        return content
    with reading("a workbook or zip archive"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            return content
        names = [name for name in archive.namelist() if not re.search(r"/$|^__MACOSX/", name)]
        if len(names) != 1:
            raise InputError(
                f"The zip archive holds {len(names)} files. Unpack it and give the one to read."
            )
        enforce("file size", archive.getinfo(names[0]).file_size, "The unpacked size in bytes")
        with archive.open(names[0]) as member:
            return _drain(member)


def decode(content: bytes | str, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, with every kind of line end as a newline."""
    text = content if isinstance(content, str) else _decode(content, encoding, notes)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    for kind, opening in _OTHER_FORMATS.items():
        if re.match(opening, text[:4096], re.IGNORECASE):
            raise InputError(
                f"The file looks like {kind}, not a table. Save the data as CSV or xlsx; "
                "if it is text in a rare encoding, name that with --encoding."
            )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    known = encoding or _marked_encoding(content)
    try:
        return content.decode(known or "utf-8")
    except (LookupError, ValueError) as error:
        if known:
            raise InputError(
                f"The file cannot be decoded as {known!r} ({error}). "
                "Name its encoding, such as --encoding cp1252."
            ) from error
    # Digits are the same in all legacy code pages, so a wrong guess can only garble words.
    notes.append("The file is not UTF-8. Read it as cp1252; if names look wrong, use --encoding.")
    return content.decode("cp1252", errors="replace")


def _marked_encoding(content: bytes) -> str | None:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(marks):
            return encoding
    head = content[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
