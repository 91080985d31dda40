"""What the report says: one verdict, one size for each effect, and the story before the rest."""

import re
import sys
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import timegrain as tg
from sources import example
from timegrain._views.story.numbers import numbers_of
from timegrain._views.story.record import story_of_report
from web_page import Page

N = 120
MONTHS = pd.date_range("2001-01", periods=N, freq="MS")
T = np.arange(N)
NOISES = {
    "white": tg.Arima(),
    "persistent": tg.Arima([0.8]),
    "walk": tg.Arima(d=1),
}
# The weak ones lie near the threshold, where the single tests and the search part ways.
EVENTS = {
    "nothing": 0 * T,
    "weak step": 0.8 * (T >= 70),
    "step": 7.0 * (T >= 70),
    "steps": 8.0 * (T >= 30) - 12.0 * (T >= 80),
    "bend": 0.8 * np.maximum(T - 60, 0),
    "trend and step": 0.3 * T - 9.0 * (T >= 50),
    "spike and hold": 12.0 * (T == 20) - 9.0 * ((T >= 90) & (T < 96)),
    "fade and step": 14 * 0.7 ** np.abs(T - 40.0) * (T >= 40) + 7.0 * (T >= 85),
}
CASES = [(noise, event, seed) for noise in NOISES for event in EVENTS for seed in (0, 1)]
MOVE = re.compile(r"level (rose|fell) from (\S+) to (\S+) \((.*?)\) in (\w+ \d+)")


def noise():
    return tg.Arima().simulate(N, rng=1)


def monthly(values):
    return pd.Series(values, MONTHS)


@cache
def report_of(case):
    name, event, seed = case
    scale = np.where(T >= 60, 1 + 0.8 * seed, 1)
    return tg.analyze(monthly(100 + NOISES[name].simulate(N, rng=seed) * scale + EVENTS[event]))


def opening(x, **options):
    return tg.find_shifts(x, **options).summary().split("\n\n")[0]


def test_the_story_comes_first_and_the_statistics_after():
    text = tg.analyze(example("nile")).summary()
    assert text.splitlines()[:3] == [
        "flow: 100 values, one every year, 1871 to 1970",
        "One lasting change was found.",
        "The level fell from 1,098 to 850 (−23%) in 1899.",
    ]
    titles = [block.splitlines()[0] for block in text.split("\n\n")[1:]]
    assert titles == ["What is normal", "Phases", "The change", "How sure", "Cross-checks", "Model"]
    assert not re.search(r"ARIMA|alpha|p-value|\bp =", text[: text.index("How sure")])


@pytest.mark.parametrize("case", CASES, ids=str)
def test_nothing_disagrees_with_the_verdict(case):
    report = report_of(case)
    text = report.summary()
    kinds = {shift.kind for shift in report.shifts}
    headline = text.splitlines()[1]
    assert headline.startswith("No change") == (not kinds)
    assert headline.startswith("No ") == (kinds <= {"spike"})
    for kind, subject in (("level", "level"), ("variance", "volatility")):
        is_claimed = re.search(rf"he {subject} (changed|rose|fell)", text)
        assert bool(is_claimed) == (kind in kinds)
        assert not (is_claimed and f"No significant change in {subject}" in text)


@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_single_test_that_differs_is_given_a_reason(case):
    report = report_of(case)
    kinds = {shift.kind for shift in report.shifts}
    level, volatility = story_of_report(report).cross_checks
    grains = [report, *report.coarser]
    tests = [each.level_shift for each in grains] + [each.variance_shift for each in grains]
    for test, check in zip(tests, level.checks + volatility.checks, strict=True):
        assert f"{test.pvalue:.2g})" in check.finding
        assert bool(check.reason) == (check.outcome != "agrees")
        if test.reject != (test.kind in kinds):
            assert check.reason


def test_the_cases_hold_each_outcome_of_a_single_test():
    stories = [story_of_report(report_of(case)) for case in CASES]
    checks = [check for story in stories for each in story.cross_checks for check in each.checks]
    assert {check.outcome for check in checks} == {"agrees", "misses", "hints"}


