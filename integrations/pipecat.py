"""For Pipecat: the extra `pipecat`."""

from typing import Any

from pipecat.frames.frames import (
    Frame,
    InputAudioRawFrame,
    LLMContextFrame,
    LLMContextUserTurnFrame,
    VADUserStartedSpeakingFrame,
)
from pipecat.processors.aggregators.llm_context import LLMContext
from pipecat.processors.frame_processor import FrameDirection, FrameProcessor

from phonodex.integrations.turns import Turns
from phonodex.search.options import Options
from phonodex.server.clients.async_client import AsyncClient

__all__ = ["CatalogueProcessor"]


class CatalogueProcessor(FrameProcessor):
    """It searches each turn's audio, and adds the candidates to `context`, which is the language model's.

    Put it between the user's aggregator and that model. `turns` has the `options` and the last `result`.
    """

    def __init__(
        self, client: AsyncClient, context: LLMContext, options: Options | None = None, **processor: Any
    ) -> None:
        super().__init__(**processor)
        self.turns = Turns(client, options)
        self._context = context

    async def process_frame(self, frame: Frame, direction: FrameDirection) -> None:
        await super().process_frame(frame, direction)
        if isinstance(frame, InputAudioRawFrame):
            self.turns.hear(frame.audio, frame.sample_rate, frame.num_channels)
        elif isinstance(frame, VADUserStartedSpeakingFrame):
            self.turns.speech_started()
        elif isinstance(frame, LLMContextUserTurnFrame) and not frame.speculation:
            _add(self._context, await self.turns.note())  # the frame that runs the model waits behind this one
        elif isinstance(frame, LLMContextFrame) and frame.speculation:  # it has a copy of the context
            _add(frame.context, await self.turns.note(ended=False))
        await self.push_frame(frame, direction)


def _add(context: LLMContext, note: str | None) -> None:
    if note:
        context.add_message({"role": "developer", "content": note})
