"""A result as an xarray Dataset."""

from pathlib import Path
from typing import TYPE_CHECKING

from bracon import storage
from bracon.aliases import FilePath

if TYPE_CHECKING:
    import xarray


def open(path: FilePath, *, summary: bool = False) -> "xarray.Dataset":
    """Opens a result. Values are read when they are used, and missing ones are NaN.

    The swept keys index the `scenario` dimension, as in `data.sel({"host.r": 1.0})`, and the
    coordinate `scenario_index` keeps the numbers that the commands use. Named scenarios are found
    by `data.sel(scenario="control")`, or as `scenario_name` beside the keys of a sweep. With
    `summary`, the variables are the ensemble's means, standard deviations and quantiles.
    """
    import xarray  # Slow to import, and the figures do without it.

    path = Path(path).expanduser()
    with storage.open_file(path) as file:
        swept = storage.attribute(file, "coordinates").split()
        names, index = storage.scenario_names(file), storage.sweep_keys(file)

    def read(group: str | None) -> xarray.Dataset:
        return xarray.open_dataset(
            path,
            engine="h5netcdf",
            group=group,
            cache=False,
            decode_timedelta=False,
            driver=storage.DRIVER,
            driver_kwds={"locking": False},
        )

    stored = read(None)
    coordinates = {"scenario_index": xarray.Variable("scenario", stored["scenario"].values)}
    for key in swept:
        values = stored[key].values
        if stored[key].attrs.get("kind") == "real":
            values[:] = [storage.as_typed(value) for value in values]
        coordinates[key] = xarray.Variable("scenario", values, stored[key].attrs)

    if summary:
        with stored as root:
            stored = read("summary")
            stored.coords.update({axis: root[axis].variable for axis in ("scenario", "time")})
            stored.attrs = root.attrs
    data = stored.drop_vars("_scenario_name", errors="ignore").assign_coords(coordinates)
    if names:
        data = data.assign_coords({"scenario": names, storage.SCENARIO_NAME: ("scenario", names)})
        index.insert(0, storage.SCENARIO_NAME)
    if len(index) == 1:
        data = data.set_xindex(index[0])
    elif index:
        data = data.drop_vars("scenario").set_xindex(index)
    data.set_close(stored.close)
    return data