@pytest.mark.parametrize("case", CASES, ids=str)
def test_a_shift_has_one_size(case):
    report = report_of(case)
    text = report.summary()
    steps = {f"{x.label:%b %Y}": x for x in report.shifts if x.kind == "level"}
    moves = set(MOVE.findall(text))
    assert sorted(move[-1] for move in moves) == sorted(steps)
    for verb, before, after, size, when in moves:
        shift = steps[when]
        assert (verb == "rose") == (shift.magnitude > 0)
        assert (float(before), float(after)) == pytest.approx((shift.before, shift.after), abs=0.5)
        assert re.findall(rf"\d +{when} +\w+ in level \((.*?)\)", text) == [size]
        opens = re.findall(rf"^  {when} to .*: (?:\w+ from|steady at) about (\S+)", text, re.M)
        month_before = f"{MONTHS[shift.index - 1]:%b %Y}"
        closes = re.findall(rf" to {month_before}: (?:.* to|steady at about) (\S+)$", text, re.M)
        assert set(opens) <= {after}
        assert set(closes) <= {before}


@pytest.mark.parametrize("case", CASES[::3], ids=str)
def test_the_page_says_what_the_text_says(case, monkeypatch):
    report = report_of(case)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    page = " ".join(Page(report._repr_html_()).text.split())
    for line in report.summary().splitlines()[1:]:
        assert " ".join(re.sub(r"^  \d\. ", "", line).split()) in page or line == "Cautions"


def test_changes_are_told_and_numbered_by_importance():
    found = tg.find_shifts(50 + noise() + 8 * (T >= 30) + 25 * (T >= 80) + 9 * (T == 10))
    told = re.findall(r"^  \d\. .* position (\d+)", found.summary(), re.M)
    assert told == ["80", "30", "10"]
    ax = found.plot(Figure().subplots())
    assert {text.get_text(): text.xy[0] for text in ax.texts} == {"1": 80, "2": 30, "3": 10}


def test_a_fall_to_nothing_comes_before_a_step_from_a_higher_level():
    x = np.where(T < 60, 12, np.where(T < 90, 40, 31)) + 0.3 * noise()
    x[20:28] = 0
    told = re.findall(r"^  \d\. .* position (\d+)", tg.find_shifts(x).summary(), re.M)
    assert told.index("20") < told.index("90")


def test_many_spikes_bury_no_lasting_change_and_none_is_lost():
    x = 50 + tg.Arima().simulate(600, rng=1) + 6 * (np.arange(600) >= 300)
    x[np.random.default_rng(0).choice(600, 15, replace=False)] += 40
    found = tg.find_shifts(x)
    text = found.summary()
    assert "  2. The level rose" in text
    assert f"The table below has {len(found) - 8} more." in text
    assert all(f"  position {shift.index} " in text for shift in found)


def test_a_sure_but_slight_change_is_only_in_the_table():
    x = 50 + 0.01 * noise() + 20 * (T >= 30) + 10 * (T >= 60) + 0.2 * (T >= 90)
    found = tg.find_shifts(x, transform=None)
    story, _, table = found.summary().partition("How sure")
    assert "Three lasting changes" in story
    assert re.findall(r"^  \d\. .* position (\d+)", story, re.M) == ["30", "60"]
    assert "The table below has 1 more, too small to matter." in story
    assert "position 90" in table
    assert [text.get_text() for text in found.plot(Figure().subplots()).texts] == ["1", "2"]


def test_phases_say_that_they_leave_the_brief_departures_out():
    x = 50 + noise() + 8 * (T >= 30)
    assert "brief departures." not in tg.find_shifts(x).summary()
    assert "without the brief departures." in tg.find_shifts(x - 20 * (T == 70)).summary()


def test_a_long_headline_stays_within_a_narrow_picture():
    found = tg.find_shifts(0.5 * T + noise() + 20 * (T == 70))
    figure = Figure((4, 3), layout="constrained")
    ax = found.plot(figure.subplots())
    figure.draw_without_rendering()
    assert "\n" in ax.get_title("left")
    assert ax._left_title.get_window_extent().x1 <= figure.bbox.x1


