"""Synthetic callers ask for random listings: `python measure.py --server HOST:PORT [--calls 40]`. It needs flite."""

import argparse
import random
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from enquire import enquire
from generate import telephone_number

from phonodex import Client, Entry

VOICES = ("rms", "slt", "awb", "kal16")
OPENINGS = ("{name}", "{surname}, please", "{name} in {city}", "I'd like the number for {name}")


def call(listings: Client, wanted: Entry, rng: random.Random) -> tuple[str, int]:
    """The outcome, and how many turns it took."""
    forename, surname = wanted.text.split()
    says = {**wanted.fields, "forename": forename, "all": "{name} in {district}, {city}"}
    voice, topics = rng.choice(VOICES), []

    def reply(topic: str, prompt: str) -> bytes:
        topics.append(topic)
        text = says.get(topic, rng.choice(OPENINGS)).format(name=wanted.text, surname=surname, **wanted.fields)
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["flite", "-voice", voice, "-t", text, "-o", Path(folder, "said.wav")], check=True)
            return Path(folder, "said.wav").read_bytes()

    ids = [one.id for one in enquire(listings, reply)]
    return "the number" if wanted.id in ids else "a wrong number" if ids else "the operator", len(topics)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure the enquiry with synthetic callers.")
    parser.add_argument("--server", default="127.0.0.1:50051", metavar="HOST:PORT")
    parser.add_argument("--calls", type=int, default=40)
    given, rng = parser.parse_args(), random.Random(0)
    with Client(given.server) as client:
        wanted = [client.get(telephone_number(n)) for n in rng.sample(range(client.info().entries), given.calls)]
        outcomes, turns = zip(*(call(client, one, rng) for one in wanted if one), strict=True)
    print(*(f"{outcome}: {count}" for outcome, count in Counter(outcomes).most_common()), sep="\n")
    print(f"turns in a call: {sum(turns) / len(turns):.1f}")
