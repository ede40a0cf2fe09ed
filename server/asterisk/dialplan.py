"""What a dialplan sets and reads with SPEECH_ENGINE, and the results that it is given."""

import re
from typing import Any
from urllib.parse import quote, unquote

from phonodex.errors import UsageError
from phonodex.search.results import Ask, Match, Result, carried_state
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.web import parameters
from phonodex.server.web.parameters import Parameter

_ASKED = "@ask"  # for `among`: the ids of the last question, which may be too many for a dialplan's variable
_ASTERISKS_OWN = ("dtmf", "results_type")
_MOST_SETTINGS = 100
# Asterisk reads a message into 32 KiB, and a function's value into 4.
_MOST_RESULTS = 10
_MOST_CHARACTERS = 4000
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]")  # a line break would start a header of Asterisk's manager interface


class Dialplan:
    """A bad setting is kept, and fails each search until it is put right. A dialplan is not told that one was
    refused, and would otherwise go on with the wrong catalogue, or with no filter."""

    def __init__(self) -> None:
        self._settings: dict[str, list[str]] = {}
        self.result: Result | None = None
        self.error = ""
        self._unanswered: Result | None = None  # in a dialogue, the last result with a question

    def heard(self, result: Result | None, error: str) -> None:
        """Keep a search's outcome. With `require`, the next search goes on from its state, unless it ended the call."""
        self.result, self.error = result, error
        if result and carried_state(result):
            self._unanswered = result if result.ask else None

    def set(self, given: object) -> None:
        if not isinstance(given, dict) or not all(isinstance(one, str | int | float) for one in given.values()):
            raise UsageError("params must be an object of names and strings")
        for name, value in ((name, str(value)) for name, value in given.items() if name not in _ASTERISKS_OWN):
            if name == "require":  # setting it starts a dialogue afresh
                self._unanswered = None
            if not value:
                self._settings.pop(name, None)
            elif name not in self._settings and len(self._settings) == _MOST_SETTINGS:
                raise UsageError(f"a call has at most {_MOST_SETTINGS} settings. Set some to nothing.")
            else:
                self._settings[name] = self._ids(value) if name == "among" else [value]

    def _ids(self, value: str) -> list[str]:
        if value != _ASKED:
            return [unquote(id) for id in value.split(",")]
        return list(self.result.ask.ids) if self.result and self.result.ask else []

    def config(self, audio: pb.AudioFormat) -> pb.StreamingConfig:
        config = pb.StreamingConfig(format=audio)
        parameters.apply(config, (Parameter(name, one) for name, values in self._settings.items() for one in values))
        config.interim = False
        if self._is_a_dialogue and (last := self._unanswered) and last.ask and "after" not in self._settings:
            config.options.after = last.state
            config.options.field = config.options.field or last.ask.field
        return config

    @property
    def _is_a_dialogue(self) -> bool:
        return "require" in self._settings

    def get(self, name: object) -> object:
        if name == "results":
            return self.results()
        asking = self._unanswered if self._is_a_dialogue else self.result
        ask, matches = asking and asking.ask, self._offered()
        # Where too many fit for a reply to be searched among them, only a fuller name helps.
        if ask and not ask.ids and not self._is_a_dialogue:
            ask = Ask(field="text", choices=())
        values = {
            "status": "error" if self.error else self.result.status if self.result else "no_input",
            "error": self.error,
            "ask": ask.field if ask else "",
            "choices": ",".join(quote(choice, " ") for choice in ask.choices) if ask else "",
        }
        if name in values:
            return _plain(values[str(name)])
        if not (isinstance(name, str) and name.startswith("field.")):
            raise UsageError(f'"{name}" cannot be read. Read {", ".join(values)} or field.NAME.')
        fields = {field.casefold(): value for field, value in matches[0].fields.items()} if matches else {}
        return _plain(fields.get(name.removeprefix("field.").casefold(), ""))

    def results(self) -> list[dict[str, Any]]:
        """The best is last, since Asterisk puts each before the others."""
        return [
            {"text": _plain(one.text), "score": round(100 * one.confidence), "grammar": _plain(one.id)}
            for one in reversed(self._offered())
        ]

    def _offered(self) -> list[Match]:
        """The match, or those to ask about. Mere guesses are kept back: a simple dialplan would dial the first."""
        if self.result is None:
            return []
        matches, ask = self.result.matches, self.result.ask
        if ask and not self._is_a_dialogue:
            return [one for one in matches if not ask.ids or one.id in ask.ids][:_MOST_RESULTS]
        return list(matches[:1]) if self.result.status == "match" else []


def _plain(text: str) -> str:
    return _CONTROLS.sub(" ", text[:_MOST_CHARACTERS])
