"""The differentiable model of bus edits and sites, in torch."""

from collections.abc import Callable

import numpy as np
import torch
from scipy.sparse import csr_array
from torch import Tensor

_NEVER_CERTAIN = 1 - 1e-6  # Keeps the logarithm of a shut gate's chance finite.


def expected_best(savings: csr_array, device: str) -> Callable[[Tensor], Tensor]:
    """Return each origin's expected best saving, if each candidate is there with its gate's chance.

    That is the sum of each saving, times its gate, times the chance that all better ones are shut.
    """
    entries = savings.tocoo()
    order = np.lexsort((-entries.data, entries.col))
    origins = entries.col[order].astype(np.int64)
    candidate, origin, first_of_origin, saving = (
        torch.as_tensor(values, device=device)
        for values in (
            entries.row[order].astype(np.int64),
            origins,
            np.searchsorted(origins, origins),
            entries.data[order].astype(np.float64),
        )
    )

    def expected(gates: Tensor) -> Tensor:
        # In double precision, since one running sum serves every origin.
        chances = gates.double()
        log_shut = torch.log1p(-_NEVER_CERTAIN * chances).gather(0, candidate)
        before = log_shut.cumsum(0) - log_shut
        is_best = chances.gather(0, candidate) * (before - before.gather(0, first_of_origin)).exp()
        totals = saving.new_zeros(savings.shape[1]).scatter_add(0, origin, saving * is_best)
        return totals.to(gates.dtype)

    return expected
