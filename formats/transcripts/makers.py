"""Where the JSON of Whisper, Deepgram, AssemblyAI and Amazon Transcribe keeps its speech."""

import itertools
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from typing import NamedTuple

from phonodex.formats.rows import FileFault, shown
from phonodex.formats.transcripts.json_nodes import Node, follow, string_escapes
from phonodex.formats.transcripts.passages import Edit, Passage
from phonodex.formats.transcripts.word_lists import Keys, WordList, without

SHAPES = "Give plain text, SRT, WebVTT, or the JSON of Whisper, Deepgram, AssemblyAI or Amazon Transcribe."
_KEYS_SHOWN = 6
_TEXT, _TRANSCRIPT = Keys(("text",)), Keys(("transcript",))
_WHISPER_WORD, _DEEPGRAM_WORD = Keys(("word", "text")), Keys(("punctuated_word", "word"))
_ASSEMBLY = Keys(("text",), unit_s=0.001)
_AMAZON_ITEM = Keys(("alternatives.content",), "start_time", "end_time")
_AMAZON_SEGMENT = Keys(("transcript",), "start_time", "end_time")
Members = dict[str, Node]


class Layout(NamedTuple):
    main: Passage
    copies: list[Passage]  # those with the finest times come first
    references: Callable[[], Iterator[Edit]] = lambda: iter(())  # mends what points at words, once some have merged


def layout_of(root: Node) -> Layout:
    """Tell the maker by the keys. Raises FileFault for JSON of another shape."""
    source = root.source
    members = {"segments": root} if source[root.start] == "[" else root.members()
    results = members["results"].members() if "results" in members else {}
    first_word = next(follow(members, "words"), Node("0", 0, 1)).members()
    if _has_string(results, "channels.alternatives.transcript"):
        return _deepgram(source, results)
    if _has_string(results, "transcripts.transcript"):
        return _amazon(source, results)
    has_text = "text" in members and members["text"].is_string
    if has_text and "text" in first_word and "segments" not in members:
        if "type" not in first_word:  # with it, the times are some other maker's, and not in milliseconds
            return _assembly(source, members)
    elif has_text or _has_string(members, "segments.text") or _is_empty(members.get("segments")):
        return _whisper(source, members, has_text)
    raise FileFault(f"{_why_not(root, members)}. {SHAPES}")


def _has_string(members: Members, path: str) -> bool:
    return any(node.is_string for node in itertools.islice(follow(members, path), 1))


def _is_empty(array: Node | None) -> bool:
    return array is not None and array.source[array.start] == "[" and next(array.items(), None) is None


def _why_not(root: Node, members: Members) -> str:
    for key in ("error", "err_msg", "status"):
        if key in members and members[key].is_string and members[key].value().lower() != "completed":
            return f"the JSON holds no transcript: its {shown(key)} is {shown(members[key].value())}"
    if root.source[root.start] == "[":
        return 'the JSON is a list, but not of segments that each have a "text"'
    keys = ", ".join(map(shown, list(members)[:_KEYS_SHOWN])) + ", ..." * (len(members) > _KEYS_SHOWN)
    return f"the JSON is not a transcript of a known shape: it has {f'the keys {keys}' if keys else 'no keys'}"


def _passage(source: str, objects: Iterator[Members], keys: Keys, gap: str = " ") -> Passage:
    passage = Passage(source, string_escapes(source))
    for members in objects:
        for string in keys.strings(members):
            passage.add(string.start + 1, string.end - 1, keys.times(members))
        passage.separate(gap)
    return passage


def _objects(members: Members, path: str) -> Iterator[Members]:
    return (node.members() for node in follow(members, path))


def _whisper(source: str, members: Members, has_text: bool) -> Layout:
    words = [WordList(source, follow(members, path), _WHISPER_WORD) for path in ("words", "segments.words")]
    words.append(WordList(source, follow(members, "word_segments"), _WHISPER_WORD))
    segments = _passage(source, _objects(members, "segments"), _TEXT)
    if not has_text:
        return Layout(segments, [*words])
    chunks = _passage(source, _objects(members, "chunks"), _TEXT)
    return Layout(_passage(source, iter([{"text": members["text"]}]), _TEXT), [*words, segments, chunks])


