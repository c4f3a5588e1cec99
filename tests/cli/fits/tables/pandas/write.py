"""Wrote the files of this folder with pandas 3.1: python write.py"""

from pathlib import Path

import pandas as pd

hosts = pd.DataFrame({"site": "a", "worms": [0, 3, 0, 1, 7, 0, 2, 0, 12, 1, 0, 4]})
hosts.to_csv("hosts-frame.csv")
pd.read_csv("hosts-frame.csv").to_csv("hosts-saved-twice.csv")
hosts.sort_values("worms", ascending=False).to_csv("hosts-sorted.csv")
hosts.reset_index().to_csv("hosts-reset-index.csv")
pd.Series(hosts.worms.to_numpy()).to_csv("hosts-unnamed-series.csv")
hosts.worms.value_counts().to_csv("hosts-value-counts.csv")
hosts.groupby("worms").size().to_csv("hosts-group-sizes.csv")
hosts.pivot_table("worms", hosts.index, aggfunc="sum", margins=True).to_csv("hosts-margins.csv")
hosts.reindex(range(13)).to_csv("hosts-with-gap.csv")
Path("hosts-printed.txt").write_text(hosts.to_string() + "\n")

sizes = pd.DataFrame({"beetles": [5, 9, 17, 28, 46, 61, 78, 86, 94, 97]})
sizes.set_index(pd.date_range("2023-12-27", periods=10)).to_csv("series-dates.csv")
sizes.set_index(pd.date_range("2023-12-27", periods=10, tz="CET")).to_csv("series-zoned.csv")
sizes.set_index(pd.period_range("2023-07", periods=10, freq="M")).to_csv("series-months.csv")
sizes.set_index(pd.period_range("2023Q3", periods=10, freq="Q")).to_csv("series-quarters.csv")
sizes.assign(day=range(10)).to_csv("series-frame.csv")
sizes.rename(columns={"beetles": "N"}).assign(day=range(10)).melt("day").to_csv("series-melted.csv")
