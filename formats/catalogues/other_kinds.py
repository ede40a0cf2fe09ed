"""Text files that are plainly not lists. Read line by line they would give nonsense, or give away secrets.

A list may hold any one odd line, so a kind needs either an opening that nothing else has, or most of the lines. No
message quotes the file.
"""

import re
from collections import Counter
from itertools import pairwise

from phonodex.formats.rows import FileFault
from phonodex.formats.tables.columns import is_likely

_SAMPLE_LINES = 200
_COMMENT = re.compile(r"\s*(?:#(?:\s|#|$)|;|//|--\s|/?\*[*\s/!])")

_OPENINGS = {
    "a calendar": r"BEGIN:VCALENDAR\s*$",
    "a file of BEGIN and END blocks": r"BEGIN:[A-Z]+\s*$",
    "a key or a certificate": r"-----BEGIN [A-Z\d ]+-----|ssh-(?:rsa|ed25519) AAAA",
    "a program": r"#!\s?/|<\?php|(?i:@echo off)|#include\s*<",
    "subtitles": r"WEBVTT\b|\d+\s*\n\d\d:\d\d:\d\d[,.]\d+ *-->|\[Script Info\]",
    "an e-mail": r"From \S+ +\w{3} \w{3} +\d|"
    r"(?i:(?:[\w-]+: .*\n(?:[ \t].*\n)*){0,9}(?:mime-version|message-id|return-path): )",
    "a playlist that is not M3U": r"(?i:\[playlist\])\s*$|"
    r"(?:(?:REM|PERFORMER|TITLE|CATALOG) .*\n)*FILE \".*\" [A-Z\d]+\s*$",
    "a grammar": r"#JSGF |#ABNF ",
    "a language model": r"\\data\\\s*$",
    "a family tree (GEDCOM)": r"0 HEAD\s*$",
    "a bibliography": r"(?:%.*\n)*@[A-Za-z]+\{[^\s,]*,|TY  - [A-Z]",
    "a medical or trade message (HL7 or EDI)": r"(?:MSH|FHS|BHS)\|\^~|ISA\*\d\d\*|UN[AB][:+]",
    "a patch": r"diff --git |--- \S.*\n\+\+\+ ",
    "a typeset document": r"\\documentclass|%!PS",
    "a stand-in for a file that Git LFS has not fetched": r"version https://git-lfs",
    "an SQL script": r"(?:(?:--|/\*|SET |PRAGMA |BEGIN\b|USE |START ).*\n)*"
    r"(?i:(?:create|drop) (?:table|database|schema) [^\n(;]+(?:[(;]|\n\s*\()|insert into \S+ *(?:\(|values))",
}
_OPENING_PATTERNS = {kind: re.compile(pattern, re.MULTILINE) for kind, pattern in _OPENINGS.items()}

