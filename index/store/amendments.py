"""A change to some parts of an entry, which leaves its other parts as they are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from phonodex.errors import EntryError
from phonodex.formats.rows import shown
from phonodex.index.store.field_cases import folded
from phonodex.lexicon.entry import Entry, Pronunciation


@dataclass(frozen=True, kw_only=True)
class Amendment:
    """An amendment finds aliases and fields in any letter case. Removing what an entry lacks is an error."""

    text: str | None = None
    weight: float | None = None
    add_aliases: Sequence[str] = ()
    remove_aliases: Sequence[str] = ()
    add_pronunciations: Sequence[str] = ()
    remove_pronunciations: Sequence[str] = ()
    set_fields: Mapping[str, str] = field(default_factory=dict)
    remove_fields: Sequence[str] = ()

    def applied(self, entry: Entry) -> Entry:
        aliases, fields = list(entry.aliases), dict(entry.fields)
        for alias in dict.fromkeys(self.remove_aliases):
            aliases.remove(_required(entry, "alias", alias, aliases))
        aliases += [alias for alias in dict.fromkeys(self.add_aliases) if alias not in aliases]
        for name in dict.fromkeys(self.remove_fields):
            del fields[_required(entry, "field", name, list(fields))]
        for name, value in self.set_fields.items():
            fields[_found(name, list(fields)) or name] = value
        said = [one.phones for one in entry.pronunciations]
        gone = {
            _required(entry, "pronunciation", Pronunciation(one).phones, said) for one in self.remove_pronunciations
        }
        own = [one for one in entry.pronunciations if one.phones not in gone]
        for added in map(Pronunciation, self.add_pronunciations):
            if not any(one.phones == added.phones and not one.enrolled for one in own):
                own.append(added)
        return Entry(
            entry.text if self.text is None else self.text,
            id=entry.id,
            weight=entry.weight if self.weight is None else self.weight,
            aliases=aliases,
            pronunciations=own,
            fields=fields,
        )


def no_such_entry(id: str) -> EntryError:
    return EntryError(f"no entry has the id {shown(id, 80)}. `phonodex query` shows the ids of entries.")


def _found(wanted: str, present: Sequence[str]) -> str | None:
    return wanted if wanted in present else next((one for one in present if folded(one) == folded(wanted)), None)


def _required(entry: Entry, what: str, wanted: str, present: Sequence[str]) -> str:
    if (found := _found(wanted, present)) is None:
        has = f"It has {', '.join(map(shown, present[:10]))}" if present else "It has none"
        raise EntryError(f"the entry {shown(entry.id, 80)} has no {what} {shown(wanted)}. {has}. Nothing was changed.")
    return found
