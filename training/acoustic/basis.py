"""Makes Moonshine's `basis.npy`: `python -m phonodex.training.acoustic.basis`.

Its first convolution makes 416 channels of 127 samples and bends them only a little, so fewer hold all that they say.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from phonodex.formats.manifests import read_manifest
from phonodex.phonetic_pass.audio import prepare, read_audio
from phonodex.phonetic_pass.models.model import Model
from phonodex.phonetic_pass.models.moonshine.family import BASIS, GAINS, MOONSHINE, STRIDE
from phonodex.training.corpus.sets import SHARED

CHANNELS, CLIPS_EACH, LONGEST_SAMPLES = 128, 30, 48_000


def basis() -> np.ndarray:
    weights = Model(MOONSHINE, None).encoder_weights()
    filters, squares = weights["conv1.weight"].floats()[:, 0].T, np.zeros((MOONSHINE.width,) * 2)
    for manifest in sorted((SHARED / "speech" / "train").glob("*/manifest.tsv")):
        for recording in read_manifest(manifest)[:CLIPS_EACH]:
            if speech := prepare(read_audio(recording.path)[:LONGEST_SAMPLES]):
                x = np.tanh(sliding_window_view(speech.samples, len(filters))[::STRIDE] @ filters)
                x = (x - x.mean()) * weights[GAINS].ravel()
                sizes = np.linalg.norm(x, axis=1, keepdims=True)
                x /= sizes + 0.05 * sizes.mean()  # faint frames matter as much as loud ones
                squares += x.T @ x
    # The main directions are mixed, so that all channels are of one size and lose little to 8 bits.
    mixing = np.linalg.qr(np.random.default_rng(0).standard_normal((CHANNELS, CHANNELS)))[0]
    return np.linalg.eigh(squares)[1][:, -CHANNELS:] @ mixing


if __name__ == "__main__":
    np.save(BASIS.resolve(), basis().astype(np.float32))
