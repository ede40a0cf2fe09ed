"""What tuning lowers: the head's loss on the phones, and the verifier's on the spelling."""

from collections.abc import Sequence

import torch
from torch import Tensor
from torch.nn import functional

from phonodex.lexicon.phones import parse_phones
from phonodex.phonetic_pass.models.model import Model
from phonodex.second_pass.verifier.tokens import END, START, Tokenizer
from phonodex.training.acoustic.transformer import TunedDecoder

_AS_WRITTEN = {"mister": "Mr.", "missus": "Mrs.", "i": "I", "i'm": "I'm", "i'll": "I'll", "i've": "I've", "i'd": "I'd"}
_ANY_END = 0  # in place of a token
_HOPELESS = 12.0  # nats. A token that costs more is a wrong label or an odd spelling, and teaches nothing.


def phone_loss(scores: Tensor, phones: Sequence[str | None]) -> Tensor:
    labels = [parse_phones(one) if one else b"" for one in phones]
    joined = torch.tensor(list(b"".join(labels)), dtype=torch.long)
    frames, lengths = [scores.shape[1]] * len(labels), [len(one) for one in labels]
    return functional.ctc_loss(scores.transpose(0, 1), joined, frames, lengths, reduction="sum", zero_infinity=True)


class SpellingLoss:
    """Transcripts have no commas, and capitals on plain names alone, so the decoder is not blamed for writing more."""

    def __init__(self, model: Model, prompts: Sequence[Sequence[int]] = ()) -> None:
        self._is_english = model.language == "en"  # the others have many words of one letter
        self._tokenizer = tokenizer = Tokenizer(list(model.tokens().values()), joins_elisions=not self._is_english)
        self.decoder = TunedDecoder(model, prompts)
        self._starts_word = torch.tensor([piece.startswith("▁") for piece in tokenizer.pieces])
        self._capitals = torch.tensor(
            [
                tokenizer.numbers.get(piece.title(), 0) if piece.startswith("▁") and piece.islower() else 0
                for piece in tokenizer.pieces
            ]
        )

    def __call__(self, memory: Tensor, texts: Sequence[str], language: int = 0) -> Tensor:
        texts = ["" if self._is_english and _has_letters(text) else text for text in texts]
        spelt = {row: self._tokens(text) for row, text in enumerate(texts) if text}
        if not spelt:
            return torch.zeros(())
        stop, comma = self._tokenizer.numbers["."], self._tokenizer.numbers[","]
        tokens = torch.nn.utils.rnn.pad_sequence([torch.tensor([START, *one, stop]) for one in spelt.values()], True)
        logits = self.decoder(memory[list(spelt)], tokens, tokens > 0, language)
        wanted = torch.tensor([token for one in spelt.values() for token in (*one, _ANY_END, END)])
        # If a comma could end a transcript, the decoder would learn to write one, and then go on with made-up words.
        endings = [token for token in self._tokenizer.endings if token != comma]
        right = torch.zeros(len(wanted), len(endings), dtype=torch.long)
        right[:, 0], right[:, 1] = wanted, self._capitals[wanted]
        right[wanted == _ANY_END] = torch.tensor(endings)
        logits[:, comma] -= 30 * self._starts_word[wanted]
        scores = (logits.log_softmax(1).gather(1, right) - 1e4 * (right == 0)).logsumexp(1)
        return -torch.logaddexp(scores, torch.tensor(-_HOPELESS)).sum()

    def _tokens(self, text: str) -> list[int]:
        written = " ".join(_AS_WRITTEN.get(word, word) for word in text.split())
        return self._tokenizer.encode(written[0].upper() + written[1:])


def _has_letters(text: str) -> bool:
    """Letters said one by one, which a transcript may write in many ways."""
    return any(len(word.rstrip(".")) == 1 and word not in ("a", "i") for word in text.split())
