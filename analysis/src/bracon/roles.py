"""What a result's records are, as its model declared. docs/writing-models.md lists the roles."""

import json
from dataclasses import dataclass

import h5py

from bracon import storage
from bracon.errors import InputError

CLASSES = ("susceptible", "infected", "infectious", "removed")
COUNTS = "counts_per_individual"


@dataclass(frozen=True)
class Role:
    """Counts per individual may be `of` one series, and count the searchers in the series `by`."""

    record: str
    role: str
    of: str = ""
    by: str = ""


def read_roles(file: h5py.File) -> list[Role]:
    declaration = storage.attribute(file, "declaration")
    if not declaration:
        return _roles_by_name(file)
    try:
        roles = [
            Role(one["record"], one["role"], one.get("of", ""), one.get("by", ""))
            for one in json.loads(declaration)["roles"]
        ]
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{file.filename}: its declaration is damaged; copy it again") from None
    declared = {one.role for one in roles}
    if "final_size" in declared and declared.isdisjoint(CLASSES):  # as OutbreakTheory leaves it
        roles += [one for one in _roles_by_name(file) if one.role in CLASSES]
    return roles


def _roles_by_name(file: h5py.File) -> list[Role]:
    """For results without a declaration: the only place that knows any model's names."""
    series, totals, distributions = (
        storage.attribute(file, kind).split() for kind in ("series", "totals", "distributions")
    )
    roles = [
        Role(name, "population")
        for name in series
        if storage.attribute(file[name], "kind") == "population"
    ]
    classes = ("susceptible", "infectious", "removed")
    if set(classes) <= set(series):
        roles += [Role(name, name) for name in classes]
        same = ("incidence", "front", "peak", "peak_time")
        roles += [Role(name, name) for name in same if name in series + totals]
    others = {
        "final_size": "final_size",
        "outbreak_duration": "duration",
        "secondary_case_counts": "secondary_cases",
        "first_case_counts": "first_secondary_cases",
    }
    roles += [Role(name, role) for name, role in others.items() if name in totals + distributions]
    for name in distributions:
        axis = storage.class_axis(file[name])
        if axis == "attacks":
            of, by = (kind * (kind in series) for kind in ("hosts", "parasitoids"))
            roles.append(Role(name, COUNTS, of, by))
        elif axis == "age":
            roles.append(Role(name, "age_structure"))
    return roles
