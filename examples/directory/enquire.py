"""A directory enquiry by voice, as a client of a server that has generate.py's catalogue."""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from phonodex import Client, Match, Options, PhonodexError

PROMPTS = {"text": "Please say the whole name.", "city": "In which city?", "district": "In which district?"}
OPENING = "Whose number would you like?"


def enquire(listings: Client, reply: Callable[[str], bytes]) -> Match | None:
    """Return the listing that the caller wants, if it is found. `reply` gives the recording that answers a prompt."""
    result = listings.recognize(reply(OPENING), Options(require=1))
    while result.ask:
        field = result.ask.field
        result = listings.recognize(reply(PROMPTS[field]), Options(require=1, field=field, after=result.state))
    return result.matches[0] if result.status == "match" else None


def main() -> None:
    parser = argparse.ArgumentParser(description="Ask a made-up directory for a number, by voice.")
    parser.add_argument("--server", default="127.0.0.1:50051", metavar="HOST:PORT")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--answers", type=Path, metavar="DIR", help="a recording for each topic, such as city.opus")
    source.add_argument("--record", metavar="COMMAND", help="a command that writes one recording to its output")
    given = parser.parse_args()

    def reply(prompt: str) -> bytes:
        print(prompt, flush=True)
        if given.record:
            return subprocess.run(shlex.split(given.record), stdout=subprocess.PIPE, check=True).stdout
        topic = next((field for field, own in PROMPTS.items() if own == prompt), "opening")
        path = next(given.answers.glob(f"{topic}.*"), given.answers / f"{topic}.wav")
        print(f"  ({path})")
        return path.read_bytes()

    try:
        with Client(given.server, timeout_s=30) as listings:
            found = enquire(listings, reply)
    except (PhonodexError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
    if found:
        print(f"The number of {found.text}, {', '.join(found.fields.values())}, is {found.id}.")
    else:
        print("I cannot find that listing. I will put you through to an operator.")


if __name__ == "__main__":
    main()
