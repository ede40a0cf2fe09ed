"""A kernel may take numbers, arrays, and named tuples of those. A plain NDArray has one dimension."""

from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

_Element = TypeVar("_Element", bound=np.generic)
Matrix = Annotated[NDArray[_Element], 2]
Cube = Annotated[NDArray[_Element], 3]


class Array(NamedTuple):
    dtype: np.dtype
    ndim: int


class Group(NamedTuple):
    named_tuple: Any
    kinds: tuple[Any, ...]

    def __repr__(self) -> str:
        return repr(dict(zip(self.named_tuple._fields, self.kinds, strict=True)))


Kind = Array | Group | np.dtype


def kind_of(annotation: Any) -> Kind:
    """Return the kind that an annotation names. An array of records is `Annotated[NDArray[Any], its_dtype]`."""
    if get_origin(annotation) is Annotated:
        array, detail = get_args(annotation)
        return Array(detail, 1) if isinstance(detail, np.dtype) else Array(_element(array), detail)
    if get_args(annotation):
        return Array(_element(annotation), 1)
    if issubclass(annotation, tuple):
        return Group(annotation, tuple(map(kind_of, annotation.__annotations__.values())))
    return np.dtype(annotation)


def _element(array: Any) -> np.dtype:
    last = get_args(array)[-1]  # the element's type, or the dtype that holds it, by numpy's release
    return np.dtype(get_args(last)[0] if get_args(last) else last)


def leaves(kinds: tuple[Kind, ...]) -> Iterator[Array | np.dtype]:
    for kind in kinds:
        yield from leaves(kind.kinds) if isinstance(kind, Group) else (kind,)
