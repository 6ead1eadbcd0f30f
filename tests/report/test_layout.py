from lrpdsl.report.layout import percent


def test_a_share_that_rounds_to_nothing_has_no_minus_sign():
    shares = [-1e-6, 0.0, 1e-6, -0.0005]
    assert [*map(percent, shares)] == ["0.00%", "0.00%", "<0.01%", "-0.05%"]
