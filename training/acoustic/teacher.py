"""A trained model teaches one of another family, frame by frame, which takes far less audio than CTC alone."""

from collections.abc import Iterable

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.runtime import open_session
from phonodex.training.acoustic.features import encoder
from phonodex.training.acoustic.head import WIDTH, Head, load_head

_SOFTNESS = 2.0  # the temperature, which brings out the teacher's second choices
_RIDGE = 1e-3  # for each frame


class Teacher:
    def __init__(self, model: Model) -> None:
        self._path = model.head or model.family.head
        self._encoder, self._head = encoder(model), open_session(self._path)

    def loss(self, scores: Tensor, clips: NDArray[np.float32]) -> Tensor:
        own = [self._head.run(None, {"features": self._encoder.encode(clip).features})[0] for clip in clips]
        found, wanted = ((one / _SOFTNESS).log_softmax(-1) for one in (scores, torch.from_numpy(np.stack(own))))
        return _SOFTNESS**2 * functional.kl_div(found, wanted, reduction="sum", log_target=True)

    def first_head(self, pupil: Model, clips: Iterable[NDArray[np.float32]]) -> Head:
        """The teacher's, with a first layer that makes of the pupil's features what it made of its own."""
        head, size = load_head(self._path).requires_grad_(False), pupil.family.features
        squares, products, frames = torch.zeros(size + 1, size + 1).double(), torch.zeros(size + 1, WIDTH).double(), 0
        for clip in clips:
            given = functional.pad(torch.from_numpy(encoder(pupil).encode(clip).features[0]), (0, 1), value=1)
            wanted = head.project(torch.from_numpy(self._encoder.encode(clip).features[0]))
            squares, products, frames = squares + given.T @ given, products + given.T @ wanted, frames + len(given)
        solved = torch.linalg.solve(squares + _RIDGE * frames * torch.eye(size + 1), products).float()
        head.project = torch.nn.Linear(size, WIDTH)
        head.project.load_state_dict({"weight": solved[:-1].T, "bias": solved[-1]})
        return head
