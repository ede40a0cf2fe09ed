"""For LiveKit Agents: the extra `livekit`."""

from collections.abc import AsyncIterable, AsyncIterator
from typing import Any

from livekit import rtc
from livekit.agents import Agent, ModelSettings, UserStateChangedEvent, llm

from phonodex.integrations.turns import Turns
from phonodex.search.options import Options
from phonodex.server.clients.async_client import AsyncClient

__all__ = ["CatalogueAgent"]


class CatalogueAgent(Agent):
    """An Agent that also searches each turn's audio, and tells its language model the candidates.

    The session keeps its own recogniser. `turns` has the `options` and the last `result`. A subclass that overrides
    `stt_node` or `on_user_turn_completed` must call these. LiveKit's preemptive generation is turned off, since a reply
    that was begun without the note would be thrown away, and the language model called twice.
    """

    def __init__(self, client: AsyncClient, options: Options | None = None, **agent: Any) -> None:
        super().__init__(**agent)
        # It is set afterwards, since a `turn_handling` argument would make LiveKit ignore its older arguments.
        self._turn_handling: dict[str, Any]
        self._turn_handling = {"preemptive_generation": {"enabled": False}} | dict(self._turn_handling)
        self.turns = Turns(client, options)

    async def stt_node(self, audio: AsyncIterable[rtc.AudioFrame], model_settings: ModelSettings) -> AsyncIterator[Any]:
        async def overheard() -> AsyncIterator[rtc.AudioFrame]:
            async for frame in audio:
                self.turns.hear(frame.data.tobytes(), frame.sample_rate, frame.num_channels)
                yield frame

        def changed(event: UserStateChangedEvent) -> None:
            if event.new_state == "speaking":
                self.turns.speech_started()

        session = self.session
        session.on("user_state_changed", changed)
        try:
            async for event in Agent.default.stt_node(self, overheard(), model_settings):
                yield event
        finally:
            session.off("user_state_changed", changed)

    async def on_user_turn_completed(self, turn_ctx: llm.ChatContext, new_message: llm.ChatMessage) -> None:
        if note := await self.turns.note():
            # Just before the caller's words. It is kept, since an id is often needed some turns later.
            turn_ctx.add_message(role="system", content=note, created_at=new_message.created_at)
            await self.update_chat_ctx(turn_ctx)
