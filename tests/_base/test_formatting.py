import pytest

from ongamelearn._base.formatting import format_number, with_margin


@pytest.mark.parametrize(
    ("number", "margin", "shown"),
    [
        (0.002769, 8.4e-05, "0.002769 ± 0.000084"),
        (0.002769, 1.67e-04, "0.00277 ± 0.00017"),
        (1532.4, 23.1, "1,532 ± 23"),
        (1.5, None, "1.5"),
        (1.5, 1e-17, "1.5"),
    ],
)
def test_a_figure_is_rounded_to_its_margin(number, margin, shown):
    assert with_margin(number, margin) == shown


def test_only_tiny_numbers_get_an_exponent():
    assert [format_number(each, 2) for each in (8.44e-5, -3e-7, 8.9e-16)] == [
        "0.000084",
        "-0.0000003",
        "8.9e-16",
    ]
