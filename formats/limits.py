"""How much a file may hold. The limits of one entry are in `phonodex.lexicon.entry`."""

MAX_LINE_CHARACTERS = 2_000_000  # the largest entry fits, as JSON with every character escaped
MAX_NESTING = 64
MAX_COLUMNS = 2000

MAX_UNPACKED_BYTES = 8 << 30
# Catalogues pack 3 to 60 times and bombs about 1,000 times, so the ratio stops a bomb long before the size does.
MAX_PACKING_RATIO = 200
ALWAYS_UNPACKED_BYTES = 16 << 20

# These two are held in memory: the lines of a word may lie far apart, and a workbook's cells point into one table.
MAX_LEXICON_WORDS = 10_000_000
MAX_SHARED_STRINGS = 20_000_000
MAX_XLS_BYTES = 256 << 20  # an .xls workbook is held whole too
MAX_MERGED_CELLS = 2_000_000  # a sheet lists them after its rows, so they are read first and held
MAX_ODS_REPEATS = 100_000  # one row of an .ods sheet can stand for any number


def is_bomb(packed_bytes: int, unpacked_bytes: int) -> bool:
    return unpacked_bytes > min(MAX_UNPACKED_BYTES, max(ALWAYS_UNPACKED_BYTES, MAX_PACKING_RATIO * packed_bytes))


BOMB = f"it unpacks to more than {MAX_UNPACKED_BYTES >> 30} GiB or {MAX_PACKING_RATIO} times its size, the limit"
