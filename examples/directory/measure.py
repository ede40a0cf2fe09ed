"""Synthetic callers ask for random listings: `python measure.py --server HOST:PORT [--calls 40]`. It needs flite."""

import argparse
import random
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from enquire import PROMPTS, enquire
from generate import telephone_number

from phonodex import Client, Entry

VOICES = ("rms", "slt", "awb", "kal16")
OPENINGS = ("{name}", "{surname}, please", "{name} in {city}", "I'd like the number for {name}")


def call(listings: Client, wanted: Entry, rng: random.Random) -> tuple[str, int]:
    """Return the outcome, and how many turns it took."""
    surname = wanted.text.split()[1]
    says = {PROMPTS[field]: value for field, value in {**wanted.fields, "text": wanted.text}.items()}
    voice, prompts = rng.choice(VOICES), []

    def reply(prompt: str) -> bytes:
        prompts.append(prompt)
        text = says.get(prompt, rng.choice(OPENINGS)).format(name=wanted.text, surname=surname, **wanted.fields)
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run(["flite", "-voice", voice, "-t", text, "-o", Path(folder, "said.wav")], check=True)
            return Path(folder, "said.wav").read_bytes()

    found = enquire(listings, reply)
    return "the operator" if not found else "the number" if found.id == wanted.id else "a wrong number", len(prompts)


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
