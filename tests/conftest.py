"""Fixtures for the tests that drive the program as a user does."""

import os
import subprocess
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parent.parent

# Open MPI and MPICH on loopback only, with more ranks than cores, and as root in containers.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "HYDRA_IFACE": "lo",
    "UCX_TLS": "self,sm",
}
if os.environ.get("BRACON_TEST_CLUSTER") == "up":  # which has a private network, and names it
    MPI_ENVIRONMENT = {name: os.environ.get(name, value) for name, value in MPI_ENVIRONMENT.items()}


class Program:
    """Runs bracon in a folder, and checks its exit code unless `code` is None."""

    def __init__(self, path, folder):
        self.path = path
        self.folder = folder

    def command(self, *arguments, ranks=None):
        launcher = ["mpirun", "-np", str(ranks)] if ranks else []
        return [*launcher, str(self.path), *map(str, arguments)]

    def environment(self, env=None):
        return {**os.environ, **MPI_ENVIRONMENT, **(env or {})}

    def __call__(self, *arguments, code=0, ranks=None, env=None, timeout=600):
        done = subprocess.run(
            self.command(*arguments, ranks=ranks),
            cwd=self.folder,
            env=self.environment(env),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
            check=False,
        )
        assert code is None or done.returncode == code, done.stderr
        return done


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def program_path():
    return Path(os.environ.get("BRACON_PROGRAM", ROOT / "build" / "bracon")).resolve()


@pytest.fixture(scope="session")
def pmi(program_path):
    """The plugin of srun for the MPI that the program loads: Debian's Open MPI or its MPICH."""
    libraries = subprocess.run(["ldd", program_path], capture_output=True, check=True).stdout
    return "pmi2" if b"libmpich" in libraries else "pmix"


@pytest.fixture
def cli(program_path, tmp_path):
    return Program(program_path, tmp_path)


@pytest.fixture(scope="session")
def datasets():
    """Reads every dataset of a result, bit for bit: what no layout, stop or resume may change."""

    def read(path):
        found = {}

        def note(name, item):
            if isinstance(item, h5py.Dataset):
                values = item[()]
                content = values.tolist() if values.dtype == object else values.tobytes()
                found[name] = (item.shape, str(item.dtype), content)

        with h5py.File(path) as file:
            file.visititems(note)
        assert "outcome" in found
        return found

    return read
