import pytest

from kmva_tui.units import amount, amounts, unit_in


@pytest.mark.parametrize(
    ("value", "unit", "said"),
    [
        (10_234.5, "metre", "10.2 km"),
        (849.6, "metre", "850 m"),
        (999.7, "metre", "1 km"),
        (0.25, "kilometre", "250 m"),
        (1234.5, "kilometre", "1,234 km"),
        (14.3, "minute", "14 min"),
        (4.26, "minute", "4.3 min"),
        (0.5, "minute", "30 s"),
        (230, "minute", "3 h 50 min"),
        (2, "hour", "2 h"),
        (5060, "minute", "84.3 h"),
        (840, "second", "14 min"),
        (2.345, "mile", "2.35 mi"),
        (12.4, "millisecond", "12 ms"),
        (0, "minute", "0"),
        (2851.25, None, "2,851.25"),
    ],
)
def test_amounts_are_rounded_as_a_person_would(value, unit, said):
    assert amount(value, unit) == said


def test_two_amounts_that_differ_never_read_alike():
    assert amounts(14.02, 14.31, "minute") == ("14 min", "14.3 min")


@pytest.mark.parametrize(
    ("column", "unit"),
    [
        ("minutes", "minute"),
        ("Time (min)", "minute"),
        ("length_km", "kilometre"),
        ("lengthM", "metre"),
        ("latency_ms", "millisecond"),
        *(
            (column, None)
            for column in ("length", "length_min", "km/h", "cost per km", "length / km", "m", "area_m2")
        ),
    ],
)
def test_only_a_clear_title_gives_a_unit(column, unit):
    assert unit_in(column) == unit
