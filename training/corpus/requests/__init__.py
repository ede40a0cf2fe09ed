"""Generated requests over staff lists, products, songs and addresses, each with a twin that differs in one thing.

The search is fitted on the part `fit`, tuned on `tune`, and judged on `test`, which shares no voice, sentence or word
list with them. `python -m phonodex.training.corpus.requests [PART...]` makes the catalogues and the audio ahead of use.
"""

from phonodex.training.corpus.requests.listing import catalogue_names, catalogue_path
from phonodex.training.corpus.requests.pairs import PARTS, Request, requests
from phonodex.training.corpus.requests.speech import audio

__all__ = ["PARTS", "Request", "audio", "catalogue_names", "catalogue_path", "requests"]
