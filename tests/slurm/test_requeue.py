"""A job that is warned saves, requeues itself and finishes; a cancelled one stays cancelled."""

import json
import signal
import time

import pytest

ENDLESS = ["--set", "replicates=1e7"]


def wait_for_saved_work(slurm):
    slurm.wait_until(lambda: list(slurm.folder.glob("out.h5.parts/*.part")))


def finished(slurm):
    return json.loads(slurm.cli("status", "out.h5", "--json").stdout)["finished"]


# Like Intel's mpirun: a shell script, which SIGUSR1 kills, with the real launcher as its child.
WRAPPER = '#!/bin/sh\nmpirun --bind-to none "$@"\nexit $?\n'


@pytest.mark.parametrize(
    "flags",
    [["--ntasks", 2], ["--ntasks", 2, "--launcher", "./wrapper"], ["--array", "1-2"]],
    ids=["srun", "script", "array"],
)
def test_a_warned_job_saves_requeues_and_finishes(slurm, datasets, flags):
    expected = slurm.lengthen()
    (slurm.folder / "wrapper").write_text(WRAPPER)
    (slurm.folder / "wrapper").chmod(0o755)
    array = "--array" in flags
    jobs = slurm.submit(*flags, "--save-every", "0.05s", "--sbatch=--hold")
    job = f"{jobs[0]}_2" if array else jobs[0]  # the task that has the array's own id
    slurm("scontrol", "release", job)
    ranks = slurm.pause_at_saved_work()
    slurm("scancel", "--batch", "--signal=USR1", job)
    slurm.wait_until(lambda: list(slurm.folder.glob("*.stop")))
    time.sleep(1)  # by when a run looks for that file
    slurm.send(signal.SIGCONT, ranks)
    slurm.wait_until(lambda: "Requeueing" in slurm.logs())
    if array:
        slurm("scontrol", "release", f"{jobs[0]}_1,{jobs[1]}")
    slurm.wait_for_success(jobs[-1])

    assert slurm.field(job, "RestartCnt") == "1", slurm.logs()
    assert not array or slurm.field(f"{jobs[0]}_1", "RestartCnt") == "0"
    log = (slurm.folder / ("out.h5.2.log" if array else "out.h5.log")).read_text()
    assert log.index("stopped by the stop file") < log.index(f"Requeueing job {job}.")
    assert datasets(slurm.folder / "out.h5") == expected
    assert not list(slurm.folder.glob("*.stop"))


def test_a_cancelled_job_saves_and_is_not_requeued(slurm):
    slurm.variables = {"SQUEUE_PARTITION": "other", "SQUEUE_STATES": "PENDING"}
    (job,) = slurm.submit("--ntasks", 2, *ENDLESS, "--save-every", "0.05s")
    wait_for_saved_work(slurm)
    slurm("scancel", job)
    slurm.wait_for_jobs()
    assert slurm.field(job, "State") == "CANCELLED"
    assert "stopped by" in slurm.logs()
    assert "Requeueing" not in slurm.logs()
    assert finished(slurm) > 0


@pytest.mark.long
def test_slurm_itself_warns_before_the_time_limit(slurm):
    (job,) = slurm.submit("--time", 1, *ENDLESS, "--save-every", "1h")
    slurm.wait_until(lambda: slurm.field(job, "RestartCnt") == "1", pause=0.5)
    assert "TIME LIMIT" not in slurm.logs()
    assert finished(slurm) > 0
