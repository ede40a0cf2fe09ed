"""A server's token file: lines of `read TOKEN` or `write TOKEN`."""

import re
from collections.abc import Iterator
from pathlib import Path

from phonodex.formats.text_files import read_text, unquoted_lines

_MAX_CHARACTERS = 16 << 20
_LINE = re.compile(r"""(["']?)(\w+)\1(?:\s*[,;:]\s+|\s+|[,;:])(.*)""")


def token_lines(path: Path) -> Iterator[tuple[int, str, str]]:
    """Yield the number, role and token of each line that is no comment. Neither is checked, and both may be ""."""
    text = read_text(
        path, 'Give a text file with lines of "read TOKEN" or "write TOKEN".', _MAX_CHARACTERS, lenient=True
    )
    for number, line in enumerate(map(str.strip, unquoted_lines(text).split("\n")), 1):
        if not line.strip(",;") or line.startswith("#"):
            continue
        role, token = (parts[2].lower(), parts[3]) if (parts := _LINE.fullmatch(line)) else ("", "")
        if len(token) > 1 and token[0] == token[-1] and token[0] in "\"'":
            yield number, role, token[1:-1]  # and as it stands, since a token may hold quotes
        yield number, role, token
