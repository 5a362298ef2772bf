"""The same results on one core, on two and on a real Dask cluster on loopback."""

import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import dask
import pytest
from distributed import LocalCluster
from pandas.testing import assert_frame_equal
from studies import keys
from towns import blocks, refusal, sections

import cityshake

pytestmark = pytest.mark.slow

STUDY = keys(events={"years": 500_000})
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "threads_per_worker": 1,
    "silence_logs": 50,
}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, **LOOPBACK) as started:
        yield started


@pytest.fixture(scope="module")
def alone():
    return cityshake.assess_risk(STUDY, workers=1)


def assert_same(results, expected):
    assert results.summary == expected.summary
    assert_frame_equal(results.blocks, expected.blocks, check_exact=True)


def test_two_cores_give_the_results_of_one(alone):
    assert_same(cityshake.assess_risk(STUDY, workers=2), alone)


def test_a_cluster_gives_them_too(alone, cluster):
    assert_same(cityshake.assess_risk(STUDY, scheduler=cluster.scheduler_address), alone)


def test_a_scenario_samples_alike_on_a_cluster(cluster):
    quake = {"kind": "earthquake", "magnitude": 6, "epicentre": [21.1, 38], "vs30": 500}
    scenario = cityshake.Scenario(
        **sections(blocks=blocks(district="One"), hazard=quake, uncertainty={"realisations": 200})
    )
    results = cityshake.run(scenario, scheduler=cluster.scheduler_address)
    assert_same(results, cityshake.run(scenario, workers=1))


def test_a_worker_that_is_killed_midway_changes_nothing(alone, cluster):
    victim, killed = next(iter(cluster.workers.values())), []

    def kill_one(step):
        if step.endswith("20%"):
            killed.append(victim.pid)
            cluster.sync(victim.process.process.kill)

    results = cityshake.assess_risk(STUDY, scheduler=cluster.scheduler_address, progress=kill_one)
    assert len(killed) == 1
    assert victim.pid != killed[0]
    assert_same(results, alone)


def test_a_scheduler_that_does_not_answer_is_refused(monkeypatch):
    monkeypatch.setattr("cityshake.base.batches._PATIENCE", 0.2)
    with closing(socket.create_server(("127.0.0.1", 0))) as own:
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        assert "No Dask scheduler" in refusal(cityshake.assess_risk, STUDY, scheduler=address)


def test_workers_of_another_version_are_refused(cluster, monkeypatch):
    monkeypatch.setattr("cityshake.base.batches.version", lambda name: "0.0.1")
    message = refusal(cityshake.assess_risk, keys(), scheduler=cluster.scheduler_address)
    assert "need this same cityshake: one has version" in message


def test_a_scheduler_that_is_lost_midway_is_explained(monkeypatch):
    monkeypatch.setattr("cityshake.base.batches._PATIENCE", 1)
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as own,
    ):

        def stop(step):
            if step.endswith("20%"):
                own.sync(own.scheduler.close)

        address = own.scheduler_address
        assert "lost midway" in refusal(
            cityshake.assess_risk, STUDY, scheduler=address, progress=stop
        )


LOSING = """
import subprocess, sys
from studies import keys
import cityshake.base.batches

def stop(step):
    if step.endswith("20%"):
        getattr(scheduler, ending)()

port, ending = sys.argv[1:]
address, quiet = f"tcp://127.0.0.1:{port}", dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
own = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
scheduler, worker = (
    subprocess.Popen([sys.executable, "-m", "dask", *words, *own], **quiet)
    for words in (["scheduler", "--port", port], ["worker", address, "--no-nanny", "--nthreads=1"])
)
cityshake.base.batches._PATIENCE = 25
try:
    cityshake.assess_risk(keys(events={"years": 500_000}), scheduler=address, progress=stop)
except cityshake.InputError as error:
    print(error)
finally:
    scheduler.kill()
    worker.kill()
"""


@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_a_lost_scheduler_prints_its_cause_and_nothing_else(ending):
    """In a process of its own, where Dask logs to the terminal as it does for a user."""
    with closing(socket.create_server(("127.0.0.1", 0))) as own:
        port = str(own.getsockname()[1])
    script = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r}){LOSING}"
    done = subprocess.run(
        [sys.executable, "-c", script, port, ending], capture_output=True, text=True, timeout=180
    )
    assert "was lost midway" in done.stdout
    assert done.stderr == ""
