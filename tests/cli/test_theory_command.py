import json

import pytest

import concealed_voter as cv
from concealed_voter.cli.main import main


def run(capsys, arguments):
    status = main(["theory", *arguments.split()])
    return status, *capsys.readouterr()


@pytest.mark.parametrize(
    ("arguments", "caution"),
    [
        ("--agents 100 -e 1/100 -i 1/100", "N is too small"),
        ("--agents 30 -e 0.01 -i 0.001", "use `exact`"),
        ("-e 0 --external 1", "the private opinions follow the public ones"),
        ("--agents 1e4 -e 1e-4 -i 1e-4", "use `simulate` with the method ancestry"),
        ("--network star(agents=20)", "hubs"),
    ],
)
def test_a_large_correction_gets_a_caution(capsys, arguments, caution):
    status, text, _ = run(capsys, arguments)
    assert status == 0 and caution in text.splitlines()[-1]
    _, text, errors = run(capsys, f"{arguments} --json")
    assert caution in errors and caution in json.loads(text)["caution"]


@pytest.mark.parametrize("arguments", ["--agents 100", "--external 1 --internal 1"])
def test_a_small_correction_gets_none(capsys, arguments):
    assert "caution" not in "".join(run(capsys, arguments)[1:])


def test_the_allowance_is_shown(capsys):
    assert "by up to 1.5." in run(capsys, "--agents 10 --model bvm")[1]
    assert json.loads(run(capsys, "--agents 10 --model bvm --json")[1])["allowance"] == 1.5


def test_the_next_order_is_shown_where_it_applies(capsys):
    assert "the mean time is 8935.0825." in run(capsys, "")[1]
    assert json.loads(run(capsys, "--external 0 --internal 0 --json")[1])["mean_next_order"] is None


@pytest.mark.parametrize(
    ("network", "how"),
    [
        ("ring(agents=12)", "= 119.9987437, exact, from the spectrum"),
        ("barabasi_albert(agents=12,links=2)", "exact, from the pair equations"),
        ("barabasi_albert(agents=60,links=2)", "by simulation"),
    ],
)
def test_a_network_says_how_its_meeting_time_was_found(capsys, network, how):
    assert how in run(capsys, f"--network {network} --seed 3")[1]
    printed = json.loads(run(capsys, f"--network {network} --seed 3 --json")[1])
    assert printed == vars(cv.theory(cv.make_network_cell(network, seed=3), seed=3))


@pytest.mark.parametrize("option", ["--method", "--realisations", "--runs"])
def test_the_options_of_a_simulation_are_refused(capsys, option):
    try:
        status = main(["theory", "--network", "ring(agents=5)", option, "2"])
    except SystemExit as refusal:
        status = refusal.code
    assert status and option in capsys.readouterr().err
