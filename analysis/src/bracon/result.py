"""A result, scenario by scenario."""

import difflib
from collections.abc import Mapping, Sequence

from bracon import program, storage, text
from bracon.aliases import Json
from bracon.errors import InputError
from bracon.result_file import ResultFile
from bracon.scenario import Scenario


class Result(ResultFile):
    """A finished run. `result[i]`, `result[name]` and `select` give one of its scenarios."""

    def __getitem__(self, index: int | str) -> Scenario:
        if isinstance(index, str):
            return self.select(name=index)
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

    def called(self, word: int | str) -> list[Scenario]:
        """What `--scenario` means: the scenarios of that name, or the one of that number."""
        if isinstance(word, str) and word not in self.names:
            try:
                word = int(word)
            except ValueError:
                raise self._unknown_name(str(word)) from None
        if isinstance(word, str):
            return [self[index] for index in self.matching({storage.SCENARIO_NAME: word})]
        return [self.numbered(word)]

    def select(
        self, values: Mapping[str, object] | None = None, name: str | None = None
    ) -> Scenario:
        """The one scenario of that name in which the swept keys have these values."""
        wanted = {**({} if name is None else {storage.SCENARIO_NAME: name}), **(values or {})}
        matches = self.matching(wanted)
        if len(matches) != 1:
            cure = "`Result.swept` lists the values of each"
            if matches and self.names:
                cure = "give `Result.select` a name and a value of each key of the sweep"
            raise InputError(
                f"{self.path}: {len(matches)} scenarios have {wanted}, where one is needed; {cure}"
            )
        return self[matches[0]]

    def matching(self, values: Mapping[str, object]) -> list[int]:
        """The numbers of the scenarios in which the swept keys have these values."""
        settings = self.settings
        for key, value in values.items():
            if key == storage.SCENARIO_NAME and value not in self.names:
                raise self._unknown_name(str(value))
            if key not in settings:
                known = ", ".join(settings) or "none"
                raise InputError(f"{self.path}: {key} was not swept; the swept keys are {known}")
        wanted = {k: storage.as_typed(v) if isinstance(v, float) else v for k, v in values.items()}
        return [
            index
            for index in range(len(self))
            if all(settings[key][index] == value for key, value in wanted.items())
        ]

    def _unknown_name(self, name: str) -> InputError:
        names = list(dict.fromkeys(self.names))
        nearest = difflib.get_close_matches(name, names, 1) if len(names) > 20 else []
        shown = text.listed([*map(repr, dict.fromkeys([*nearest, *names]))], 20)
        cure = f"choose from {shown}" if names else f"it numbers them from 0 to {len(self) - 1}"
        return InputError(f"{self.path}: has no scenario named {name!r}; {cure}")

    def compare(
        self,
        baseline: int | str | Scenario | None = None,
        measures: str | Sequence[str] = (),
    ) -> Json:
        """What `bracon compare --json` says: each scenario's paired differences from a baseline.

        Its adjusted p allows for all of `measures`, which are by default all that there are.
        """
        baseline = baseline.index if isinstance(baseline, Scenario) else baseline
        options = [] if baseline is None else [f"--baseline={baseline}"]
        if chosen := measures if isinstance(measures, str) else ",".join(measures):
            options.append(f"--measure={chosen}")
        return program.ask("compare", self.location, "--stored", *options)
