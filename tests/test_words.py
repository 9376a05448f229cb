import pytest

from core.words import count, served_share


@pytest.mark.parametrize(
    ("percent", "text"), [(84.4, "84%"), (99.4, "99%"), (99.62, "99.6%"), (99.99, "99.9%"), (100, "100%")]
)
def test_only_a_day_with_no_loss_serves_100_percent(percent, text):
    assert served_share(percent) == text


def test_a_mean_that_rounds_to_one_is_singular():
    assert [count(mean, "stop") for mean in (0.4, 1.2, 1.6, 1200)] == [
        "0 stops",
        "1 stop",
        "2 stops",
        "1,200 stops",
    ]
