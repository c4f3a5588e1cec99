"""Jobs that span both nodes, and that lose one."""

import signal
import subprocess

import h5py
import pytest

LAUNCHERS = pytest.mark.parametrize(
    "launcher", [[], ["--launcher", "mpirun"]], ids=["srun", "mpirun"]
)


def provenance(path, *names):
    with h5py.File(path) as file:
        return [file["provenance"].attrs[name] for name in names]


@LAUNCHERS
def test_ranks_on_two_nodes_give_the_result_of_one(slurm, datasets, launcher):
    (job,) = slurm.submit("--nodes", 2, "--ntasks", 4, *launcher)
    slurm.wait_for_success(job)
    result = slurm.folder / "out.h5"
    assert provenance(result, "hosts", "ranks", "threads") == ["node1 node2", "4", "4"]
    assert datasets(result) == datasets(slurm.unbroken())


@LAUNCHERS
def test_a_job_outlives_the_ranks_of_one_node(slurm, datasets, launcher):
    expected = slurm.lengthen()
    (job,) = slurm.submit("--nodes", 2, "--ntasks", 4, "--save-every", "0.05s", *launcher)
    ranks = slurm.pause_at_saved_work()
    assert sorted(ranks.values()) == ["node1", "node1", "node2", "node2"]
    slurm.send(signal.SIGKILL, [rank for rank, node in ranks.items() if node == "node2"])
    slurm.send(signal.SIGCONT, ranks)
    slurm.wait_for_success(job)

    assert slurm.field(job, "RestartCnt") == "1"
    assert "A rank was killed" in slurm.logs()
    assert "resuming with" in slurm.logs()
    assert datasets(slurm.folder / "out.h5") == expected


def test_a_job_whose_node_fails_ends_on_the_other(slurm, datasets):
    expected = slurm.lengthen()
    (job,) = slurm.submit("--nodes", "1-2", "--ntasks", 2, "--save-every", "0.05s")
    ranks = slurm.pause_at_saved_work()
    assert sorted(ranks.values()) == ["node1", "node2"]
    try:
        slurm("scontrol", "update", "NodeName=node2", "State=DOWN", "Reason=test")
        slurm.send(signal.SIGKILL, [rank for rank, node in ranks.items() if node == "node2"])
        slurm.send(signal.SIGCONT, ranks)
        slurm.wait_for_success(job)
    finally:
        slurm("scontrol", "update", "NodeName=node2", "State=RESUME")

    assert slurm.field(job, "RestartCnt") == "1"
    assert provenance(slurm.folder / "out.h5", "hosts") == ["node1"]
    assert datasets(slurm.folder / "out.h5") == expected


def test_copies_without_mpi_do_not_compute_the_same_part(slurm):
    flags = ["--nodes", 2, "--array", 1, "--launcher", "srun --mpi=none", "--save-every", "1h"]
    slurm.submit(*flags, "--set", "replicates=1e7")
    slurm.wait_until(lambda: "2 copies were started" in slurm.logs())
    slurm.wait_until(lambda: len(slurm.ranks()) == 1)
    assert slurm.logs().count("this one is idle") == 1


def test_copies_without_mpi_may_each_have_a_part(slurm, datasets):
    each = 'exec "$BRACON_PROGRAM" run study.toml -o out.h5 --part $((SLURM_PROCID + 1))/4'
    slurm("srun", "--mpi=none", "--ntasks=4", "sh", "-c", each)
    slurm.cli("merge", "out.h5")
    assert datasets(slurm.folder / "out.h5") == datasets(slurm.unbroken())


@pytest.mark.long
def test_a_job_ends_though_mpi_never_shuts_down(slurm):
    source = "#include <unistd.h>\nint MPI_Finalize(void) { for (;;) pause(); }"
    compiler = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", slurm.folder / "stuck.so"]
    subprocess.run(compiler, input=source.encode(), check=True)
    slurm.variables = {"LD_PRELOAD": str(slurm.folder / "stuck.so")}
    (job,) = slurm.submit("--nodes", 2, "--ntasks", 2)
    slurm.wait_for_success(job)
    assert slurm.logs().count("MPI did not shut down") == 1
    assert "`bracon summary` gives the details" in slurm.logs()
