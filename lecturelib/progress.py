"""A progress bar for long work, which leaves nothing behind."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from tqdm import tqdm

T = TypeVar("T")
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
HAS_STILL = {"lecturelib": "still"}
"""The metadata of an output that can do without its live widget."""
PATIENCE = 1.5
"""Seconds of work before a bar appears."""


def view_of(widget: Any) -> dict[str, Any]:
    """The part of a display bundle that shows a live widget."""
    return {WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def _in_kernel() -> bool:
    """Whether a Jupyter kernel runs this code. Asking does not import IPython, which is slow."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def with_progress(steps: Sequence[T], description: str) -> Iterator[T]:
    if not _in_kernel():
        yield from tqdm(steps, description, leave=False, delay=PATIENCE, disable=None)
        return
    # tqdm's own notebook bar would leave text in the saved output on a slow machine only.
    from IPython.display import display, publish_display_data
    from ipywidgets import IntProgress

    started, bar, shown = time.monotonic(), None, None
    try:
        for done, step in enumerate(steps):
            if bar is None and time.monotonic() - started > PATIENCE:
                bar = IntProgress(
                    max=len(steps), description=description, style={"description_width": "initial"}
                )
                shown = display(view_of(bar), raw=True, display_id=True)
            if bar is not None:
                bar.value = done
            yield step
    finally:
        if bar is not None and shown is not None:
            publish_display_data({}, transient={"display_id": shown.display_id}, update=True)
            bar.close()
