"""The verifier's own transcript, as candidates for the word graph."""

from collections.abc import Sequence

from phonodex.features.transcription.terms import Terms
from phonodex.features.transcription.word_graph import Link
from phonodex.index.retrieval.shortlist import from_records
from phonodex.index.retrieval.voting import sounding
from phonodex.index.store.records import Record
from phonodex.lexicon.entry import Entry
from phonodex.lexicon.pronounce import Spoken, word_pronunciations
from phonodex.search.transcript import MARKS, OwnWord

_LONGEST_ENTRY = 6  # in words
_TIE = 0.5
_HOMOPHONES = 32  # entries of one sound that are examined for the right spelling


def chain(own: Sequence[OwnWord], terms: Terms) -> list[Link]:
    """The words in their order. Each is the entry that is read the same, if any; so is a run of them."""
    ways = [
        [
            Spoken(phones, cost, one.spoken)
            for phones, cost, _ in word_pronunciations(one.spoken, terms.snapshot.settings.language)
        ]
        for one in own
    ]
    runs = {
        (start, end): b"".join(way[0].phones for way in ways[start:end])
        for start in range(len(own))
        for end in range(start + 1, min(start + _LONGEST_ENTRY, len(own)) + 1)
    }
    entries = sounding(terms.snapshot, terms.selection, set(runs.values()), _HOMOPHONES)
    factors, links = terms.factors, []
    for (start, end), phones in runs.items():
        said = " ".join(one.spoken for one in own[start:end])
        weight = sum(factors.own + factors.own_doubt * one.log_probability for one in own[start:end])
        same = [label for label in entries[phones] if any(way.words == said for way in terms.record(label).spoken)]
        if same:
            # Among entries that are read the same, "mister" goes before "Mr".
            label = max(same, key=lambda label: terms.record(label).entry.text.casefold() == said)
            # Where the words are entries too, "New York" wins the tie with them, and "XXIX" loses it.
            is_spelt_out = terms.record(label).entry.text.casefold() == said
            choices = [(label, weight + (end - start - 1) * (factors.word + (_TIE if is_spelt_out else -_TIE)))]
        elif end == start + 1:
            label = terms.add_outside(Record(Entry(_text(own[start])), ways[start]))
            choices = [(label, weight - factors.outside * len(phones))]
            for label in entries[phones][:1]:
                prior = terms.priors(from_records([(label, terms.record(label))]))[0]
                choices.append((label, weight + factors.same_sound * prior))
        else:
            continue
        for label, weight in choices:
            spoken = [way for way in terms.record(label).spoken if way.phones == phones or way.words == said]
            least = min(way.cost for way in spoken)
            links += [
                Link(start, end, way.phones, weight + terms.sound_weight(len(way.phones), way.cost - least), label)
                for way in spoken
            ]
    return links


def _text(word: OwnWord) -> str:
    bare = word.written.strip(MARKS)
    return bare if bare.casefold() == word.spoken else word.spoken.rstrip(".")
