"""Bytes as text with `\\n` line ends, in whatever encoding they were saved."""

import codecs
import re

_UTF8_MARKS = [codecs.BOM_UTF8.decode(encoding) for encoding in ("utf-8", "cp1252")]
_LONE_CR = re.compile(r"\r(?!\n)")
_LINE_IN_ONE_CELL = re.compile(r'^"((?:[^"\n]|"")*+)"[,;\t]*$', re.MULTILINE)
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # begins with the mark of UTF-16, so it comes first
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(data: bytes) -> str:
    return tidy(decoder(data).decode(data))


def decoder(start: bytes) -> codecs.IncrementalDecoder:
    return codecs.getincrementaldecoder(_encoding(start))(errors="replace")


def tidy(text: str) -> str:
    if "\r" in text:
        if _LONE_CR.search(text):
            text = _LONE_CR.sub("\n", text.replace("\r\r\n", "\n"))
        text = text.replace("\r", "")  # several times as fast as replacing two characters
    for mark in _UTF8_MARKS:
        text = text.removeprefix(mark)
    # Interrupted copies end in NULs, and DOS programs close a file with Ctrl-Z.
    return text.rstrip("\0\x1a").replace("\u00a0", " ")


def unwrap(text: str) -> str:
    """The text without the quotation marks that Excel puts round each line when it expects another delimiter."""
    last_lines = [line for line in text[-4000:].split("\n")[1:-1] if line.strip()][-2:]
    if last_lines and all(_LINE_IN_ONE_CELL.match(line) for line in last_lines):
        return _LINE_IN_ONE_CELL.sub(lambda line: line[1].replace('""', '"'), text)
    return text


def _encoding(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), _unmarked_utf16(data))
    if encoding:
        return encoding
    try:
        # The incremental decoder forgives a character cut in two at the end of a head.
        codecs.getincrementaldecoder("utf-8-sig")().decode(data)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"  # a mark left in would double the size of an ASCII text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if min(even, odd) > 2 or max(even, odd) <= len(data[:200]) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
