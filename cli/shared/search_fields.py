"""The flag of the commands that make a catalogue."""

import click

search_field_flag = click.option(
    "--search-field",
    metavar="FIELD",
    multiple=True,
    help='A field whose value a caller may add to a name, as in "Ida Marsh in Radiology".',
)
