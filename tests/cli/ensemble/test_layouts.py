"""The same datasets from any ranks, threads and instruction set."""

import os
import re

import pytest


@pytest.mark.parametrize(("ranks", "threads"), [(None, 3), (1, 1), (3, 1), (2, 3)])
def test_ranks_and_threads_share_replicates(study, ranks, threads):
    done = study.run("--threads", threads, ranks=ranks)
    assert study.datasets() == study.unbroken()
    assert done.stderr.count("wrote out.h5: 12 replicates") == 1
    facts = study.provenance()
    assert facts["ranks"] == str(ranks or 1)
    assert facts["replicates_computed"] == "12"
    assert facts["most_threads_in_a_replicate"] == "1"
    assert not study.parts_folder.exists()


def test_threads_share_one_large_replicate(study):
    study.enlarge(40, replicates=1, generations=4)
    study.set({"parasitoid.distance": 0.3})
    study.run("--threads", 3, "--quiet")
    assert study.provenance()["most_threads_in_a_replicate"] == "3"
    assert study.datasets() == study.unbroken()


def test_every_simd_target(study):
    refusal = study.run(env={"BRACON_SIMD": "none-such"}, code=2).stderr
    targets = re.findall(r"\b(?:avx\w*|sse\w*|ssse3|neon\w*|sve\w*|emu128|scalar)\b", refusal)
    assert "scalar" in targets
    expected = study.unbroken()
    for target in targets:
        study.run("--force", "--quiet", env={"BRACON_SIMD": target})
        assert study.provenance()["simd"] == target
        assert study.datasets() == expected, target


def test_32_ranks_give_the_result_of_one(study):
    study.set({"replicates": 100})
    study.run("--quiet", ranks=32)
    assert study.provenance()["ranks"] == "32"
    assert study.datasets() == study.unbroken()


def test_many_threads_merge_while_they_compute(study):
    for replicates in (300, 3000, 30_000):  # until the run lasts long enough
        study.set({"replicates": replicates})
        study.run("--threads", 8, "--save-every", 0.005, "--force", "--quiet")
        if early := int(study.provenance()["replicates_merged_early"]):
            break
    assert early > 0
    assert study.datasets() == study.unbroken()


def test_scenarios_with_their_own_counts(study):
    with (study.folder / "study.toml").open("r+") as file:
        text = file.read().replace("replicates = 6\n", "")
        file.seek(0)
        file.write(text + "replicates = [5, 2]\n")
    study.run(ranks=2)
    assert (study.array("outcome") != 5).sum(axis=1).tolist() == [5, 2, 5, 2]
    assert study.datasets() == study.unbroken()


def test_one_process_uses_all_its_cores_even_if_openmp_pins(study):
    cores = sorted(os.sched_getaffinity(0))[:2]
    inherited = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        for pinning in ("false", "close"):
            study.run("--force", env={"OMP_PROC_BIND": pinning, "OMP_NUM_THREADS": ""})
            assert study.provenance()["threads"] == str(len(cores))
        crowded = study.run("--force", "--threads", 5)
    finally:
        os.sched_setaffinity(0, inherited)
    assert f"5 threads share {len(cores)} core" in crowded.stderr
    assert f"use --threads {len(cores)}" in crowded.stderr


def test_copies_that_mpi_has_not_joined_are_refused_once(study, pmi):
    step = {"SLURM_STEP_NUM_TASKS": "2"}
    assert f"--mpi={pmi}" in study.run(env={**step, "SLURM_PROCID": "0"}, code=2).stderr
    assert study.run(env={**step, "SLURM_PROCID": "1"}).stderr == ""
    assert not (study.folder / "out.h5").exists()
    study.run(env={**step, "SLURM_PROCID": "1", "BRACON_MPI": "0"})
    assert (study.folder / "out.h5").exists()


def test_copies_that_mpi_has_not_joined_do_not_compute_the_same_part(study):
    def copy(number, step=0):
        variables = {"STEP_NUM_TASKS": 2, "JOB_ID": 7, "STEP_ID": step, "PROCID": number}
        return {f"SLURM_{name}": str(value) for name, value in variables.items()}

    study.set({"replicates": 10_000_000})
    first = study.start("--part", "1/2", "--threads", 1, env=copy(0))
    study.wait_for("*.claim", first)
    first.kill()  # which leaves its claim
    first.wait()
    briefly = ["--time-limit", "0.01s"]
    assert "this one is idle" in study.run("--part", "1/2", *briefly, env=copy(1)).stderr
    study.run("--part", "2/2", *briefly, env=copy(1), code=75)
    study.run("--part", "1/2", *briefly, env=copy(1, step=1), code=75)
    study.run("--part", "1/2", *briefly, env=copy(0), code=75)
    assert not list(study.parts_folder.glob("*.claim"))


def test_ranks_that_mpi_has_joined_may_not_differ_in_their_part(study):
    first, second = (study.arguments(["--part", part], "out.h5") for part in ("1/2", "2/2"))
    done = study.cli(*first, ":", "-np", 1, study.cli.path, *second, ranks=1, code=2)
    assert "different parts" in done.stderr


@pytest.mark.parametrize(
    "grant",
    [{"SLURM_MEM_PER_NODE": "50"}, {"SLURM_MEM_PER_CPU": "25", "SLURM_CPUS_ON_NODE": "2"}],
)
def test_the_memory_that_slurm_grants_is_a_limit(study, grant):
    assert "a rank has 50M of memory and may need" in study.run(env=grant).stderr
    assert "memory" not in study.run("--force", env=dict.fromkeys(grant, "0")).stderr


@pytest.mark.long
def test_a_million_tiny_replicates(study):
    (study.folder / "study.toml").write_text(
        'model = "host-parasitoid"\nreplicates = 1e6\ngenerations = 1\n'
        "arena.side = 1\nhost.initial = 5\nparasitoid.initial = 2\n"
    )
    study.run("--quiet", ranks=2)
    assert study.status()["finished"] == 1_000_000
    assert study.datasets() == study.unbroken()
