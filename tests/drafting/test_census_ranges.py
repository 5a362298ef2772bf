"""A census's labels as ranges."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cityshake.drafting.census_ranges import range_labels
from cityshake.vulnerability.assignment.class_columns import span_of

YEARS = {
    "..1979": "1980_oncesi; ANTES_1980; pre1980; <1980; πριν το 1980; prior to 1980",
    "..1980": "1980 ve öncesi; hasta 1980; <=1980; 1980 or earlier; up_to_1980; to1980",
    "2001..": "2000_sonrasi; dopo il 2000; >2000; après 2000",
    "2000..": "2000+; 2000 ve sonrası; since 2000; 2000 or later; 2000 to present",
    "1946..1960": "1946A1960; 1946-60; dal 1946 al 1960",
    "1960..1969": "1960s",
    "unknown": "not stated",
    "TO DO 1919": "1919",
    "TO DO old": "old",
}
STOREYS = {
    "1..2": "1OU2; 1_2; 1-2 kat",
    "1..3": "1_2_3",
    "3": "3 piani",
    "5..": "F_5OU_MAIS; 5+; 5 e più; 5_plus; 5 y más; more than 4; plus de 4; 5 ve üzeri",
    "..3": "up to 3; less than 4",
    "TO DO low": "low",
}


@pytest.mark.parametrize(("cases", "of_years"), [(YEARS, True), (STOREYS, False)])
def test_labels_become_ranges(cases, of_years):
    wanted = {label: span for span, labels in cases.items() for label in labels.split("; ")}
    assert {label: range_labels([label], of_years=of_years)[0] for label in wanted} == wanted


@pytest.mark.parametrize(
    "label", ["0-2", "8-999", "G+2", "R+1 à R+3", "not more than 2", "no less than 5"]
)
def test_a_height_that_would_be_misread_is_left_to_the_user(label):
    assert range_labels([label], of_years=False) == [f"TO DO {label}"]


def test_a_denied_period_is_not_turned_round():
    assert range_labels(["not after 1960"], of_years=True) == ["TO DO not after 1960"]


@given(st.lists(st.integers(1800, 2030), min_size=2, unique=True).map(sorted), st.randoms())
def test_periods_that_share_their_ends_hold_each_year_once(ends, random):
    labels = [f"to {ends[0]}", *(f"{a}-{b}" for a, b in pairwise(ends)), f"{ends[-1]}+"]
    random.shuffle(labels)
    spans = [span_of(label) for label in range_labels(labels, of_years=True)]
    assert {sum(a <= year <= b for a, b in spans) for year in range(1790, 2040)} == {1}


@given(st.lists(st.text() | st.text("0129 -_+<>.")), st.booleans())
def test_any_label_becomes_a_range_or_one_that_stops_a_run(labels, of_years):
    for label in range_labels(labels, of_years=of_years):
        assert (span_of(label) is None) == (label == "unknown" or label.startswith("TO DO"))
