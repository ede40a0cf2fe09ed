"""`phonodex query`: search by a text or by phones."""

import click

from phonodex.cli.shared.flags import Target, json_flag, print_json, target_flags
from phonodex.cli.shared.searching import SearchCommand, search_flags, turn_flags
from phonodex.cli.shared.tables import print_result
from phonodex.errors import UsageError
from phonodex.search.options import Options


@click.command(cls=SearchCommand)
@click.argument("words", metavar="[TEXT]", nargs=-1)
@click.option(
    "--alternative", "others", metavar="TEXT", multiple=True, help="Another recogniser's next best guess, after TEXT."
)
@click.option("--phones", help='ARPAbet, as "K AE T", in place of a text.')
@target_flags
@json_flag
@search_flags
@turn_flags
def query(
    words: tuple[str, ...], others: tuple[str, ...], phones: str | None, target: Target, as_json: bool, options: Options
) -> None:
    """Find the entries that sound like a text."""
    texts = [*[" ".join(words)] * bool(words), *others]
    text = texts[0] if texts else None
    if (text is None) == (phones is None):
        raise UsageError("give either a text or --phones")
    with target.open(builtin=True) as recognizer:
        result = recognizer.query(texts or None, options, phones=phones)
    if as_json:
        print_json({"query": text or phones} | result.to_json())
    else:
        print_result(text or phones or "", result)
