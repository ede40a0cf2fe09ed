"""A directory enquiry by voice, as a client of a server that has generate.py's catalogue."""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from phonodex import Client, Match, Options, PhonodexError

TURNS = 4  # before an operator takes over
MOST_NUMBERS = 5

Reply = Callable[[str, str], bytes]  # from a question's topic and its prompt, to a recording


def enquire(listings: Client, reply: Reply) -> list[Match]:
    """The listing that the caller wants, or a few that nothing tells apart, or none."""
    topic, prompt, among = "name", "Whose number would you like?", ()
    for _ in range(TURNS):
        result = listings.recognize(reply(topic, prompt), Options(among=among, top=MOST_NUMBERS))
        ask = result.ask
        if ask is None and result.status == "match":
            return [result.matches[0]]
        if ask is None:
            prompt = f"Sorry. {prompt.removeprefix('Sorry. ')}"
        elif not ask.ids:
            topic, prompt, among = "all", "There are very many. Please say the whole name, and where they live.", ()
        elif len(ask.choices) == 1:
            return list(result.matches[: len(ask.ids)])
        else:
            topic, among = "forename" if ask.field == "text" else ask.field, ask.ids
            prompt = f"{' or '.join(ask.choices)}?" if len(ask.choices) <= 3 else f"Which {topic}?"
    return []


def main() -> None:
    parser = argparse.ArgumentParser(description="Ask a made-up directory for a number, by voice.")
    parser.add_argument("--server", default="127.0.0.1:50051", metavar="HOST:PORT")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--answers", type=Path, metavar="DIR", help="a recording for each topic, such as city.opus")
    source.add_argument("--record", metavar="COMMAND", help="a command that writes one recording to its output")
    given = parser.parse_args()

    def reply(topic: str, prompt: str) -> bytes:
        print(prompt, flush=True)
        if given.record:
            return subprocess.run(shlex.split(given.record), stdout=subprocess.PIPE, check=True).stdout
        path = next(given.answers.glob(f"{topic}.*"), given.answers / f"{topic}.wav")
        print(f"  ({path})")
        return path.read_bytes()

    try:
        with Client(given.server, timeout_s=30) as listings:
            found = enquire(listings, reply)
    except (PhonodexError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
    for one in found:
        print(f"The number of {one.text}, {', '.join(one.fields.values())}, is {one.id}.")
    if not found:
        print("I cannot find that listing. I will put you through to an operator.")


if __name__ == "__main__":
    main()
