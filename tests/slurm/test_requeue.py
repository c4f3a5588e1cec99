"""A job that is warned saves, requeues itself and finishes; a cancelled one stays cancelled."""

import json

import pytest

# Some seconds of work, so that a warning finds the job still at it.
LONGER = [
    "--set",
    "arena.side=12",
    "--set",
    "host.initial=7200",
    "--set",
    "parasitoid.initial=2880",
]
LONGER += ["--set", "generations=300", "--set", "replicates=40"]
ENDLESS = [*LONGER, "--set", "replicates=100000"]


def wait_for_saved_work(slurm):
    slurm.wait_until(lambda: list(slurm.folder.glob("out.h5.parts/*.part")))


def finished(slurm):
    return json.loads(slurm.cli("status", "out.h5", "--json").stdout)["finished"]


@pytest.mark.parametrize("array", [False, True], ids=["hybrid", "array"])
def test_a_signalled_job_requeues_and_finishes(slurm, datasets, array):
    layout = ["--array", "1-2"] if array else ["--ntasks", 2]
    jobs = slurm.submit(*layout, *LONGER, "--save-every", "0.05s")
    job = f"{jobs[0]}_2" if array else jobs[0]  # the task that has the array's own id
    log = slurm.folder / ("out.h5.2.log" if array else "out.h5.log")
    slurm.wait_until((slurm.folder / f"out.h5.{jobs[0]}.toml").exists)  # its script has begun
    wait_for_saved_work(slurm)
    slurm("scancel", "--batch", "--signal=USR1", job)
    slurm.wait_for_jobs()

    assert slurm.field(job, "RestartCnt") == "1", slurm.logs()
    assert not array or slurm.field(f"{jobs[0]}_1", "RestartCnt") == "0"
    assert slurm.field(jobs[-1], "State") == "COMPLETED", slurm.logs()
    assert f"Requeueing job {job}." in log.read_text()  # the first start's log was kept
    assert datasets(slurm.folder / "out.h5") == datasets(slurm.unbroken(*LONGER))


def test_a_cancelled_job_saves_and_is_not_requeued(slurm):
    (job,) = slurm.submit("--ntasks", 2, *ENDLESS, "--save-every", "0.05s")
    wait_for_saved_work(slurm)
    slurm("scancel", job)
    slurm.wait_for_jobs()
    assert slurm.field(job, "State") == "CANCELLED"
    assert "SIGTERM" in slurm.logs() or "SIGUSR1" in slurm.logs()
    assert "Requeueing" not in slurm.logs()
    assert finished(slurm) > 0


@pytest.mark.long
def test_slurm_itself_warns_before_the_time_limit(slurm):
    (job,) = slurm.submit("--time", 1, *ENDLESS, "--save-every", "1h")
    slurm.wait_until(lambda: slurm.field(job, "RestartCnt") == "1", pause=0.5)
    assert "TIME LIMIT" not in slurm.logs()
    assert finished(slurm) > 0
