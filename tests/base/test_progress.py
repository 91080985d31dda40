"""The progress bar of long calls."""

import timegrain as tg
from timegrain._base import progress_bar


def test_a_long_call_shows_progress_only_if_asked(monkeypatch, capsys):
    monkeypatch.setattr(progress_bar, "_DELAY", 0)
    x = tg.Arima([0.5]).simulate(3000, rng=0)
    tg.level_shift(x, (1, 0, 1), reps=3000)
    assert capsys.readouterr().err == ""
    tg.level_shift(x, (1, 0, 1), reps=3000, progress=True)
    assert "/3000 simulated series" in capsys.readouterr().err
