"""A bar chart of our times beside the peers'."""

from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.figure import Figure

OURS, THEIRS, NOTE = "#0b63c5", "#b4bac2", "#57606a"


class Bar(NamedTuple):
    label: str
    value: float
    is_ours: bool


def draw(groups: dict[str, list[Bar]], title: str, note: str, path: Path) -> None:
    """One panel for each group, all on one linear scale from zero."""
    heights = [len(bars) for bars in groups.values()]
    figure = Figure(figsize=(7, 1.3 + 0.27 * sum(heights)), layout="constrained")
    panels = figure.subplots(len(groups), sharex=True, height_ratios=heights)
    for panel, (name, bars) in zip(panels, groups.items(), strict=True):
        labels, values, are_ours = zip(*bars, strict=True)
        drawn = panel.barh(labels, values, color=[OURS if own else THEIRS for own in are_ours])
        panel.bar_label(drawn, fmt="%.1f", padding=3)
        panel.set_title(name, loc="left", fontsize=10, fontweight="bold", pad=2)
        panel.margins(x=0.08)
        panel.invert_yaxis()
        panel.xaxis.set_visible(False)
        panel.tick_params(left=False)
        panel.spines[:].set_visible(False)
    figure.suptitle(title, fontsize=11)
    figure.supxlabel(note, fontsize=8, color=NOTE)
    # Text stays text, and the same times give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": ""}):
        figure.savefig(path, dpi=150, metadata={"Date": None, "Creator": None})
