"""The catalogues that a server has, by name: the folders that it was given, and whatever its data folder holds."""

import os
import threading
from collections import OrderedDict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from phonodex.builtin import builtin_catalogue
from phonodex.errors import CatalogueError, UsageError
from phonodex.index.store.catalogue import Catalogue
from phonodex.index.store.lmdb_file import storage_errors
from phonodex.server.data_folder import DataFolder, NameInUse, NoSuchCatalogue, find

# Of the data folder's. Each takes a few file descriptors, and somewhat more address space than its file.
_KEPT_OPEN = 100


class ServedCatalogue(Catalogue):
    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.name = folder.name


class Served:
    def __init__(self, folders: Sequence[Path], data: Path | None, *, read_only: bool) -> None:
        self._read_only = "the server was started with --read-only" if read_only else ""
        self._builtin = not folders and data is None
        if self._builtin:
            folders = [builtin_catalogue()]
            self._read_only = "the built-in catalogue is read-only. Serve one of your own, or --data DIR"
        self.given: dict[str, ServedCatalogue] = {}
        for folder in folders:
            catalogue = ServedCatalogue(Path(os.path.normpath(folder.absolute())))
            if self.given.setdefault(catalogue.name, catalogue) is not catalogue:
                raise UsageError(f'two catalogues would have the name "{catalogue.name}". Rename one folder.')
        self._data = None if data is None else DataFolder(data)
        if self._data:
            with storage_errors(self._data.folder):
                self._data.folder.mkdir(parents=True, exist_ok=True)
        self._open: OrderedDict[str, ServedCatalogue] = OrderedDict()
        self._opening = threading.Lock()

    @property
    def writable(self) -> bool:
        return not self._read_only

    @property
    def has_data(self) -> bool:
        return self._data is not None

    def names(self) -> list[str]:
        return sorted({*self.given, *(self._data.list_catalogues() if self._data else ())})

    def has_own(self) -> bool:
        """Return whether the server has any catalogue but the built-in one."""
        return not self._builtin and bool(self.given or self.names())

    def get(self, name: str) -> ServedCatalogue:
        name = name or self._only_name()
        if name in self.given:
            return self.given[name]
        if self._data is None:
            raise NoSuchCatalogue(name)
        with self._opening:
            # One that another process has dropped is let go here, and its disk space with it.
            catalogue = self._open.pop(name, None)
            folder = find(self._data.folder, name)
            self._open[name] = catalogue = catalogue or ServedCatalogue(folder)
            if len(self._open) > _KEPT_OPEN:
                self._open.popitem(last=False)
            return catalogue

    def check_writable(self) -> None:
        if self._read_only:
            raise CatalogueError(f"{self._read_only}. Nothing was changed.")

    def create(self, name: str, choices: Mapping[str, Any]) -> None:
        if name in self.given:
            raise NameInUse(name)
        self._data_folder().create_catalogue(name, **choices)

    def drop(self, name: str) -> None:
        if name in self.given:
            raise CatalogueError(f'"{name}" was named when the server started. Only those of --data can be dropped.')
        self._data_folder().drop_catalogue(name)
        with self._opening:
            self._open.pop(name, None)

    def _data_folder(self) -> DataFolder:
        if self._data is None:
            raise CatalogueError("the server has no data folder. Start it with --data DIR.")
        return self._data

    def _only_name(self) -> str:
        # A lone given folder stays the default, so that a new catalogue in the data folder breaks no client.
        names = list(self.given) if len(self.given) == 1 else self.names()
        if len(names) != 1:
            which = f"{len(names)} catalogues ({', '.join(names[:5])}{', ...' * (len(names) > 5)}). Name one"
            raise UsageError(f"the server has {which if names else 'no catalogue. Create one'}.")
        return names[0]
