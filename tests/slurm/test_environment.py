"""Slurm's variables, as a site or a profile sets them, against the flags of `submit` and jobs/."""

CONTRARY = {
    "SBATCH_ARRAY_INX": "1-2",
    "SBATCH_EXPORT": "NONE",
    "SBATCH_NO_REQUEUE": "1",
    "SBATCH_WAIT": "1",
    "SRUN_EXPORT_ENV": "NONE",
}


def test_flags_override_variables(slurm, datasets):
    slurm.variables = CONTRARY | {
        "SBATCH_ACCOUNT": "wrong",
        "SBATCH_PARTITION": "other",
        "SBATCH_TIMELIMIT": "7",
        "SBATCH_MEM_PER_NODE": "1000",
        "SBATCH_OUTPUT": "elsewhere.txt",
        "SBATCH_ERROR": "elsewhere.txt",
    }
    flags = ["-A", "right", "-p", "test", "-t", 30, "--sbatch=--mem-per-cpu=300"]
    (job,) = slurm.submit(*flags)
    slurm.wait_for_success(job)
    names = ["Account", "Partition", "TimeLimit", "MinMemory", "Requeue", "ArrayTaskID"]
    expected = ["right", "test", "30:00", "300M", "1", "N/A"]
    assert [slurm.field(job, name) for name in names] == expected
    assert "wrote" in (slurm.folder / "out.h5.log").read_text()
    assert datasets(slurm.folder / "out.h5") == datasets(slurm.unbroken())


def test_variables_stand_in_for_flags_that_are_not_given(slurm):
    slurm.variables = {"SBATCH_ACCOUNT": "lab", "SBATCH_PARTITION": "other"}
    (job,) = slurm.submit("--sbatch=--hold")
    assert [slurm.field(job, "Account"), slurm.field(job, "Partition")] == ["lab", "other"]


def test_an_array_from_the_script_whatever_is_exported(slurm, root, datasets):
    slurm.variables = CONTRARY
    array, merge = slurm.jobs_in(slurm(root / "jobs/array.sh", "study.toml", "out.h5", 2))
    slurm.wait_for_success(merge)
    assert slurm.field(f"{array}_1", "Requeue") == "1"
    assert slurm.logs().count("is saved (6 replicates)") == 2
    assert datasets(slurm.folder / "out.h5") == datasets(slurm.unbroken())
