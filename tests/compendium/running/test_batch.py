import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from maintlab import GroupMaintenance
from maintlab.compendium import notebooks, paths
from maintlab.compendium.cli import main

COMMAND = Path(sys.executable).with_name("maintlab")


def arguments(folder, table):
    (folder / "my cases é.csv").write_text(table, encoding="utf-8")
    return ["batch", "group", str(folder / "my cases é.csv"), "--out", str(folder / "out é")]


def summary(folder):
    with (folder / "out é" / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def executed(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("out é/notebooks/*.ipynb")}


def direct_cost(arrival_rate):
    values = paths.defaults("group") | {"arrival_rate": arrival_rate}
    fields = GroupMaintenance.__dataclass_fields__
    return (
        GroupMaintenance(**{name: values[name] for name in fields if name in values}).solve().cost
    )


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_bad_case_fails_alone_and_text_stays_text(tmp_path):
    table = 'name,arrival_rate\n=1+1,4\nnegative,-1\n"../Zürich <b>",2\nunstable,1000\n'
    plain_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        [COMMAND, *arguments(tmp_path, table)], env=os.environ | plain_locale, capture_output=True
    )
    assert done.returncode == 1
    assert b"Traceback" not in done.stderr
    rows = summary(tmp_path)
    assert [row["name"] for row in rows] == ["'=1+1", "negative", "../Zürich <b>", "unstable"]
    assert [row["status"] for row in rows] == ["ok", "failed", "ok", "failed"]
    assert [float(row["cost"]) for row in rows[::2]] == pytest.approx(
        list(map(direct_cost, [4, 2]))
    )
    assert "arrival_rate" in rows[1]["error"]
    assert "stable" in rows[3]["error"]
    assert rows[2]["notebook"].startswith("notebooks/zurich-b-")
    label, *cells = notebooks.read(tmp_path / "out é" / rows[2]["notebook"]).cells
    assert (label.cell_type, label.source) == ("raw", "Case: ../Zürich <b>")
    assert all(notebooks.has_tag(c, "case", "parameters", "injected-parameters") for c in cells)
    assert (tmp_path / "out é" / "sweep.png").exists()


def test_a_rerun_does_only_the_cases_whose_inputs_changed(tmp_path):
    assert main(arguments(tmp_path, "arrival_rate\n2\n3\n")) == 0
    first = executed(tmp_path)
    assert main(arguments(tmp_path, "arrival_rate\n4\n2.0\n")) == 0
    assert len(executed(tmp_path)) == 2
    assert len(first.items() & executed(tmp_path).items()) == 1
    costs = [float(row["cost"]) for row in summary(tmp_path)]
    assert costs == pytest.approx([direct_cost(4), direct_cost(2)])
    assert main(arguments(tmp_path, "arrival_rate\n2\n3\n")) == 0
    assert executed(tmp_path) == first


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_batch_leaves_no_kernel_and_goes_on(tmp_path, how):
    command = [*arguments(tmp_path, "arrival_rate\n2\n3\n4\n"), "--jobs", "1"]
    run = psutil.Popen(
        [COMMAND, *command],
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: executed(tmp_path) and run.children())
    kernels = run.children(recursive=True)
    run.send_signal(how)
    assert b"Traceback" not in run.communicate()[1]
    assert run.returncode == (-how if how == signal.SIGKILL else 130)
    wait_until(lambda: all(map(is_gone, kernels)))
    finished = executed(tmp_path)
    assert len(finished) < 3
    assert main(command) == 0
    assert finished.items() < executed(tmp_path).items()
    assert [row["status"] for row in summary(tmp_path)] == ["ok"] * 3


def test_two_dask_workers_send_everything_back(tmp_path):
    distributed = pytest.importorskip("distributed")
    command = arguments(tmp_path, "arrival_rate\n2\n1000\n4\n3\n")
    with ExitStack() as stack:
        local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
        cluster = stack.enter_context(
            distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local)
        )
        client = stack.enter_context(distributed.Client(cluster))
        # Relative paths mean nothing to the workers, which stay in another folder.
        command = [part.removeprefix(f"{tmp_path}/") for part in command]
        done = subprocess.run(
            [COMMAND, *command, "--scheduler", cluster.scheduler_address], cwd=tmp_path
        )
        counts = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert done.returncode == 1
    assert len(counts) == 2
    assert min(counts.values()) > 0
    rows = summary(tmp_path)
    assert [row["status"] for row in rows] == ["ok", "failed", "ok", "ok"]
    assert float(rows[2]["cost"]) == pytest.approx(direct_cost(4))
    assert notebooks.answer(notebooks.read(tmp_path / "out é" / rows[2]["notebook"]))
