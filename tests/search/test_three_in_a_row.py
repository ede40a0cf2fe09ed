import itertools
import runpy
from pathlib import Path

import pytest

chance_of_run = runpy.run_path(Path(__file__).parents[2] / "benchmarks" / "search" / "three_in_a_row.py")[
    "chance_of_run"
]

ACCURACIES = (0.75, 0.8, 0.85, 0.9)
TABLE_3 = {
    6: (0.738, 0.819, 0.890, 0.948),
    7: (0.799, 0.869, 0.926, 0.967),
    8: (0.849, 0.908, 0.953, 0.982),
    9: (0.887, 0.937, 0.971, 0.991),
    10: (0.915, 0.956, 0.981, 0.995),
}


@pytest.mark.parametrize("length", TABLE_3)
def test_the_formula_gives_the_papers_table(length):
    assert [chance_of_run(length, accuracy) for accuracy in ACCURACIES] == pytest.approx(TABLE_3[length], abs=0.001)


@pytest.mark.parametrize("length", range(9))
def test_the_formula_is_the_sum_over_every_string(length):
    strings = ["".join(bits) for bits in itertools.product("01", repeat=length)]
    expected = sum(0.7 ** bits.count("1") * 0.3 ** bits.count("0") for bits in strings if "111" in bits)
    assert chance_of_run(length, 0.7) == pytest.approx(expected)
