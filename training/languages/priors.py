"""Makes a language's lists of ordinary words and the verifier's priors, from wordfreq."""

import gzip
from itertools import pairwise

import numpy as np

from phonodex.languages.phonology import Phonology
from phonodex.lexicon.word_sounds import word_sounds
from phonodex.lexicon.wordings.rarity import LISTS
from phonodex.second_pass.verifier.priors import priors_file
from phonodex.training.priors import surprises

_LEVELS = (0, 3000, 10_000, 30_000)  # ranks, at which the levels of rarity begin and end
_MOST_SURPRISE = 12.0  # nats
_MOST_NAMES = 0.3  # of a lexicon. One with more capitals gives them to all its nouns, and so cannot tell a name.


def write_priors(phonology: Phonology, lexicon: dict[str, list[str]]) -> None:
    from wordfreq import top_n_list, word_frequency

    written = {word.casefold(): word.lower() for word in lexicon}  # wordfreq has ss for ß
    common = [written.get(word, word) for word in top_n_list(phonology.code, _LEVELS[-1]) if word.isalpha()]
    common = [word for word in common if phonology.plain(word).isascii()]
    names = {word.lower() for word in lexicon if word.lower() not in lexicon}
    names = names if len(names) < _MOST_NAMES * len(lexicon) else set()
    levels = (sorted(set(common[first:end]) - names) for first, end in pairwise(_LEVELS))
    (phonology.data / LISTS.name).write_bytes(gzip.compress("\n".join(map(" ".join, levels)).encode(), mtime=0))
    frequencies = {word: word_frequency(word, phonology.code) for word in common}
    with np.errstate(divide="ignore"):  # a language need not use every slot
        table = surprises(frequencies, lambda word: [way.phones for way in word_sounds(word, phonology.code)])
    np.savez_compressed(
        priors_file(phonology.code),
        words=np.frombuffer(" ".join(frequencies).encode(), np.uint8),
        frequencies=np.array(list(frequencies.values()), np.float32),
        surprises=np.nan_to_num(table, nan=_MOST_SURPRISE).clip(max=_MOST_SURPRISE),
    )
