"""A beam search over one prefix tree of the whole catalogue, on Phonodex's own emissions and prior."""

import numpy as np
from numba import njit

from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.records import COST_STEPS, WEIGHT_STEPS
from phonodex.second_pass.emissions import FILLER, Emissions
from phonodex.second_pass.factors import BY_PHONES
from phonodex.second_pass.networks.tree import prefix_tree
from phonodex.second_pass.rescore import weighed

_DEAD = np.float32(-1e9)


class Tree:
    def __init__(self, catalogue: Catalogue) -> None:
        with catalogue.snapshot() as snapshot:
            blocks = [rows for rows, _ in snapshot.blocks()]
            phones, owners, weights, costs = (
                np.concatenate([one.ravel() for one in c]) for c in zip(*blocks, strict=True)
            )
            lengths = np.concatenate([np.full(*rows.phones.shape) for rows in blocks])
        network = prefix_tree(np.insert(phones, np.cumsum(lengths), FILLER), lengths + 1)
        network.phones[0] = FILLER
        priors = weighed(BY_PHONES, 0, weights / WEIGHT_STEPS, costs / COST_STEPS, 0) / BY_PHONES.phones
        # Nodes are renumbered so that the children of each lie together.
        order = np.r_[0, 1 + np.argsort(network.parents[1:], kind="stable")]
        numbers = np.argsort(order)
        sizes = np.bincount(network.parents[1:], minlength=len(order))
        self._phones = network.phones[order]
        self._children = np.stack([1 + np.cumsum(sizes) - sizes, 1 + np.cumsum(sizes)], axis=1)[order].astype(np.int32)
        # Each node knows the best prior below it, so that the beam prunes on weights too.
        ahead, self._owners = np.full(len(order), _DEAD), np.zeros(len(order), np.int64)
        lightest_first = np.lexsort((-owners.astype(np.int64), priors))
        ahead[network.ends[lightest_first]] = priors[lightest_first]
        self._owners[numbers[network.ends[lightest_first]]] = owners[lightest_first]
        _look_ahead(network.parents, network.phones, BY_PHONES.length / BY_PHONES.phones, ahead)
        self._ahead = ahead[order]
        self._slots = np.full(len(order), -1, np.int32)
        self._nodes, self._scores = np.empty((2, len(order)), np.int32), np.empty((2, len(order), 2), np.float32)

    def best(self, emissions: Emissions, beam: float) -> int:
        """The winner's entry number, or -1 if the beam lost every end."""
        scratch = self._slots, self._nodes, self._scores
        node = _search(self._phones, self._children, self._ahead, emissions, beam, *scratch)
        return int(self._owners[node]) if node else -1


@njit(cache=True)
def _look_ahead(parents, phones, each_phone, ahead):
    for node in range(len(parents) - 1, 0, -1):
        ahead[parents[node]] = max(ahead[parents[node]], ahead[node])
    # The term for length is earned phone by phone. Promised in advance, it would let long entries crowd out the rest.
    earned = np.zeros(len(parents), np.float32)
    for node in range(1, len(parents)):
        earned[node] = earned[parents[node]] + each_phone * (phones[node] != FILLER)
        ahead[node] += earned[node]


@njit(cache=True, fastmath=True)
def _search(phones, children, ahead, emissions, beam, slots, nodes, scores):
    nodes[0, 0], scores[0, 0, 0], scores[0, 0, 1] = 0, 0, _DEAD
    alive, bar = 1, -np.inf
    for frame in range(len(emissions)):
        old, new, count, best = frame & 1, ~frame & 1, 0, -np.inf
        closing = frame == len(emissions) - 1
        for slot in range(alive):  # first those that stay in their node, which sets the beam for those that move
            node, sounding, rested = nodes[old, slot], scores[old, slot, 0], scores[old, slot, 1]
            if max(sounding, rested) + ahead[node] >= bar:
                nodes[new, count], slots[node] = node, count
                scores[new, count, 0] = sounding + emissions[frame, phones[node]]
                scores[new, count, 1] = max(sounding, rested) + emissions[frame, 0]
                best = max(best, max(scores[new, count, 0], scores[new, count, 1]) + ahead[node])
                count += 1
        for slot in range(alive):
            node, sounding, rested = nodes[old, slot], scores[old, slot, 0], scores[old, slot, 1]
            if max(sounding, rested) + ahead[node] < bar:
                continue
            for child in range(children[node, 0], children[node, 1]):
                score = (rested if phones[child] == phones[node] else max(sounding, rested)) + emissions[
                    frame, phones[child]
                ]
                if score + ahead[child] >= best - beam or (closing and phones[child] == FILLER):
                    if slots[child] < 0:
                        nodes[new, count], slots[child] = child, count
                        scores[new, count, 0], scores[new, count, 1] = _DEAD, _DEAD
                        count += 1
                    scores[new, slots[child], 0] = max(scores[new, slots[child], 0], score)
                    best = max(best, score + ahead[child])
        for slot in range(count):
            slots[nodes[new, slot]] = -1
        alive, bar = count, best - beam
    winner, best, last = 0, -np.inf, len(emissions) & 1
    for slot in range(alive):
        node = nodes[last, slot]
        if node and phones[node] == FILLER and scores[last, slot, 0] + ahead[node] > best:
            winner, best = node, scores[last, slot, 0] + ahead[node]
    return winner
