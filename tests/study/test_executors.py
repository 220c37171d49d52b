import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest

import nearunity as nu
from nearunity.cli import main

PROCESSES = [nu.AR(1.0), nu.AR(0.9, innovations=nu.Garch(0.1, 0.8))]
METHODS = {"chr": "chr", "grid": nu.GridBootstrap(draws=39), "clt": "clt", "jack": "jackknife"}
OPTIONS = {"n": 40, "reps": 150, "seed": 7, "chunk_size": 32, "keep": True}


def run(methods=METHODS, **options):
    return nu.monte_carlo(PROCESSES, methods, corrected_length=True, **OPTIONS, **options)


def assert_same_bits(study, other):
    pd.testing.assert_frame_equal(study.to_pandas(), other.to_pandas(), check_exact=True)
    pd.testing.assert_frame_equal(study.replications(), other.replications(), check_exact=True)


@pytest.fixture(scope="module")
def reference():
    return run(threads=1)


@pytest.mark.parametrize("threads", [2, 16])  # a chunk to each thread, and threads within a chunk
def test_threads(reference, threads):
    assert_same_bits(run(threads=threads), reference)


def test_a_thread_pool(reference):
    with ThreadPoolExecutor(3) as pool:
        assert_same_bits(run(executor=pool), reference)


def test_a_process_pool(reference):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_same_bits(run(executor=pool), reference)
        with pytest.raises(nu.InputTypeError, match="top level of a module"):
            run(lambda y: 1.0, executor=pool)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1",
            dashboard_address=None, scheduler_kwargs=loopback,
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):  # fmt: skip
        yield client


def test_dask(reference, client):
    assert_same_bits(run(executor=client), reference)


def test_the_command_line_on_a_scheduler(client, tmp_path, capsys):
    spec = tmp_path / "spec.toml"
    spec.write_text('version = 1\nn = 30\nreps = 99\nmethods = "clt"\nprocesses = [{alpha = 0.9}]')
    assert main(["study", str(spec), "--csv"]) == 0
    here = capsys.readouterr().out
    assert main(["study", str(spec), "--csv", "--scheduler", client.scheduler.address]) == 0
    assert capsys.readouterr().out == here


def test_dask_with_a_worker_killed_mid_run(client, tmp_path):
    marker, driver = tmp_path / "killed", os.getpid()
    fatal = nu.simulate(PROCESSES[1], 40, paths=70, seed=7)[-1, -1]

    def dies_once(y):
        if y[-1] == fatal and os.getpid() != driver and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return y[-1]

    methods = METHODS | {"dies": dies_once}
    assert_same_bits(run(methods, executor=client), run(methods))
    assert marker.exists()