def test_a_giant_spike_does_not_flatten_the_picture():
    x = np.where(T == 30, 1e6, 10 + noise() + 5 * (T >= 60))
    ax = tg.find_shifts(x).plot(Figure().subplots())
    low, high = ax.get_ylim()
    assert low < x.min() < np.sort(x)[-2] < high < 30
    assert low < ax.texts[-1].xy[1] < high


def test_a_departure_is_marked_where_it_stands_out_from_the_seasons():
    season = 30.0 * (T % 12 == 6)
    found = tg.find_shifts(monthly(100 + season + noise() - 12 * (T == 54)), transform=None)
    (number,) = found.plot(Figure().subplots()).texts
    assert number.xy[1] == pytest.approx(100 + season.mean() - 12, abs=3)


def test_a_new_seasonal_pattern_is_in_the_verdict():
    days = pd.date_range("2024-01-01", periods=280)
    peak = np.where(np.arange(280) < 140, 1, 4)
    x = pd.Series(50 + tg.Arima().simulate(280, rng=1) + 9 * (days.day_of_week == peak), days)
    text = tg.find_shifts(x).summary()
    assert "Its pattern changed on 2024-05" in text
    assert text.splitlines()[1].startswith("No change was found beyond a new seasonal pattern")


def test_a_series_that_drifts_is_not_said_to_have_stood_still():
    text = opening(tg.Arima(d=1, mean=0.5).simulate(N, rng=3))
    assert "No change was found beyond" in text
    assert "Over the whole period the series rose from about" in text
    steady = 10 + noise()
    assert f"No change was found.\nThe series averaged {steady.mean():#.3g}." in opening(steady)


def test_a_change_that_is_small_beside_the_drift_is_said_to_be():
    walk = tg.Arima([0.5], d=1, mean=1.5).simulate(N, rng=3)
    small = "That is small beside the whole period, over which the series rose from about"
    assert small in opening(walk + 12 * (T == 50), transform=None)
    assert "Over the whole period" in opening(walk + 60 * (T == 50), transform=None)
    assert "Over the whole period" in opening(T + noise() + 12 * (T >= 50), transform=None)


def test_a_step_that_takes_several_values_says_so():
    x = 100 + noise() + 30 * np.clip((T - 59) / 3, 0, 1)
    assert "in Jan 2006 and the 2 months after." in opening(monthly(x))


def test_a_jump_in_the_last_value_is_left_open():
    assert "too early to tell" in opening(noise() + 9 * (T == N - 1))
    assert "too early to tell" not in opening(noise() + 9 * (T == N - 9))


@pytest.mark.parametrize(
    ("values", "before", "after", "size"),
    [
        ([500, 1400], 1098, 850, "−23%"),
        ([1, 400], 10, 120, "12 times"),
        ([0.01, 900], 800, 0.4, "−99.95%"),
        ([0, 6], 3, 0, "−100%"),
        ([-2, 3], 0.2, 1.7, "+1.5"),
        ([0, 0.3], 0.003, 0.1, "+0.097"),
        ([0, 1], 1e-17, 1, "+1"),
    ],
)
def test_a_percentage_is_given_only_where_it_has_a_meaning(values, before, after, size):
    assert numbers_of(np.array(values, float)).size(before, after) == size


@pytest.mark.parametrize(
    ("values", "figures", "texts"),
    [
        ([500, 1400], (1097.75, 849.97), ("1,098", "850")),
        ([576, 582], (580.98, 577.29), ("581.0", "577.3")),
        ([1e9, 9e9], (2987675850, 471907.2), ("2.99 billion", "472,000")),
        ([-1, 1], (-0.22951, 0.99971), ("−0.230", "1.00")),
        ([10, 70], (47.654, 47.686), ("47.65", "47.69")),
    ],
)
def test_figures_have_the_digits_that_tell_them_apart(values, figures, texts):
    assert numbers_of(np.array(values, float)).pair(*figures) == texts