def _assembly(source: str, members: Members) -> Layout:
    words = [WordList(source, follow(members, path), _ASSEMBLY) for path in ("words", "utterances.words")]
    turns = [
        _passage(source, _objects(members, key), _ASSEMBLY) for key in ("utterances", "sentiment_analysis_results")
    ]
    return Layout(_passage(source, iter([{"text": members["text"]}]), _TEXT), [*words, *turns])


def _deepgram(source: str, results: Members) -> Layout:
    channels = [list(_objects(channel, "alternatives")) for channel in _objects(results, "channels")]
    ranks = [[one for one in rank if one] for rank in itertools.zip_longest(*channels)]
    words = [
        WordList(source, (word for one in rank for word in follow(one, "words")), _DEEPGRAM_WORD) for rank in ranks
    ]
    copies: list[Passage] = [*words, WordList(source, follow(results, "utterances.words"), _DEEPGRAM_WORD)]
    copies += [_passage(source, iter(rank), _TRANSCRIPT) for rank in ranks[1:]]
    copies.append(_passage(source, _objects(results, "utterances"), _TRANSCRIPT))
    for owners in (*ranks, [results]):
        for path, keys in (("paragraphs.paragraphs.sentences", _TEXT), ("paragraphs", _TRANSCRIPT)):
            copies.append(_passage(source, (one for owner in owners for one in _objects(owner, path)), keys))
    analyses = [f"{name}.segments" for name in ("sentiments", "topics", "intents")]
    copies += [_passage(source, _objects(results, path), _TEXT) for path in analyses]

    def references() -> Iterator[Edit]:
        """Words are counted from the start of the first channel."""
        removed, best = words[0].removed, ranks[0][0]
        if not removed:
            return
        for owner, path in ((best, "summaries"), *((results, path) for path in analyses)):
            for one in _objects(owner, path):
                for node in (one[key] for key in ("start_word", "end_word") if key in one and one[key].raw.isdigit()):
                    yield Edit(node.start, node.end, str(int(node.raw) - bisect_right(removed, int(node.raw))))
        first = 0
        for node in (node for one in ranks[0] for node in follow(one, "paragraphs.paragraphs.num_words")):
            if node.raw.isdigit():
                past = first + int(node.raw)
                gone = bisect_left(removed, past) - bisect_left(removed, first)
                yield Edit(node.start, node.end, str(past - first - gone))
                first = past

    return Layout(_passage(source, iter(ranks[0]), _TRANSCRIPT, "\n\n"), copies, references)


def _amazon(source: str, results: Members) -> Layout:
    items = WordList(source, follow(results, "items"), _AMAZON_ITEM)
    by_channel = WordList(source, follow(results, "channel_labels.channels.items"), _AMAZON_ITEM)
    segments = _passage(source, _objects(results, "audio_segments"), _AMAZON_SEGMENT)

    def references() -> Iterator[Edit]:
        """Segments list their items by id, and speakers' turns list them by time."""
        gone = {number: items.object(number).members() for number in items.removed}
        if not gone:
            return
        ids = {one["id"].raw for one in gone.values() if "id" in one}
        yield from without(node for node in follow(results, "audio_segments.items") if node.raw in ids)
        starts = {one["start_time"].raw for one in gone.values() if "start_time" in one}
        ends, first = {}, ""
        for number, one in gone.items():
            if number - 1 not in gone:
                first = _raw(items.object(number - 1).members(), "start_time")
            ends[first] = _raw(one, "end_time")
        dropped = []
        for node in follow(results, "speaker_labels.segments.items"):
            one = node.members()
            if (start := _raw(one, "start_time")) in starts:
                dropped.append(node)
            elif ends.get(start) and "end_time" in one:
                yield Edit(*one["end_time"][1:], ends[start])
        yield from without(dropped)

    main = _passage(source, _objects(results, "transcripts"), _TRANSCRIPT, "\n\n")
    return Layout(main, [items, by_channel, segments], references)


def _raw(members: Members, key: str) -> str:
    return members[key].raw if key in members else ""
