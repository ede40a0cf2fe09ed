"""From the audio of a turn to its reply."""

from phonodex.errors import AudioError
from phonodex.phonetic_pass.audio import RATE, Samples, prepare
from phonodex.phonetic_pass.scores import phone_string
from phonodex.search.dialogue.parts import Part, part_named
from phonodex.search.dialogue.state import LONGEST_TEXT, Alternative, Reply, packed_sound
from phonodex.search.dialogue.statements import divide
from phonodex.search.main_path import MAX_SPEECH_S
from phonodex.search.models import Models


def heard_reply(models: Models, samples: Samples, field: str, parts: list[Part]) -> Reply:
    speech = prepare(samples)
    if speech is not None and (seconds := len(speech.samples) / RATE) > MAX_SPEECH_S:
        raise AudioError(f"the speech lasts {seconds:.0f} s; the limit for one entry is {MAX_SPEECH_S}")
    heard = None if speech is None else models.phones.hear(speech.samples)
    if heard is None or not phone_string(heard.scores):
        return Reply(field, (), b"", True)
    decoder = models.verifier
    text = decoder.tokenizer.decode(decoder.read(heard.state).greedy())[:LONGEST_TEXT]
    asked = part_named(parts, field)
    is_a_name = not (asked and asked.kind) and not divide(text, parts, asked).values
    return Reply(field, (Alternative(text),), packed_sound(heard.scores) if is_a_name else b"", True)
