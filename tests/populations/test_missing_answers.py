"""A missing answer is no vote for blue, and a missing node is no agent."""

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


def test_a_recipe_takes_in_nobody_and_does_not_advise_it(tmp_path):
    table = tmp_path / "people.csv"
    table.write_text("agent,c\n0,1\n1,1\n2,1\n3,1\n")
    with pytest.raises(cv.InputError, match=r"'3' is in this table.*more agents") as refusal:
        cv.make_network_cell("ring(agents=3)", agent_table=table, stubborn=True)
    assert "stubborn" not in str(refusal.value)
    kept = cv.make_network_cell("ring(agents=3)", agent_table=table, largest_component=True)
    assert kept.agents == 3
