import asyncio
import inspect
from dataclasses import replace

import pytest

from phonodex import AsyncClient, Client, Entry, Grammar, Options, PhonodexError, StreamOptions
from phonodex.errors import ServerError, UsageError
from phonodex.search.results import Timing

GRAMMAR = "{language: en, intents: {fly: {data: [{sentences: ['{city}']}]}}, lists: {city: {catalogue: true}}}"
PCM = StreamOptions(encoding="pcm16", rate=16000)


def test_it_has_every_method_of_the_client():
    for name in ("__init__", *(name for name in vars(Client) if not name.startswith("_"))):
        ours, theirs = (inspect.signature(getattr(cls, name)).parameters.values() for cls in (AsyncClient, Client))
        assert [(one.name, one.default) for one in ours] == [(one.name, one.default) for one in theirs]


async def outcome(call):
    try:
        found = call()
        found = await found if inspect.isawaitable(found) else found
        found = [one async for one in found] if inspect.isasyncgen(found) else found
        found = list(found) if inspect.isgenerator(found) else found
    except PhonodexError as error:
        return type(error), str(error)
    found = found if isinstance(found, list) else [found]
    return [replace(one, timing_ms=Timing()) if hasattr(one, "timing_ms") else one for one in found]


def test_results_and_errors_are_the_clients(serve, clips, leeds, tmp_path):
    running = serve()
    (tmp_path / "more.csv").write_text("text,id\nHull,9\n")
    calls = [
        lambda r: r.upsert(tmp_path / "more.csv"),
        lambda r: r.upsert(Entry("York")),
        lambda r: r.recognize(clips / "leeds.wav", Options(top=2)),
        lambda r: r.stream([leeds[:999], leeds[999:]]),
        lambda r: r.query("filladelfia"),
        lambda r: r.transcribe(leeds),
        lambda r: r.transcribe_stream(leeds),
        lambda r: r.understand(leeds, Grammar(GRAMMAR)),
        lambda r: r.spell(clips.parent / "spelling" / "letters.opus"),
        lambda r: r.info(),
        lambda r: r.get("9"),
        lambda r: r.entries(after="9"),
        lambda r: r.delete("nothing"),
        lambda r: r.list_catalogues(),
    ]
    failing = [
        lambda r: r.recognize(b"not audio"),
        lambda r: r.stream([b"not audio"]),
        lambda r: r.stream([leeds[:999], "text"]),
        lambda r: r.enroll([], text="Xq"),
        lambda r: r.create_catalogue("other"),
        lambda r: r.drop_catalogue("places"),
    ]

    async def ours():
        async with AsyncClient(running.address) as client:
            found = [await outcome(lambda call=call: call(client)) for call in (*calls, *failing)]
        with pytest.raises(UsageError, match="closed"):
            await client.info()
        return found

    found, client = running.run(ours()), running.client()
    assert list(map(type, found)) == [list] * len(calls) + [tuple] * len(failing)
    expected = [asyncio.run(outcome(lambda call=call: call(client))) for call in (*calls, *failing)]
    del found[9], expected[9]  # a catalogue's size on disk changes with each write
    assert found == expected


def test_a_live_stream_answers_before_its_audio_ends(serve, leeds):
    running = serve()

    async def audio():
        yield leeds[44:] + bytes(32000)
        await asyncio.Event().wait()

    async def first():
        async with AsyncClient(running.address) as client:
            results = client.stream(audio(), settings=PCM)
            result = await anext(results)
            await results.aclose()
            while running.server.gate.open.total():
                await asyncio.sleep(0.01)
            return result

    assert running.run(first()).matches[0].text == "Leeds"


def test_cancelling_and_deadlines_reach_the_server(serve, hold, leeds):
    running = serve()
    hold()

    async def recognize(**more):
        async with AsyncClient(running.address, **more) as client:
            await client.recognize(leeds)

    call = running.start(recognize())
    running.until(lambda server: server.service.searches.jobs)
    call.cancel()
    running.until(lambda _: running.calls("Recognize", "CANCELLED"))
    with pytest.raises(ServerError, match=r"DEADLINE_EXCEEDED|deadline"):
        running.run(recognize(timeout_s=0.1))
