"""Whole jobs, from `bracon submit` and from jobs/, give the result of a plain run."""

import h5py
import pytest


@pytest.mark.parametrize(
    ("launcher", "name"),
    [([], "a `b` %j.h5"), (["--launcher", "mpirun"], "a \\ %j.h5")],
    ids=["srun", "mpirun"],
)
def test_a_hybrid_job_runs_the_experiment_as_it_was_submitted(slurm, datasets, launcher, name):
    expected = datasets(slurm.unbroken("--set", "seed=5"))
    folder = slurm.folder / """it's a "$(touch made)" 100%j #1"""
    folder.mkdir()
    result = folder / name
    flags = ["--ntasks", 2, "--cpus-per-task", 2, "--time", "0:20:00", *launcher]
    (job,) = slurm.submit(*flags, "--set", "seed=5", "--sbatch=--hold", output=result)
    (slurm.folder / "study.toml").write_text("changed while the job waited")
    slurm("scontrol", "release", job)
    slurm.wait_for_success(job)

    assert slurm.field(job, "NumCPUs") == "4"
    assert datasets(result) == expected
    with h5py.File(result) as file:
        assert file["provenance"].attrs["ranks"] == "2"
    assert "wrote" in (folder / f"{name}.log").read_text()
    assert len(list(folder.iterdir())) == 3  # with the script


def test_an_array_and_its_merge(slurm, datasets):
    _, merge = slurm.submit("--array", "1-3", "--partition", "test")
    slurm.wait_for_success(merge)
    assert datasets(slurm.folder / "out.h5") == datasets(slurm.unbroken())
    assert len(list(slurm.folder.glob("out.h5.?.log"))) == 3


def test_a_second_submission_names_the_first_until_that_is_cancelled(slurm):
    def submit(*flags):
        return slurm.cli("submit", "study.toml", "-o", "my out.h5", "--sbatch=--hold", *flags)

    array, merge = slurm.jobs_in(submit("--array", 2).stdout)
    second = submit()
    assert f"in the queue already (JOBID {array})" in second.stderr
    slurm("scancel", array, merge, *slurm.jobs_in(second.stdout))
    assert "warning" not in submit().stderr


def test_the_scripts_to_adapt(slurm, root, datasets):
    jobs = root / "jobs"
    for command in (
        ["sbatch", jobs / "hybrid.sbatch", "study.toml", "hybrid.h5"],
        [jobs / "array.sh", "study.toml", "array.h5", 2],
        ["sbatch", "--ntasks=3", "--output=scaling.log", jobs / "scaling.sbatch", "study.toml"],
    ):
        slurm(*command)
    slurm.wait_for_jobs()

    expected = datasets(slurm.unbroken())
    assert datasets(slurm.folder / "hybrid.h5") == expected
    assert datasets(slurm.folder / "array.h5") == expected
    lines = (slurm.folder / "scaling.log").read_text().splitlines()
    rows = [line.split() for line in lines if line.endswith("%")]
    assert [row[0] for row in rows] == ["1", "2", "3"], lines
    assert rows[0][3:] == ["1.00", "100%"]


def test_what_slurm_refuses_is_passed_on(slurm):
    refusal = slurm.cli("submit", "study.toml", "-o", "out.h5", "--partition", "absent", code=1)
    assert "invalid partition" in refusal.stderr.lower()
    assert refusal.stdout == ""
