"""The prices of subset-row cuts, as labels pay them."""

from typing import NamedTuple

import numpy as np

from lrpdsl.backends.bounds.pricing.kernels import records
from lrpdsl.backends.bounds.pricing.kernels.records import BIT_SLOTS, SUBSET_WORDS, WORD_BITS
from lrpdsl.ir import Mask
from lrpdsl.problem import Floats, Integers

MOST_SUBSETS = SUBSET_WORDS * WORD_BITS


class SubsetPrices(NamedTuple):
    """A bit for each cut. Those that there is no room for are free, which only lowers costs."""

    members: Integers  # by node and word
    memory: Integers
    prices: Floats  # by slot
    words: int

    @classmethod
    def of(cls, prices: Floats, members: Mask, memory: Mask) -> "SubsetPrices | None":
        """The masks are by node and cut."""
        cuts = np.argsort(-prices)[: min((prices > 0).sum(), MOST_SUBSETS)]
        if not len(cuts):
            return None
        words, places = np.divmod(np.arange(len(cuts)), WORD_BITS)
        bits, slots = (
            np.zeros((len(cuts), SUBSET_WORDS), np.int64),
            np.zeros(SUBSET_WORDS * BIT_SLOTS),
        )
        bits[np.arange(len(cuts)), words] = 1 << places
        slots[words * BIT_SLOTS + (1 << places) % BIT_SLOTS] = prices[cuts]
        return cls(members[:, cuts] @ bits, memory[:, cuts] @ bits, slots, int(words[-1]) + 1)

    def apply(self, fleet: np.void, places: np.ndarray) -> np.ndarray:
        """Write them into a fleet's record, and into a copy of its places."""
        fleet["enforced"] |= records.SUBSETS
        fleet["subset_words"], fleet["subset_prices"] = self.words, self.prices
        places = places.view(np.uint8).copy().view(places.dtype)  # far quicker than by fields
        places["subsets"], places["subset_memory"] = self.members, self.memory
        return places
