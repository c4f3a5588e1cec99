"""Submitting and running from within another job, as people do from an interactive shell."""

import os
import pty
import subprocess

import h5py
import pytest

RUN = '"$BRACON_PROGRAM" run study.toml'
SUBMIT = '"$BRACON_PROGRAM" submit study.toml'


def on_a_terminal(slurm, command, typed=""):
    """What the command showed there."""
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        command,
        cwd=slurm.folder,
        env=slurm.environment(),
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
    ) as process:
        os.close(theirs)
        os.set_blocking(ours, False)
        shown = bytearray()

        def ended():
            over = process.poll() is not None
            try:
                shown.extend(os.read(ours, 1 << 16))
            except OSError:
                return over
            return False

        try:
            if typed:
                slurm.wait_until(lambda: ended() or b"ready>" in shown)
                os.write(ours, typed.encode() + b"\n")
            slurm.wait_until(ended)
        finally:
            process.kill()
            os.close(ours)
    return shown.decode(errors="replace")


def in_a_shell(slurm, options, *lines):
    (slurm.folder / "typed").write_text("\n".join([*lines, "exit"]))
    shell = ["srun", *options, "--export=ALL,PS1=ready>,HISTFILE=", "--pty", "bash", "--norc"]
    return on_a_terminal(slurm, shell, "source typed")


def layout(path):
    with h5py.File(path) as file:
        return [int(file["provenance"].attrs[name]) for name in ("ranks", "threads")]


@pytest.mark.parametrize(
    "options",
    [["--ntasks=2", "--nodes=1"], ["--cpus-per-task=2", "--ntasks-per-node=1"]],
    ids=["bound to one CPU", "bound to two"],
)
def test_jobs_from_an_srun_shell_inherit_nothing_of_it(slurm, root, options):
    in_a_shell(
        slurm,
        [*options, f"--mpi={slurm.pmi}"],
        f"{SUBMIT} -o one.h5",
        f"{SUBMIT} -o threads.h5 --cpus-per-task 2",
        f"{SUBMIT} -o alone.h5 --launcher none",
        f"sbatch '{root}/jobs/hybrid.sbatch' study.toml hybrid.h5",
        f"sbatch -N1 -c1 '{root}/jobs/hybrid.sbatch' study.toml ranks.h5",
        f"sbatch -n1 -c2 -o scaling.log '{root}/jobs/scaling.sbatch' study.toml",
    )
    slurm.wait_for_jobs()
    assert {path.stem: layout(path) for path in slurm.folder.glob("*.h5")} == {
        "one": [1, 1],
        "threads": [1, 2],
        "alone": [1, 1],
        "hybrid": [2, 4],
        "ranks": [2, 2],
    }, slurm.logs()
    assert "100%" in (slurm.folder / "scaling.log").read_text()


def test_jobs_from_an_allocation_inherit_neither_its_tasks_nor_its_memory(slurm, root):
    lines = [
        f"{SUBMIT} -o one.h5",
        f"sbatch -n1 '{root}/jobs/hybrid.sbatch' study.toml hybrid.h5",
        f"'{root}/jobs/array.sh' study.toml array.h5 1",
    ]
    slurm("salloc", "--ntasks=3", "--mem=1500", "sh", "-ec", "\n".join(lines))
    slurm.wait_for_jobs()
    assert {path.stem for path in slurm.folder.glob("*.h5")} == {"one", "hybrid", "array"}, (
        slurm.logs()
    )
    assert layout(slurm.folder / "one.h5") == [1, 1]


@pytest.mark.parametrize("with_pmi", [False, True])
def test_a_run_in_a_shell_of_several_tasks(slurm, datasets, with_pmi):
    shown = in_a_shell(
        slurm,
        ["--ntasks=4", f"--mpi={slurm.pmi if with_pmi else 'none'}"],
        f"{RUN} -o out.h5",
        f"summary=$({RUN} -o substituted.h5)",
        f"srun --overlap --mpi={slurm.pmi} timeout 200 {RUN} -o ranks.h5",
    )
    assert "binding leaves 1 of 2 cores idle; start the shell with --ntasks=1" in shown
    assert datasets(slurm.folder / "out.h5") == datasets(slurm.unbroken())
    assert layout(slurm.folder / "substituted.h5") == [1, 1]
    assert layout(slurm.folder / "ranks.h5") == [4, 4]


def test_tasks_that_all_run_it_are_joined_on_a_terminal_too(slurm):
    command = ["srun", "--ntasks=2", f"--mpi={slurm.pmi}", "--pty", "sh", "-c"]
    on_a_terminal(slurm, [*command, f"{RUN} -o out.h5; true"])
    assert layout(slurm.folder / "out.h5") == [2, 2]


def test_sigterm_ends_a_rank_that_waits_for_others_that_never_come(slurm):
    alone = f"""
        [ $SLURM_PROCID = 0 ] || {{ until [ -e code ]; do sleep 0.1; done; exit; }}
        {RUN} -o out.h5 & sleep 2
        kill $!; wait $!; echo $? >code
    """
    slurm("srun", "--ntasks=2", f"--mpi={slurm.pmi}", "sh", "-c", alone, check=False)
    assert (slurm.folder / "code").read_text() == "143\n"
