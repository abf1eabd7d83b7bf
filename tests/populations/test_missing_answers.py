"""A missing answer is no vote for blue."""

import pytest

import concealed_voter as cv


@pytest.mark.parametrize("missing", ["NA", "NaN", "#N/A"])
def test_the_usual_words_for_a_blank_are_refused_unless_they_are_asked_for(tmp_path, missing):
    table = tmp_path / "people.csv"
    table.write_text(f"agent,party\n0,left\n1,{missing}\n2,right\n")
    given = {"model": "bvm", "agent_table": table}
    with pytest.raises(cv.InputError, match=f"party: is {missing} for agent '1'"):
        cv.make_network_cell("ring(agents=3)", **given, external="party=left")
    cell = cv.make_network_cell("ring(agents=3)", **given, external=f"party={missing}")
    assert cell.to_frame().external.tolist() == [False, True, False]
