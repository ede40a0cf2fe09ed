"""Makes the catalogues and the audio of the parts that are named, or of all three."""

import sys

from phonodex.training.corpus.requests import PARTS, audio, catalogue_names, catalogue_path, requests

for part in sys.argv[1:] or PARTS:
    for name in catalogue_names(part):
        catalogue_path(name)
    for request in requests(part):
        if request.voice:
            audio(request)
    print(f"The part {part} is made.", flush=True)
