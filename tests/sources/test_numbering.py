import random

import polars as pl

from monitor.sources._linking._numbering import Numbering


def test_values_get_the_numbers_that_a_dictionary_gives():
    chance, numbering, known = random.Random(0), Numbering(), {}
    for size in 0, 1, 200, 5, 30_000, 30_000:
        values = [str(chance.randrange(size)) for _ in range(size)]
        before = len(known)
        numbers, new = numbering.number(pl.Series(values, dtype=pl.String))
        assert numbers.tolist() == [known.setdefault(value, len(known) + 1) for value in values]
        assert new.to_list() == list(known)[before:]
