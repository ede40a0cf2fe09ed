"""Bulk jobs on a real Dask scheduler with two worker processes, on loopback."""

import json
import subprocess
import sys
import time

import pytest
from command import phonodex

distributed = pytest.importorskip("distributed", reason='Dask is in the extra "cluster"')


@pytest.fixture
def cluster(tmp_path):
    def dask(*arguments):
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", tmp_path / "scheduler.json"]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", "0")]
    processes += [dask("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
    try:
        with distributed.Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_jobs_survive_a_killed_worker_and_match_local_ones(cluster, tmp_path, clips):
    client, workers = cluster
    names = "Maria John Anna Peter Susan David Laura Mark Helen Paul".split()  # noqa: SIM905
    rows = [f"{n}\t{names[n % 10]} {names[n // 10 % 10]} {names[n // 100 % 10]}\t{n % 7}" for n in range(60_000)]
    source = tmp_path / "people.tsv"
    source.write_text("id\ttext\tteam\nleeds\tLeeds\t0\n" + "\n".join(rows))
    scheduler = ["--scheduler", client.scheduler.address]
    command = [sys.executable, "-m", "phonodex.cli", "index", source, "--catalogue", tmp_path / "far", *scheduler]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as job:
        while not all(client.processing().values()):
            assert job.poll() is None, "the job ended before both workers had work"
            time.sleep(0.02)
        workers[0].kill()
        assert job.wait(timeout=300) == 0
    assert len(client.nthreads()) == 1

    phonodex("index", source, "--catalogue", tmp_path / "near", "--workers", "1")
    far, near = (phonodex("export", "--catalogue", tmp_path / name).out for name in ("far", "near"))
    assert far.count("\n") == 60_001
    assert far == near

    recognize = ["recognize", clips, "--catalogue", tmp_path / "far", "--json"]
    far, near = (phonodex(*recognize, *where).out.splitlines() for where in (scheduler, []))
    assert len(far) == len(list(clips.glob("*.wav")))
    assert [json.loads(line)["matches"] for line in far] == [json.loads(line)["matches"] for line in near]
