"""A result, scenario by scenario."""

from collections.abc import Mapping

from bracon import storage
from bracon.errors import InputError
from bracon.result_file import ResultFile
from bracon.scenario import Scenario


class Result(ResultFile):
    """A finished run. `result[i]` and `result.select({key: value})` give one of its scenarios."""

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
