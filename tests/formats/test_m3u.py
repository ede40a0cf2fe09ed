import pytest

from phonodex.errors import EntryError
from phonodex.lexicon.entry import Entry


def test_stations_keep_their_addresses_and_attributes(read):
    content = (
        '#EXTM3U\n#EXTINF:-1 tvg-id="c4" group-title="News, Talk",Coast Four, Live\n#EXTVLCOPT:network-caching=9\n'
        "http://example.org/4\n\n#EXTINF:0,Moor FM - All Day\n#EXTGRP:Local\nrtsp://example.org/m\n"
    )
    assert read(content) == [
        Entry("Coast Four, Live", fields={"url": "http://example.org/4", "tvg-id": "c4", "group-title": "News, Talk"}),
        Entry("Moor FM - All Day", fields={"url": "rtsp://example.org/m", "group": "Local"}),
    ]


def test_a_track_is_known_by_its_title_too(read):
    (track,) = read("#EXTINF:215,The Reeds - Low Tide\nmusic/1.mp3\n")
    assert (track.aliases, track.fields) == (("Low Tide",), {"url": "music/1.mp3", "seconds": "215"})


def test_a_plain_playlist_goes_by_its_files_names(read):
    content = "C:\\Music\\03 - Low Tide.flac\nfile:///m/99%20Steps.mp3\nhttp://example.org/live.mp3\n"
    first, second, stream = read(content, "mix.m3u")
    assert (first.text, second.text, stream.line, "no title" in stream.reason) == ("Low Tide", "99 Steps", 3, True)


def test_a_title_without_an_address_is_reported(read):
    lost, kept, last = read("#EXTM3U\n#EXTINF:-1,One\n#EXTINF:-1,Two\nhttp://example.org/2\n#EXTINF:-1,Three\n")
    assert (lost.line, kept.text, last.line) == (2, "Two", 5)


def test_the_segments_of_a_stream_are_refused(read):
    with pytest.raises(EntryError, match="HLS"):
        read("#EXTM3U\n#EXT-X-TARGETDURATION:6\n#EXTINF:6.0,no desc\nseg1.aac\n")
