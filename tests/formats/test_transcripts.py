"""Transcripts of each shape come back with the edited words changed in every copy, and nothing else."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import UsageError
from phonodex.formats.transcripts.document import Document
from phonodex.formats.transcripts.files import decoded
from phonodex.formats.transcripts.passages import Edit
from phonodex.formats.transcripts.subtitles import srt_file, vtt_file

HEARD, RIGHT = "Café: we met ada quill a field. Bye", "Café: we met Ada Quillafield. Bye"
WORDS = HEARD.split()


def fixed(source, heard="ada quill a field", written="Ada Quillafield"):
    """Return the file with the name put right, the name's place in the source, and its times."""
    document = Document(source)
    start, end = re.search(r"\s+".join(heard.split()), document.text).span()
    first, last = document.in_source(start, end)
    return document.rewritten([Edit(start, end, written)]), source[first:last], document.times(start, end)


def timed(make):
    return [make(word, at, at + 1) for at, word in enumerate(WORDS)]


def test_plain_text_keeps_its_lines_and_brackets():
    source = "[Music]\r\n  we met ada quill a field,\tthen left\r\n"
    assert fixed(source) == ("[Music]\r\n  we met Ada Quillafield,\tthen left\r\n", "ada quill a field", None)


def test_srt_keeps_numbers_tags_and_cues():
    source = "1\r\n00:00:01,000 --> 00:00:02,500 X1:4\r\n{\\an8}we met <i>ada</i>\r\n\r\n"
    source += "2\r\n00:00:02,500 --> 00:00:04,000\r\nquill a field today\r\n"
    text, _, times = fixed(source)
    assert text == source.replace("ada", "Ada").replace("quill a field", "Quillafield")
    assert times == (1, 4)
    assert Document(source).text.split() == ["we", "met", "ada", "quill", "a", "field", "today"]


@pytest.mark.parametrize(
    ("lines", "right"),
    [("ada quill\na field\nleft", "Ada Quillafield\nleft"), ("ada quill\na field.", "Ada\nQuillafield.")],
)
def test_a_word_joined_across_lines_leaves_no_blank_line_and_no_lone_stop(lines, right):
    assert fixed(srt_file([((0, 1), lines)]))[0] == srt_file([((0, 1), right)])


def test_vtt_leaves_comments_ids_and_voices_and_escapes_what_it_writes():
    source = "WEBVTT\n\nNOTE marks and spencer\n\nmarks\n01:02.000 --> 01:03.000 line:0\n"
    source += "<v marks>R&amp;D at marks<01:02.500><c> and</c> spencer\n"
    assert Document(source).text.split() == ["R&D", "at", "marks", "and", "spencer"]
    text, _, times = fixed(source, "marks and spencer", "Marks & Spencer")
    assert re.sub("<.*?>", "", text).endswith("\nR&amp;D at Marks &amp; Spencer\n")
    assert re.findall("<.*?>|NOTE.*", text) == re.findall("<.*?>|NOTE.*", source)
    assert times == (62, 63)


def test_new_subtitles_read_back():
    for write in (srt_file, vtt_file):
        document = Document(write([((0.5, 3661.25), "a & b")]))
        assert (document.text.strip(), document.times(0, 5)) == ("a & b", (0.5, 3661.25))


@pytest.mark.parametrize("layout", [{}, {"indent": 2, "ensure_ascii": False}, {"separators": (",", ":")}])
def test_whisper_is_changed_in_each_copy_and_keeps_its_layout(layout):
    def whisper(text, words):
        return json.dumps({"text": text, "segments": [{"text": text, "words": words, "x": 1e-7}]}, **layout)

    words = timed(lambda word, start, end: {"word": f" {word}", "start": start, "end": end, "probability": 0.5})
    right = [*words[:3], words[3] | {"word": " Ada"}, words[4] | {"word": " Quillafield.", "end": 7}, words[7]]
    assert fixed(whisper(HEARD, words)) == (whisper(RIGHT, right), "ada quill a field", (3, 7))


def test_segments_alone_are_a_transcript():
    segments = [{"text": "we met ada", "start": 0, "end": 2}, {"text": " quill a field", "start": 2, "end": 5}]
    for source in (segments, {"segments": segments}):
        text, _, times = fixed(json.dumps(source))
        assert text == json.dumps(source).replace("ada", "Ada").replace("quill a field", "Quillafield")
        assert times == (0, 5)


def test_assemblyai_counts_milliseconds():
    words = timed(lambda word, start, end: {"text": word, "start": 1000 * start, "end": 1000 * end})
    text, _, times = fixed(json.dumps({"text": HEARD, "words": words, "utterances": [{"text": HEARD, "words": words}]}))
    result = json.loads(text)
    assert times == (3, 7)
    for copy in (result, result["utterances"][0]):
        assert copy["text"] == " ".join(word["text"] for word in copy["words"]) == RIGHT


