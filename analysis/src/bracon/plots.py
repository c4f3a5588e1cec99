"""The files that `fit-counts --plot` and `fit --plot` write."""

from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from bracon import figures, output, text
from bracon.aliases import Json
from bracon.figures.panels import Panel, lay_out, share_legend

SUFFIXES = (".png", ".pdf", ".svg")
MOST_GROUPS = 24


def counts_figure(fits: Json) -> Figure:
    """A panel for each group of `fit-counts --json`."""
    groups, panels = fits["groups"], []
    for group in groups[:MOST_GROUPS]:
        title = "" if group.get("group") is None else f"{fits.get('by')} = {group['group']}"
        draw = partial(figures.count_fits, group, fits.get("column") or "count")
        panels.append(Panel(draw, text.shortened(" ".join(title.split()), 38)))
    figure = lay_out(panels)
    if len(groups) > MOST_GROUPS:
        figure.text(
            0.99, 0.999, f"the first {MOST_GROUPS} of {len(groups):,} groups", ha="right", va="top"
        )
    return figure


def fit_figure(fit: Json) -> Figure:
    """The fit of `fit --json` above its residuals, with the estimates between them."""
    figure = Figure((7, 5.2), layout="constrained")
    above = figure.add_subplot(3, 1, (1, 2))
    figures.fitted_series(fit, ax=above).set_xlabel("")
    figures.residuals(fit, ax=figure.add_subplot(3, 1, 3, sharex=above))
    estimates = [
        f"{one['key'].removeprefix('parameters.')} = {text.number(one['value'])}"
        + ("" if one["standard_error"] is None else f" ± {text.number(one['standard_error'], 2)}")
        for one in fit["estimates"]
    ]
    lines = [",   ".join(estimates[at : at + 3]) for at in range(0, len(estimates), 3)]
    verdict = "" if fit["converged"] else ": the fit did not converge"
    above.set_title(text.literal("\n".join([fit["model"] + verdict, *lines])), linespacing=1.4)
    share_legend(figure)
    return figure


def save(figure: Figure, path: Path) -> None:
    """Saves at a resolution that journals take, and without a date, so that it can be remade."""
    undated = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}.get(path.suffix.lower())
    with output.replacing(path) as draft:
        figure.savefig(draft, dpi=300, metadata=undated)
