"""Fits and writes the model of `link`: `python -m phonodex.training.factors.linking`.

It needs the stock model's transcripts first: `python -m benchmarks.features.linking --tune stock`.
"""

from collections import defaultdict

from phonodex.features.linking.model import Model, save
from phonodex.training.corpus import transcripts as shared
from phonodex.training.factors.linking import audio, examples, text
from phonodex.training.factors.linking.costs import fitted_costs

costs, found = fitted_costs(shared.earnings("tune") + shared.audiobooks("tune")), defaultdict(list)
for name, sample, catalogue, extra in examples.settings():
    found[name].append(examples.example(sample, catalogue, extra, costs))
local = text.fitted_local(found)
model = Model(costs, local, text.fitted_document(found, local), acoustic=local)  # listening does not use the last
save(model._replace(acoustic=audio.fitted_acoustic(list(audio.heard_rows(model)))))
