import io
import sys
from types import SimpleNamespace

import pytest

from maintlab.numerics import progress
from maintlab.numerics.progress import progress_bar


def written(monkeypatch, *, terminal=False, patience=0, **options):
    """What a bar over three steps writes."""
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_PATIENCE_SECONDS", patience)
    assert list(progress_bar(range(3), desc="sweeps", **options)) == [0, 1, 2]
    return stream.getvalue()


def test_a_bar_shows_in_a_terminal_and_is_silent_in_a_pipe(monkeypatch):
    assert "sweeps" in written(monkeypatch, terminal=True)
    assert not written(monkeypatch)


def test_quick_work_shows_nothing(monkeypatch):
    assert not written(monkeypatch, terminal=True, patience=3600)


def test_the_caller_can_insist_either_way(monkeypatch):
    assert "3/3" in written(monkeypatch, show=True, patience=3600)
    assert not written(monkeypatch, terminal=True, show=False)


@pytest.mark.parametrize("is_live", [False, True])
def test_a_notebook_gets_a_bar_only_if_a_person_runs_it(monkeypatch, is_live):
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": is_live}})
    ipython = SimpleNamespace(get_ipython=lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    assert bool(written(monkeypatch)) == is_live


@pytest.mark.parametrize("show", [None, True])
def test_a_program_with_no_error_stream_still_runs(monkeypatch, show):
    monkeypatch.setattr(sys, "stderr", None)
    assert list(progress_bar(range(3), show=show)) == [0, 1, 2]
