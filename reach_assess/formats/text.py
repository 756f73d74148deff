"""Text and TOML files as Windows programs save them, and as people type them."""

import codecs
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from reach_assess.formats.paths import require_existing
from reach_assess.problems import InputError, Problem

MAX_FILE_BYTES = 500_000_000

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_WESTERN_WINDOWS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)
}
_TOKEN = re.compile(
    r"""
      \#.*
    | \"{3}[\s\S]*?\"{3} | '{3}[\s\S]*?'{3} | '[^'\n]*'
    | (?P<prose>\b(?:title|description|note)[ \t]*=[ \t]*"(?:[^"\\\n]|\\[nt"\\])*")
    | "(?P<folder>[^"\n]*\\)"(?=[ \t]*(?:[,\]}\#]|$))
    | "(?P<string>(?:[^"\\\n]|\\.)*)"
    """,
    re.X | re.M,
)
_DELIBERATE_ESCAPES = re.compile(r'(?:[^\\]|\\[\\"]|\\u[0-9a-fA-F]{4})*')
_BLANKS = str.maketrans("\u00a0\u202f", "  ", "\u200b\ufeff")
_STRING_OR_COMMENT = re.compile(r"\"[^\"]*\"|'[^']*'|#.*")
_SLIPS = (
    (r"^```", "This is a code fence from a web page.", "Remove it."),
    (r"[“”‘’„]", "These are curly quotes.", 'Type straight ones: ".'),
    (r"=\s*[-+]?\d+,\d", "A number has a decimal comma.", "Write a point: 1.5, not 1,5."),
    (r"[=\[,]\s*\d+\s*[/:]\s*\d", "A ratio needs quotes.", 'Write it as "1/3000".'),
    (r"[=\[,]\s*[-+]?\.\d", "A number starts with a point.", "Write 0.5, not .5."),
    (r"\d\.\d{3}\.\d|\d \d{3}\b", "A number has marks between its thousands.", "Leave them out."),
    (r"\d\.(?!\d)", "A number ends in a point.", "Write 5.0 or 5."),
    (r"[−–]\s*\d", "This dash is not a minus sign.", "Type a plain -."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "This word has capitals.", "Write true or false."),
    (r";", "A semicolon separates nothing here.", "Use commas, and # before a comment."),
    (
        r"=\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*(?![eE][-+]?\d)[^\W\d_]",
        "A unit follows the number.",
        'Leave it out, or write { value = 350, unit = "um" }.',
    ),
    (r"=\s*$", "The value is missing.", "Give one, or remove the line."),
    (r"[\"']", "A quote is not closed.", "Close it on the same line."),
    (r"\{[^}]*$", "A table in braces must end on its line.", "Put all of { ... } on one line."),
    (r"=\s*\[?\s*(?!true|false)(?:[^\W\d]|\.\.?[/\\])", "Text needs quotes.", 'Write "text".'),
    (r"^\s*[\w.-]+\s*:", "A colon follows the key.", "Write key = value."),
)


def read_bytes(path: Path) -> bytes:
    """Raises InputError for a file that is missing, locked or too large."""
    require_existing(path)
    try:
        if not path.is_file():
            raise InputError(Problem(str(path), "", "This is not a file.", "Name a file."))
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            cause = f"It takes {size / 1e6:,.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:.0f} MB."
            raise InputError(Problem(str(path), "", cause, "Split it, or leave data out."))
        return path.read_bytes()
    except OSError as error:
        mend = "Close it in other programs, and check that you may read it."
        cause = f"It cannot be opened ({error.strerror})."
        raise InputError(Problem(str(path), "", cause, mend)) from error


def read_text(path: Path) -> str:
    """The text, with \\n between its lines. Raises InputError."""
    return decode(read_bytes(path), path)


def decode(content: bytes, path: Path) -> str:
    """Unicode in any of its encodings, or else the code page of Western Windows."""
    try:
        text = content.decode(_unicode_encoding(content))
    except UnicodeDecodeError:
        # Byte by byte, since lines from an older program may have been pasted into UTF-8.
        text = content.decode("utf-8", errors="surrogateescape").translate(_WESTERN_WINDOWS)
    if "\0" in text:
        mend = "Save it as plain text, in UTF-8."
        raise InputError(Problem(str(path), "", "This is not a text file, or it is damaged.", mend))
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: Path, parse_float: Callable[[str], Any] = float) -> dict[str, Any]:
    """Read TOML, taking a lone backslash in double quotes as part of a path. Raises InputError."""
    text = read_text(path).translate(_BLANKS)
    try:
        return tomllib.loads(with_plain_backslashes(text), parse_float=parse_float)
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_problem(path, text, str(error))) from error


def with_plain_backslashes(text: str) -> str:
    """As any TOML reader would take what the user means."""
    return _TOKEN.sub(_keep_backslashes, text.translate(_BLANKS))


def _unicode_encoding(content: bytes) -> str:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(marks):
            return encoding
    start = content[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8"


def _keep_backslashes(token: re.Match[str]) -> str:
    content = token["folder"] or token["string"]
    if not content or _DELIBERATE_ESCAPES.fullmatch(content):
        return token[0]
    return '"' + content.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _syntax_problem(path: Path, text: str, message: str) -> Problem:
    lines = text.rstrip().split("\n")
    located = re.search(r"at line (\d+)", message)
    number = min(int(located[1]), len(lines)) if located else len(lines)
    line = lines[number - 1].strip()
    cause, mend = _diagnose(line, message.split(" (at ")[0])
    return Problem(str(path), f"line {number}", f"`{line[:120]}` cannot be read. {cause}", mend)


def _diagnose(line: str, message: str) -> tuple[str, str]:
    if re.search("overwrite|twice|Duplicate", message):
        return "It is given twice.", "Keep one of the two."
    bare = _STRING_OR_COMMENT.sub(lambda match: "" if match[0][0] == "#" else "§", line)
    for pattern, cause, mend in _SLIPS:
        if re.search(pattern, bare):
            return cause, mend
    return f"{message}.", "Check this line and the one before it; the file must be TOML."
