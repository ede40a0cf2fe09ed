"""Section 4 of Pylypenko's paper: the chance that a word keeps a whole triple, if phones fail independently."""


def chance_of_run(length: int, accuracy: float, run: int = 3) -> float:
    """The chance of at least `run` right phones in a row among `length`, each right with the chance `accuracy`."""
    chances = [0.0] * run + [accuracy**run]
    for n in range(run + 1, length + 1):
        chances.append(chances[n - 1] + accuracy**run * (1 - accuracy) * (1 - chances[n - run - 1]))
    return chances[length]