# For each kind, the suffixes that speak for it and the shape of its lines.
_SHAPES = {
    "a program": (
        ".py .js .ts .c .h .cpp .java .go .rs .rb .php .sh .css .cs .sql",
        r".*(?:\{|[)\]}];|\):)|[\w.]+ = [\w.]+\(.*|\s*\}.*|import [\w.]+|from [\w.]+ import .*|"
        r"\s*(?:const|var|let) \w+ =.*|\s+(?:return\b.*|[\w.]+\(.*\)|.*;|[\w.]+ [+-]?= .*)",
    ),
    "a file of settings": (
        ".ini .conf .cfg .toml .env .properties .reg",
        r"\s*(?:\[\[?[^\]]+\]\]?(?:\(.*\))?|(?:export )?[\w.\"/@-]{2,}\s*=.*)",
    ),
    "YAML": (
        ".yaml .yml",
        r"---|\s*(?:- )?[a-z_][\w.-]*:(?: .*)?|\s+(?:- .*|[\w\"' .-]+:(?: .*)?)|- [\w\"' .-]+:",
    ),
    "a log": (
        ".log",
        r"\[?(?:\d{4}[-/]\d\d[-/]\d\d[T ]|[A-Z][a-z]{2} +\d\d? )\d\d:\d\d:\d\d[^\s;|]*[\]:]? .*|"
        r"[\d.:a-f]+ \S+ \S+ \[\d.*|\[?(?:DEBUG|INFO|WARN(?:ING)?|ERROR)[\]:].*",
    ),
    "a file of accounts": ("", r"[\w.$-]+:(?:[^:]*:){3,}[^:]*|[\w.@-]+:(?:\$\w+\$|\{[A-Z\d]+\})\S+"),
    "a list of addresses or paths": (
        "",
        r"[a-z]+://\S+|(?:\.{0,2}/|[A-Z]:\\)[^/\\]+[/\\].*|\d+(?:\.\d+){3}\s+[\w. \t-]+",
    ),
    "a document": (
        ".md .markdown .rst .adoc",
        r".*(?:`[^`]+`|\]\([^)]+\)|```).*|[-=~]{4,}|(?=.{90}).*[a-z]{3}\. [A-Z][a-z]* [a-z].*",
    ),
    "encoded data": ("", r"(?=.*\d)[A-Za-z\d+/=]{60,}"),
    "running text": ("", r"(?=.{160})(?:[^.!?]{25,}+[.!?]+[\"”’)]? ?){2}.*"),
}
_SHAPE_PATTERNS = {kind: (suffixes.split(), re.compile(shape)) for kind, (suffixes, shape) in _SHAPES.items()}
_LEAST_SHARE = 0.6
_LEAST_SHARE_WITH_SUFFIX = 0.2
_LABELLED = re.compile(r"([^\W\d][\w -]{0,30}?) *: +\S.*")


def refuse_by_opening(head: list[str]) -> None:
    """Raise FileFault if the file opens as only another kind of file does."""
    start = "".join(line.rstrip()[:500] + "\n" for line in head[:_SAMPLE_LINES] if line.strip()).lstrip()
    for kind, pattern in _OPENING_PATTERNS.items():
        if pattern.match(start):
            raise _not_a_list(kind)


def refuse_by_shape(head: list[str], suffix: str) -> None:
    """Raise FileFault if most lines have the shape of another kind of file. Its suffix makes fewer lines enough."""
    lines = [line.rstrip()[:500] for line in head if line.strip() and not _COMMENT.match(line)][:_SAMPLE_LINES]
    if not lines:
        return
    shares = {}
    for kind, (suffixes, shape) in _SHAPE_PATTERNS.items():
        count = sum(bool(shape.fullmatch(line)) for line in lines)
        if suffix in suffixes and count >= _LEAST_SHARE_WITH_SUFFIX * len(lines):
            raise _not_a_list(kind)
        if count > 1 and count >= _LEAST_SHARE * len(lines):
            shares[kind] = count
    if shares:
        raise _not_a_list(max(shares, key=shares.__getitem__))
    if _is_labelled_records(lines):
        raise _not_a_list("records of labelled lines")
    if _is_wrapped_prose(lines):
        raise _not_a_list("running text")


def _is_labelled_records(lines: list[str]) -> bool:
    """Tell "Name: Ann" and "Phone: 12" in turn from titles such as "CSI: Miami" and "CSI: NY"."""
    labels = Counter(found[1] for found in map(_LABELLED.fullmatch, lines) if found)
    repeated = [label for label, count in labels.items() if count > 1]
    return labels.total() >= _LEAST_SHARE * len(lines) and len(repeated) > 1 and any(map(is_likely, repeated))


def _is_wrapped_prose(lines: list[str]) -> bool:
    """Tell whether sentences run on from one long line into the next, which those in a list of sentences do not."""
    run_on = sum(
        len(line) > 45 and line[-1] not in ".!?" and following.lstrip()[0].islower()
        for line, following in pairwise(lines)
    )
    inner_stops = sum(bool(re.search(r"[a-z]{3}[.!?] +[A-Z][a-z]* [a-z]", line)) for line in lines)
    return run_on >= max(3, 0.25 * len(lines)) and inner_stops >= max(2, 0.03 * len(lines))


def _not_a_list(kind: str) -> FileFault:
    return FileFault(
        f"this looks like {kind}, and not like a list of entries. "
        "Export the entries as CSV, or give --format list if each line is one."
    )
