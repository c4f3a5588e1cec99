"""A result file, with what the program says about it."""

import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bracon import program, storage
from bracon.aliases import FilePath, Floats, Json
from bracon.errors import InputError
from bracon.scenario import Scenario
from bracon.snapshots import Snapshots

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


_COMPARTMENTS = ("susceptible", "infectious", "removed")


class Result:
    """A finished run. `result[i]` and `result.select({key: value})` give one of its scenarios."""

    def __init__(self, path: FilePath) -> None:
        self.path = Path(path).expanduser()
        self.file = storage.open_file(self.path)
        # Absolute, so that it is never taken for an option and outlasts a change of folder.
        self.location = str(self.path.absolute())
        self.model = self.attribute("model")
        self.series = self.attribute("series").split()
        self.populations = [s for s in self.series if self.attribute("kind", s) == "population"]
        self.totals = self.attribute("totals").split()
        self.distributions = self.attribute("distributions").split()
        self.time: Floats = self.file["time"][:]
        self.has_generations = self.attribute("clock") == "generations"

    def close(self) -> None:
        self.file.close()

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __len__(self) -> int:
        return len(self.file["scenario"])

    def __getitem__(self, index: int) -> Scenario:
        if not -len(self) <= index < len(self):
            raise IndexError(f"{self.path}: has scenarios 0 to {len(self) - 1}, not {index}")
        return Scenario(self, index % len(self))

    def numbered(self, index: int) -> Scenario:
        """The scenario that a user named by its number."""
        if not 0 <= index < len(self):
            raise InputError(
                f"{self.path}: has no scenario {index}; choose from 0 to {len(self) - 1}"
            )
        return self[index]

    def select(self, values: Mapping[str, object]) -> Scenario:
        """The one scenario in which the swept keys have these values."""
        for key in values:
            if key not in self.swept:
                known = ", ".join(self.swept) or "none"
                raise InputError(f"{self.path}: {key} was not swept; the swept keys are {known}")
        wanted = {k: storage.as_typed(v) if isinstance(v, float) else v for k, v in values.items()}
        matches = [
            index
            for index in range(len(self))
            if all(self.swept[key][index] == value for key, value in wanted.items())
        ]
        if len(matches) != 1:
            raise InputError(
                f"{self.path}: {len(matches)} scenarios have {dict(values)}, where one is needed; "
                "`Result.swept` lists the values of each"
            )
        return self[matches[0]]

    def attribute(self, name: str, dataset: str = "/") -> str:
        """An attribute of the file or of a dataset, which is empty if there is none."""
        return storage.attribute(self.file[dataset], name)

    def label(self, name: str) -> str:
        """An observable as figures name it: a bare symbol gets its meaning, as in "prey (H)"."""
        meaning = self.attribute("long_name", name) if name in self.file else ""
        if len(name) <= 2 and 0 < len(meaning) <= 30:
            return f"{meaning} ({name})"
        return name.replace("_", " ")

    def class_axis(self, distribution: str) -> str:
        """The name of the axis over which a distribution is given."""
        dataset = self.file[distribution]
        return str(dataset.dims[dataset.ndim - 1][0].name).lstrip("/")

    @cached_property
    def experiment(self) -> Json:
        """The experiment, with all defaults filled in."""
        return dict(tomllib.loads(self.attribute("experiment")))

    @cached_property
    def provenance(self) -> dict[str, str]:
        """When, where and on what layout the run took place."""
        return {name: self.attribute(name, "provenance") for name in self.file["provenance"].attrs}

    @cached_property
    def swept(self) -> dict[str, list[Any]]:
        """Each swept key's value in every scenario; None where a scenario lacks the key."""
        return {key: self._swept_values(key) for key in self.attribute("coordinates").split()}

    def _swept_values(self, key: str) -> list[Any]:
        dataset, kind = self.file[key], self.attribute("kind", key)
        if kind == "real":
            return [None if np.isnan(value) else storage.as_typed(value) for value in dataset[:]]
        if kind in ("integer", "flag"):
            fill = np.ravel(dataset.attrs.get("_FillValue", [])).tolist()
            convert = bool if kind == "flag" else int
            return [None if value in fill else convert(value) for value in dataset[:].tolist()]
        return [value or None for value in dataset.asstr()[:]]

    @cached_property
    def states(self) -> list[str]:
        """The series that make up the model's state, and so belong on one axis."""
        if set(_COMPARTMENTS) <= set(self.series):  # Of these only one can die out.
            return list(_COMPARTMENTS)
        given = [name for name in self.series if name in self.experiment.get("initial", {})]
        return self.populations or given or self.series[:1]

    @cached_property
    def counts_individuals(self) -> bool:
        return all(self.attribute("kind", name) != "real" for name in self.states)

    @cached_property
    def snapshots(self) -> Snapshots:
        return Snapshots(self.file)

    @cached_property
    def summary(self) -> Json:
        """What `bracon summary --json` says of this file."""
        return self.ask_summary(*["--curves"] * self.summary_has_curves)

    def ask_summary(self, *options: str) -> Json:
        """It leaves out what an unfinished extension has added, since the datasets lack that."""
        return program.ask("summary", self.location, "--stored", *options)

    @property
    def summary_has_curves(self) -> bool:
        """A report draws all of a few scenarios, but few of many, and curves are costly."""
        return len(self) <= 6

    @cached_property
    def analysis(self) -> Json:
        """What `bracon analyze --json` says. Raises InputError if the model has no equations."""
        return program.ask("analyze", self.location)

    @cached_property
    def has_equations(self) -> bool:
        """Whether the model is itself a set of equations, which `analysis` describes."""
        try:
            return "arena" not in self.experiment and not self.analysis.get("counterpart_of")
        except InputError:
            return False
