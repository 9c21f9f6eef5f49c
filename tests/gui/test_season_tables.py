"""A table of direct estimates over several seasons, in the window."""

from tests.helpers import REFERENCE


def test_it_runs_as_it_is_opened_and_the_seasons_can_be_changed(user):
    user.open_in_words(REFERENCE / "raoyu_data.csv")
    assert "The seasons in time, oldest first: 1, 2, 3, 4, 5, 6." in user.sentences
    user.reword("season", "None")
    assert "The seasons: not chosen." in user.sentences
    user.reword("season", "time")
    user.run()
    records = user.report.records
    assert (records["estimator"] == "auto").sum() == 450
    assert round(records["estimate"][0], 5) == 12.42911
    assert len(user.report.sections[0].tables[0]["domain"]) == 75
