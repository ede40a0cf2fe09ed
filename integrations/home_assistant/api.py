"""This is a client of Home Assistant's websocket API."""

import asyncio
import contextlib
import itertools
from collections.abc import AsyncIterator
from typing import Any

import aiohttp
from yarl import URL

from phonodex.errors import ServerError, UsageError

_PATH = "/api/websocket"
_ANSWER_S = 60
_HEARTBEAT_S = 60
_MOST_BYTES = 128 << 20  # the states of a large home come in one message


class Refused(ServerError):
    """A command failed, and the connection goes on."""

    def __init__(self, command: str, error: dict[str, Any]) -> None:
        super().__init__(f"Home Assistant refused {command}: {error.get('message')}")
        self.code = error.get("code")


def socket_url(given: str) -> URL:
    with contextlib.suppress(ValueError):
        url = URL(given if "://" in given else f"http://{given}")
        if url.host and url.scheme in ("http", "https", "ws", "wss") and not url.user:
            return url if url.path.endswith("/websocket") else url.with_path(url.path.rstrip("/") + _PATH)
    raise UsageError("give Home Assistant's address as in http://homeassistant.local:8123")


class Api:
    def __init__(self, socket: aiohttp.ClientWebSocketResponse) -> None:
        self._socket = socket
        self._ids = itertools.count(1)
        self._had_event = False

    async def log_in(self, token: str) -> None:
        async with asyncio.timeout(_ANSWER_S):
            if (await self._receive())["type"] != "auth_required":
                raise ValueError
            await self._socket.send_json({"type": "auth", "access_token": token})
            if (await self._receive())["type"] != "auth_ok":
                raise UsageError("Home Assistant does not know the token. Make a long-lived one in your profile there.")

    async def call(self, command: str, **details: object) -> Any:
        number = next(self._ids)
        async with asyncio.timeout(_ANSWER_S):
            await self._socket.send_json({"id": number, "type": command} | details)
            while (message := await self._receive())["type"] != "result" or message["id"] != number:
                pass
        if message["success"]:
            return message["result"]
        if message["error"].get("code") == "unauthorized":
            raise UsageError(f"Home Assistant allows {command} only to an administrator. Use the token of one.")
        raise Refused(command, message["error"])

    async def had_event(self, within_s: float) -> bool:
        """Return whether an event has come since the last call, or comes in time."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(within_s):
                while not self._had_event:
                    await self._receive()
        had, self._had_event = self._had_event, False
        return had

    async def _receive(self) -> dict[str, Any]:
        frame = await self._socket.receive()
        if frame.type is not aiohttp.WSMsgType.TEXT:
            raise ConnectionError(frame.data if frame.type is aiohttp.WSMsgType.ERROR else "the connection closed")
        message = frame.json()
        self._had_event |= message["type"] == "event"
        return message


@contextlib.asynccontextmanager
async def connected(url: URL, token: str) -> AsyncIterator[Api]:
    """Connect and log in. Any fault that may mend itself is raised as a ServerError."""
    patience = aiohttp.ClientTimeout(connect=_ANSWER_S, sock_read=_ANSWER_S)
    try:
        async with (
            aiohttp.ClientSession(timeout=patience) as session,
            session.ws_connect(url, heartbeat=_HEARTBEAT_S, max_msg_size=_MOST_BYTES) as socket,
        ):
            await (api := Api(socket)).log_in(token)
            yield api
    except (aiohttp.ClientError, ConnectionError, TimeoutError) as error:
        cause = str(error) or "it does not answer"
        raise ServerError(f"cannot reach Home Assistant at {url.origin()} ({cause}). Check the address.") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ServerError(f"{url.origin()} does not answer as Home Assistant does. Check the address.") from None
