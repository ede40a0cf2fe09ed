"""The plug-in in a real pipeline. Its recogniser and language model are stand-ins, and nothing leaves loopback."""

import asyncio
import json

import pytest

from phonodex import AsyncClient

pytest.importorskip("pipecat", reason="pipecat-ai is not installed: make test-agents")

from pipecat.audio.vad.silero import SileroVADAnalyzer  # its model ships in the wheel
from pipecat.frames.frames import (
    InputAudioRawFrame,
    LLMContextFrame,
    LLMContextUserTurnFrame,
    LLMRunFrame,
    TranscriptionFrame,
)
from pipecat.pipeline.pipeline import Pipeline
from pipecat.processors.aggregators.llm_context import LLMContext
from pipecat.processors.aggregators.llm_response_universal import LLMContextAggregatorPair, LLMUserAggregatorParams
from pipecat.processors.frame_processor import FrameProcessor
from pipecat.services.stt_service import SegmentedSTTService
from pipecat.tests.utils import SleepFrame, run_test
from pipecat.turns.user_stop import SpeechTimeoutUserTurnStopStrategy
from pipecat.turns.user_turn_strategies import UserTurnStrategies

from phonodex.integrations.pipecat import CatalogueProcessor


class Mishearing(SegmentedSTTService):
    async def run_stt(self, audio):
        yield TranscriptionFrame("jaunt myth", "caller", "")


class Model(FrameProcessor):
    def __init__(self):
        super().__init__()
        self.prompts = []

    async def process_frame(self, frame, direction):
        await super().process_frame(frame, direction)
        if isinstance(frame, LLMContextFrame):
            self.prompts.append([message["content"] for message in frame.context.messages])
        await self.push_frame(frame, direction)


def test_the_language_model_gets_the_candidates_beside_the_transcript(serve, staff, clips):
    running = serve(folders=[staff])

    def frames(model):
        yield LLMRunFrame()
        for turn, clip in enumerate(("john-smith", "amsterdam"), 2):
            audio = bytes(16000) + (clips / f"{clip}.wav").read_bytes()[44:] + bytes(32000)
            for at in range(0, len(audio), 640):
                yield from (InputAudioRawFrame(audio[at : at + 640], 16000, 1), SleepFrame(0.02))
            yield from (SleepFrame(0.1) for _ in range(300) if len(model.prompts) < turn)

    async def talk():
        model, turns = Model(), UserTurnStrategies(stop=[SpeechTimeoutUserTurnStopStrategy()])
        params = LLMUserAggregatorParams(vad_analyzer=SileroVADAnalyzer(), user_turn_strategies=turns)
        context = LLMContext([{"role": "developer", "content": "Connect the caller."}])
        user = LLMContextAggregatorPair(context, user_params=params).user()
        async with AsyncClient(running.address) as client:
            pipeline = Pipeline([Mishearing(), user, CatalogueProcessor(client, context), model])
            await run_test(pipeline, frames_to_send=frames(model), start_timeout=60)
        return model.prompts

    greeting, first, second = asyncio.run(talk())  # its runner wants the main thread
    assert greeting == ["Connect the caller."] and first[:2] == [*greeting, "jaunt myth"]
    asked, answered = (json.loads(note.split("\n")[1]) for note in (first[-1], second[-1]))
    assert asked["ask"]["field"] == "City" and {one["id"] for one in asked["candidates"]} == {"4", "5,6"}
    assert second[:3] == first and [one["id"] for one in answered["candidates"]] == ["5,6"]


def test_a_turn_that_is_answered_early_has_its_candidates_in_both_contexts(serve, staff, clips):
    running, model, real = serve(folders=[staff]), Model(), LLMContext()
    frames = [
        InputAudioRawFrame((clips / "maria-kowalski.wav").read_bytes()[44:], 16000, 1),
        LLMContextUserTurnFrame("a name", "", speculation=True),
        LLMContextFrame(LLMContext(), speculation=True),
        LLMContextUserTurnFrame("a name", ""),  # the early answer holds, so the model is not run again
    ]

    async def talk():
        async with AsyncClient(running.address) as client:
            await run_test(Pipeline([CatalogueProcessor(client, real), model]), frames_to_send=frames, start_timeout=60)

    asyncio.run(talk())
    ((note,),) = model.prompts
    assert "Maria Kowalski" in note and [message["content"] for message in real.messages] == [note]
