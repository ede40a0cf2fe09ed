"""PocketSphinx, with the catalogue as its dictionary and the weights as its language model."""

import math

import numpy as np
from pocketsphinx import Decoder

from phonodex.index.store.catalogue import Catalogue
from phonodex.lexicon.phones import format_phones
from phonodex.phonetic_pass.audio import Samples
from phonodex.training.corpus.sets import WORK

_INSERTION_PENALTY = 1e-8  # an utterance is one entry; a grammar that says so does not load at this size


class Sphinx:
    def __init__(self, catalogue: Catalogue) -> None:
        dictionary, model = WORK / "sphinx.dict", WORK / "sphinx.arpa"
        self._texts, weights = [], []
        with catalogue.snapshot() as snapshot, dictionary.open("w") as lines:
            for number, (entry, ways) in enumerate(snapshot.records()):
                self._texts.append(entry.text)
                weights.append(entry.weight)
                for count, way in enumerate(ways, 1):
                    print(f"w{number}" + f"({count})" * (count > 1), format_phones(way.phones), file=lines)
        total = sum(weights)
        unigrams = "".join(f"{math.log10(weight / total / 2):.3f} w{n} 0\n" for n, weight in enumerate(weights))
        head = f"\\data\\\nngram 1={len(weights) + 2}\nngram 2=1\n\n\\1-grams:\n-0.301 </s> 0\n-99 <s> 0\n"
        model.write_text(f"{head}{unigrams}\n\\2-grams:\n-9 <s> </s>\n\n\\end\\\n")
        self._decoder = Decoder(dict=str(dictionary), lm=str(model), wip=_INSERTION_PENALTY, loglevel="FATAL")

    def recognize(self, samples: Samples) -> str:
        self._decoder.start_utt()
        self._decoder.process_raw((np.clip(samples, -1, 1) * 32767).astype(np.int16).tobytes(), full_utt=True)
        self._decoder.end_utt()
        found = self._decoder.hyp()
        return " ".join(self._texts[int(word[1:])] for word in found.hypstr.split()) if found else ""
