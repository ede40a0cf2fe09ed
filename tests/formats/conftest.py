import pytest

from phonodex.formats.catalogues.read import read_rows
from phonodex.formats.options import ReadOptions
from phonodex.formats.rows import Row


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Reads content as a file: an entry for each good row, and each bad row as it is."""
    folder = tmp_path_factory.mktemp("files")

    def read(content, name="file", **options):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [row.entry if isinstance(row, Row) else row for row in read_rows(folder / name, ReadOptions(**options))]

    return read
