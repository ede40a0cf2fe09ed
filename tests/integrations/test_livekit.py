"""The plug-in in a real AgentSession. Its recogniser and language model are stand-ins, and nothing leaves loopback."""

import asyncio
import json

import pytest
import soundfile
import soxr

from phonodex import AsyncClient

pytest.importorskip("livekit.agents", reason="livekit-agents is not installed: make test-agents")

from livekit import rtc
from livekit.agents import AgentSession, llm, stt
from livekit.agents.voice.io import AudioInput

from phonodex.integrations.livekit import CatalogueAgent

RATE, FRAME = 24000, 1200  # as a room gives them


class Microphone(AudioInput):
    def __init__(self):
        super().__init__(label="clips")
        self._frames = asyncio.Queue()

    def play(self, clip):
        samples = soxr.resample(soundfile.read(clip, dtype="int16")[0], 16000, RATE).tobytes()
        audio = bytes(RATE) + samples + bytes(4 * RATE)
        for at in range(0, len(audio) - 2 * FRAME, 2 * FRAME):
            self._frames.put_nowait(rtc.AudioFrame(audio[at : at + 2 * FRAME], RATE, 1, FRAME))

    async def __anext__(self):
        await asyncio.sleep(FRAME / RATE)
        return await self._frames.get()


class Mishearing(stt.STT):
    def __init__(self):
        super().__init__(capabilities=stt.STTCapabilities(streaming=False, interim_results=False))

    async def _recognize_impl(self, buffer, **_):
        return stt.SpeechEvent(stt.SpeechEventType.FINAL_TRANSCRIPT, alternatives=[stt.SpeechData("en", "jaunt myth")])


class Reply(llm.LLMStream):
    async def _run(self):
        self._event_ch.send_nowait(llm.ChatChunk(id="1", delta=llm.ChoiceDelta(role="assistant", content="Which?")))


class Model(llm.LLM):
    def __init__(self):
        super().__init__()
        self.prompts = asyncio.Queue()

    def chat(self, *, chat_ctx, tools, conn_options, **_):
        self.prompts.put_nowait([one.text_content for one in chat_ctx.items if one.type == "message"])
        return Reply(self, chat_ctx=chat_ctx, tools=tools, conn_options=conn_options)


def test_the_language_model_gets_the_candidates_beside_the_transcript(serve, staff, clips):
    running = serve(folders=[staff])

    async def talk():
        model, microphone, prompts = Model(), Microphone(), []
        # The other ways to find turns and interruptions may call LiveKit's cloud. The VAD ships in its wheel.
        local = {"turn_detection": "vad", "interruption": {"mode": "vad"}}
        async with (
            AsyncClient(running.address) as client,
            AgentSession(stt=Mishearing(), llm=model, turn_handling=local) as session,
        ):
            session.input.audio = microphone
            await session.start(CatalogueAgent(client, instructions="Connect the caller."), record=False)
            for clip in ("john-smith", "amsterdam"):
                microphone.play(clips / f"{clip}.wav")
                prompts.append(await asyncio.wait_for(model.prompts.get(), 60))
            assert not session._activity.preemptive_generation_opts["enabled"]
            assert model.prompts.empty()
        return prompts

    first, second = running.run(talk())
    assert first[0] == "Connect the caller." and first[2:] == ["jaunt myth"]
    asked, answered = (json.loads(note.split("\n")[1]) for note in (first[1], second[-2]))
    assert asked["ask"]["field"] == "City" and {one["id"] for one in asked["candidates"]} == {"4", "5,6"}
    assert second[:3] == first and [one["id"] for one in answered["candidates"]] == ["5,6"]
