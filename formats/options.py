"""What a user can say about a file, where detection is not enough."""

from dataclasses import dataclass

from phonodex.errors import UsageError

LEXICON_FORMATS = ("cmudict", "kaldi", "kaldi-p", "mfa", "htk")
WORKBOOK_FORMATS = ("xlsx", "xls", "ods")
FORMATS = (
    *("list", "csv", "tsv", *WORKBOOK_FORMATS, "json", "jsonl"),
    *("vcard", "ldif", "voicemail", "m3u", *LEXICON_FORMATS, "pls"),
)
EXPORT_FORMATS = ("jsonl", "csv", "kaldi", "kaldi-p")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """These options say how to read a file. What is `None`, or has no columns, is detected.

    A column is given by its name in the header or by its number, from 1. The name "" means "no such column".
    """

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    sheet: str | None = None
    text_columns: tuple[str, ...] = ()
    id_column: str | None = None
    weight_column: str | None = None
    alias_columns: tuple[str, ...] = ()
    pronunciation_column: str | None = None
    language: str | None = None  # whose sounds any IPA stands for; by default the catalogue's

    def __post_init__(self) -> None:
        for name in ("text_columns", "alias_columns"):
            columns = getattr(self, name)
            object.__setattr__(self, name, (columns,) if isinstance(columns, str) else tuple(columns))
        if self.separator in ("tab", "\\t"):
            object.__setattr__(self, "separator", "\t")
        if self.format is not None and self.format not in FORMATS:
            raise UsageError(f'--format is "{self.format}"; use one of {", ".join(FORMATS)}')
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise UsageError(f'--separator is {self.separator!r}; use one character, such as ";", or "tab"')
        if self.decimal not in (None, ".", ","):
            raise UsageError(f'--decimal is "{self.decimal}"; use "." or ","')
        if "" in self.text_columns:
            raise UsageError("--text-column is empty; give a column's name or number")
        if self.encoding is not None and not is_encoding(self.encoding):
            raise UsageError(f'--encoding is "{self.encoding}", which is unknown; use one such as utf-8 or cp1252')

    @property
    def columns(self) -> list[str]:
        """Return every column that was asked for."""
        given = (*self.text_columns, *self.alias_columns, self.id_column, self.weight_column, self.pronunciation_column)
        return [column for column in given if column]


def is_encoding(name: str) -> bool:
    try:
        b"a".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True
