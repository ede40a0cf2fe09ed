"""Threads that open and close LMDB files at once. LMDB refuses a file that it takes to be open in the process."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

import lmdb
import pytest

from phonodex import build_catalogue
from phonodex.index.store.folder import data_file
from phonodex.index.store.lmdb_file import Store, open_store


@pytest.fixture
def data(tmp_path):
    build_catalogue(["Leeds"], tmp_path)
    return data_file(tmp_path)


def test_a_file_opens_again_while_something_still_holds_its_last_transaction(data):
    with open_store(data).reading() as txn:
        pass
    # A traceback or another thread's frame can hold one so, long after its store has gone.
    assert txn is not None and open_store(data).format


@pytest.mark.parametrize("create", [False, True])
def test_no_file_is_opened_while_another_thread_is_closing_one(data, monkeypatch, create):
    # The binding frees a removed file's inode before it forgets the number, and a new file may be given that number.
    closing, go, real_open = threading.Event(), threading.Event(), lmdb.open

    class SlowToClose:
        def __init__(self, env):
            self._env = env

        def __getattr__(self, name):
            return getattr(self._env, name)

        def close(self):
            if self._env:
                closing.set()
                go.wait(30)
                self._env.close()
                self._env = None

        __del__ = close

    with monkeypatch.context() as patch:
        patch.setattr(lmdb, "open", lambda *given, **named: SlowToClose(real_open(*given, **named)))
        users = [open_store(data)]
    with ThreadPoolExecutor(2) as pool:
        pool.submit(users.clear)
        assert closing.wait(30)
        opened = pool.submit(lambda: Store(data.with_name("new.mdb"), create=True) if create else open_store(data))
        too_early = wait([opened], 0.4).done
        go.set()
        assert opened.result().format and not too_early