def test_deepgram_has_two_spellings_channels_and_counts_of_words():
    words = timed(lambda word, start, end: {"word": word.lower(), "start": start, "end": end, "punctuated_word": word})
    paragraphs = {
        "transcript": f"\nSpeaker 0: {HEARD}",
        "paragraphs": [{"sentences": [{"text": HEARD}], "num_words": 8}],
    }
    channels = [{"transcript": HEARD, "words": words, "paragraphs": paragraphs}, {"transcript": "yes I did hear"}]
    results = {
        "channels": [{"alternatives": [one]} for one in channels],
        "utterances": [{"transcript": "yes I did hear"}, {"transcript": HEARD, "words": words}],
        "topics": {"segments": [{"text": "Bye", "start_word": 7, "end_word": 7}]},
    }
    text = fixed(json.dumps({"results": results}))[0]
    assert "quill a" not in text
    results = json.loads(text)["results"]
    best = results["channels"][0]["alternatives"][0]
    assert best["words"][4] == {"word": "quillafield", "start": 4, "end": 7, "punctuated_word": "Quillafield."}
    assert results["utterances"][1] == {"transcript": RIGHT, "words": best["words"]}
    assert best["paragraphs"]["paragraphs"][0]["num_words"] == len(best["words"]) == 6
    assert results["topics"]["segments"][0]["start_word"] == 5


def test_amazon_keeps_its_references_to_items_whole():
    def item(word, start, end):
        return {"id": start, "start_time": f"{start}.0", "end_time": f"{end}.0", "alternatives": [{"content": word}]}

    results = {
        "transcripts": [{"transcript": HEARD}],
        "speaker_labels": {
            "segments": [{"items": timed(lambda _, a, b: {"start_time": f"{a}.0", "end_time": f"{b}.0"})}]
        },
        "items": timed(item),
        "audio_segments": [{"transcript": HEARD, "items": [0, 1, 2, 3, 4]}, {"items": [5, 6, 7]}],
    }
    text, _, times = fixed(json.dumps({"results": results}))
    results = json.loads(text)["results"]
    assert times == (3, 7)
    assert results["items"][4] == item("Quillafield.", 4, 7)
    assert results["audio_segments"] == [{"transcript": RIGHT, "items": [0, 1, 2, 3, 4]}, {"items": [7]}]
    spans = [{key: one[key] for key in ("start_time", "end_time")} for one in results["items"]]
    assert results["speaker_labels"]["segments"][0]["items"] == spans


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.data())
def test_any_edit_leaves_the_copies_agreeing(data):
    words = data.draw(st.lists(st.sampled_from(["a", "bee", "çé", 'd"d', "e😀e"]), min_size=1, max_size=8))
    first = data.draw(st.integers(0, len(words) - 1))
    past = data.draw(st.integers(first + 1, len(words)))
    new = data.draw(st.lists(st.sampled_from(["a", "Bee", "Zoë", "&", 'x"y']), min_size=1, max_size=4))
    cut = data.draw(st.integers(0, len(words)))
    segments = [
        {"text": " ".join(some), "words": [{"word": one} for one in some]} for some in (words[:cut], words[cut:])
    ]
    edit = Edit(len(" ".join([*words[:first], ""])), len(" ".join(words[:past])), " ".join(new))
    result = json.loads(Document(json.dumps({"text": " ".join(words), "segments": segments})).rewritten([edit]))
    right = [*words[:first], *new, *words[past:]]
    assert result["text"].split() == " ".join(one["text"] for one in result["segments"]).split() == right
    assert " ".join(word["word"] for one in result["segments"] for word in one["words"]).split() == right


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('{"name": "x", "rows": []}', 'keys "name", "rows"'),
        ('{"text": null, "status": "queued"}', '"queued"'),
        ('["a", "b"]', "a list"),
        ('{"text": "a",\n "words": [', "line 2: the JSON is broken"),
        ('{"text": "a"}\n{"text": "b"}', "line 2: more follows"),
        ("[" * 100_000, "nested too deeply"),
        ("1\n00:00:01,000 -> 00:00:02,000\nhello\n", "line 2: .* not a cue's times"),
        ("<?xml version='1.0'?><tt/>", "XML"),
        ("RIFF\0\0", "binary"),
    ],
    ids=range(9),
)
def test_another_shape_is_refused_with_the_cause(source, cause):
    with pytest.raises(UsageError, match=cause):
        Document(source)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_goes_back_in_its_encoding(encoding):
    file = decoded(HEARD.encode(encoding))
    assert (file.text, file.encoded(RIGHT)) == (HEARD, RIGHT.encode(encoding))
    assert decoded(file.encoded("Wałęsa")).text == "Wałęsa"
