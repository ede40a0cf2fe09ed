"""How a change to an entry is printed. Such output ends up in logs, so it never shows a private field's value."""

from typing import TYPE_CHECKING

import click

from phonodex.formats.rows import printable, shown

if TYPE_CHECKING:
    from phonodex.index.store.settings import Settings
    from phonodex.lexicon.entry import Entry


def changed_parts(before: "Entry | None", after: "Entry | None", settings: "Settings") -> list[str]:
    """Return a phrase for each part in which two versions of an entry differ."""
    if before is None or after is None:
        return []
    parts = [f"text was {shown(before.text)}"] if before.text != after.text else []
    if before.weight != after.weight:
        parts.append(f"weight {before.weight:g} -> {after.weight:g}")
    for what, old, new in (
        ("alias", before.aliases, after.aliases),
        ("pronunciation", *([one.phones for one in entry.pronunciations] for entry in (before, after))),
    ):
        parts += [f"{what} {shown(one)} added" for one in new if one not in old]
        parts += [f"{what} {shown(one)} removed" for one in old if one not in new]
    for name in {**before.fields, **after.fields}:
        was, now = before.fields.get(name), after.fields.get(name)
        if was != now:
            values = "changed" if settings.is_private(name) else f"{shown(was or '')} -> {shown(now or '')}"
            parts.append(f"{printable(name)} {'removed' if now is None else values}")
    return parts


def print_difference(before: "Entry | None", after: "Entry | None", settings: "Settings") -> None:
    if entry := after or before:
        mark = "+" if before is None else "-" if after is None else "~"
        name = entry.text if entry.id == entry.text else f"{entry.id}  {entry.text}"
        parts = "; ".join(changed_parts(before, after, settings))
        click.echo(f"{mark} {printable(name)}{': ' * bool(parts)}{parts}")
