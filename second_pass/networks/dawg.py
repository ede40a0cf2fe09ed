"""A directed acyclic word graph: pronunciations share their ends as well as their beginnings.

It is minimal after each word, in any order. The paper's is non-deterministic; this one is deterministic.
"""

from bisect import bisect_left
from typing import NamedTuple


class State(NamedTuple):
    final: bool
    phones: bytes  # of its arcs, ascending
    targets: tuple[int, ...]


class Dawg:
    """Takes strings one by one, in any order, and is the minimal deterministic graph after each.

    A state never changes, and no two are alike. A new string replaces the states on its path, from the last to the
    root, and a state goes when nothing leads to it any more.
    """

    def __init__(self) -> None:
        self.states: dict[int, State] = {}  # each comes after its targets
        self._numbers: dict[State, int] = {}
        self._uses: dict[int, int] = {}
        self._made = 0
        self.root = self._number(_EMPTY)
        self._uses[self.root] += 1

    def add(self, string: bytes) -> None:
        path, state = [], self.states[self.root]
        for phone in string:
            at = bisect_left(state.phones, phone)
            known = phone in state.phones
            path.append((state, phone, at, at + known))
            state = self.states[state.targets[at]] if known else _EMPTY
        number = self._number(state._replace(final=True))
        for (final, phones, targets), phone, at, past in reversed(path):
            phones = phones if past > at else phones[:at] + bytes([phone]) + phones[at:]
            number = self._number(State(final, phones, (*targets[:at], number, *targets[past:])))
        self._uses[number] += 1
        self._release(self.root)
        self.root = number

    def _number(self, state: State) -> int:
        number = self._numbers.setdefault(state, self._made)
        if number == self._made:
            self.states[number], self._uses[number] = state, 0
            self._made += 1
            for target in state.targets:
                self._uses[target] += 1
        return number

    def _release(self, number: int) -> None:
        waiting = [number]
        for number in waiting:
            self._uses[number] -= 1
            if not self._uses[number]:
                state = self.states.pop(number)
                del self._uses[number], self._numbers[state]
                waiting += state.targets


_EMPTY = State(False, b"", ())
