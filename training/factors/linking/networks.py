"""Fitting a network of `link` to labelled rows."""

import numpy as np
from numpy.typing import NDArray

from phonodex.features.linking.model import Network
from phonodex.native.kinds import Matrix

_BATCH = 512


def fitted_network(
    rows: Matrix[np.float32],
    rights: NDArray[np.bool_],
    weights: NDArray[np.float32],
    units: int,
    decay: float,
    steps: int,
    rising: int = 0,
) -> Network:
    """Minimise the weighted log loss, with `decay` times the squares of the factors on standardised features.

    The last `rising` features take only the direct path, and never lower the odds.
    """
    import torch

    torch.set_num_threads(1)
    torch.manual_seed(0)
    mean, scale = rows.mean(axis=0), rows.std(axis=0) + 0.05
    x, y, w = (
        torch.tensor(one, dtype=torch.float32) for one in ((rows - mean) / scale, rights, weights / weights.mean())
    )
    hidden, output, direct = (
        torch.nn.Linear(len(mean), units),
        torch.nn.Linear(units, 1, False),
        torch.nn.Linear(len(mean), 1),
    )
    layers = torch.nn.ModuleList([hidden, output, direct])
    optimizer = torch.optim.Adam(layers.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.02, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        at = torch.randint(len(x), (_BATCH,))
        log_odds = (output(torch.tanh(hidden(x[at]))) + direct(x[at]))[:, 0]
        loss = torch.nn.functional.binary_cross_entropy_with_logits(log_odds, y[at], w[at])
        optimizer.zero_grad()
        (loss + decay * sum(layer.weight.square().sum() for layer in (hidden, output, direct))).backward()
        optimizer.step()
        schedule.step()
        with torch.no_grad():
            hidden.weight[:, len(mean) - rising :] = 0
            direct.weight[:, len(mean) - rising :].clamp_(min=0)
    inner, biases, outer, straight, constant = (one.detach().numpy() for one in layers.parameters())
    inner, straight = inner / scale, straight[0] / scale
    parts = inner.T.copy(), biases - inner @ mean, outer[0], np.r_[straight, constant - straight @ mean]
    return Network(*(one.astype(np.float32) for one in parts))
