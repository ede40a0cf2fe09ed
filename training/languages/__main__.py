"""Make the shipped files of every language but English: `python -m phonodex.training.languages WORK`."""

import argparse
from pathlib import Path

from phonodex.formats.manifests import read_manifest
from phonodex.languages.phonology import Phonology, phonology_codes, phonology_of
from phonodex.lexicon.word_sounds import LETTER_TO_SOUND
from phonodex.training.languages import pronunciations
from phonodex.training.languages.hearing import train_heads
from phonodex.training.languages.priors import write_priors
from phonodex.training.languages.synthetic import Vocabulary

HOURS = 4.5
_VOCABULARY = 60_000


def vocabulary_of(phonology: Phonology, lexicon: dict[str, list[str]], speech: Path) -> Vocabulary:
    """Return the common words that the lexicon has, but for those on which the language is tested."""
    from wordfreq import top_n_list, word_frequency

    manifests = (speech / "test").glob(f"{phonology.code}-words/manifest.tsv")
    tested = {word for manifest in manifests for one in read_manifest(manifest) for word in one.text.split(" | ")}
    # Where a word is listed both ways, it is written in lower case.
    written = {word.casefold(): word for word in sorted(lexicon)}
    common = [written[word] for word in top_n_list(phonology.code, _VOCABULARY) if word in written]
    words = [word for word in common if word.lower() not in tested]
    return Vocabulary(words, [word_frequency(word, phonology.code) for word in words])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder for the clips and checkpoints, from which a run resumes")
    parser.add_argument("--shared", type=Path, default=Path("../shared"), help="holds lexicons/ and speech/")
    parser.add_argument("--hours", type=float, default=HOURS, help="of distorted audio to tune on, in all")
    parser.add_argument("--workers", type=int, default=1)
    given = parser.parse_args()
    given.work.mkdir(parents=True, exist_ok=True)
    vocabularies = {}
    for phonology in map(phonology_of, phonology_codes()):
        lexicon = pronunciations.read_wikipron(given.shared / "lexicons", phonology)
        if not (phonology.data / LETTER_TO_SOUND).exists():
            phonology.data.mkdir(exist_ok=True)
            pronunciations.write_letter_to_sound(phonology, lexicon)
            pronunciations.write_lexicon(phonology, lexicon)
            write_priors(phonology, lexicon)
        vocabularies[phonology] = vocabulary_of(phonology, lexicon, given.shared / "speech")
    train_heads(vocabularies, given.shared / "speech" / "train", given.work, given.hours, given.workers)


if __name__ == "__main__":
    main()
