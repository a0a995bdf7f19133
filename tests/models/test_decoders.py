from itertools import product

import numpy as np

from imubench.models.decoders import HiddenMarkov, TrailingVote, TransitionRules
from imubench.models.pipeline import neighbourhoods

SIT, STAND, WALK, UP, DOWN = range(5)
RULES = {UP: ([SIT], [STAND, WALK]), DOWN: ([STAND], [SIT])}


def test_rules_name_a_whole_run_or_leave_it_unknown():
    seen = [UP, SIT, UP, UP, WALK, UP, STAND, UP, SIT]
    probabilities, labels = TransitionRules().fit([], 5, RULES).decode(np.eye(5)[seen])
    assert labels.tolist() == [-1, SIT, UP, UP, WALK, -1, STAND, DOWN, SIT]
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)
    assert probabilities[7, DOWN] == 1


def test_rules_can_look_past_a_neighbour_or_take_the_likeliest_rule():
    seen = np.eye(5)[[STAND, STAND, WALK, UP, SIT]] * 0.9 + 0.02

    def name(**settings):
        return TransitionRules(**settings).fit([], 5, RULES).decode(seen)[1][3]

    assert (name(), name(reach=3), name(likeliest=True)) == (-1, DOWN, DOWN)


def test_markov_posterior_equals_a_sum_over_all_paths():
    decoder = HiddenMarkov(evidence=1).fit([np.array([-1, 0, 0, -1, 1, 1, 0])], 2, {})
    seen = np.array([[0.9, 0.1], [0.4, 0.6], [0.7, 0.3]])
    fit, expected = np.hstack([2 * seen, np.ones((3, 2))]), np.zeros((3, 4))
    for path in product(range(4), repeat=3):
        expected[range(3), path] += (
            fit[range(3), path].prod() * decoder.transitions[path[:-1], path[1:]].prod()
        )
    expected = expected[:, :2] / expected[:, :2].sum(axis=1, keepdims=True)
    np.testing.assert_allclose(decoder.decode(seen)[0], expected, atol=1e-5)


def test_markov_decoder_mends_a_lone_slip_in_a_long_recording():
    decoder = HiddenMarkov().fit([np.repeat([0, 1], 50)], 2, {})
    seen = np.tile([0.9, 0.1], (5000, 1))
    seen[2500] = [0.2, 0.8]
    assert not decoder.decode(seen)[1].any()


def test_trailing_vote_follows_a_change_late():
    labels = TrailingVote(5, 3).decode(np.eye(2)[[0] * 6 + [1] * 6])[1]
    assert labels.tolist() == [0] * 9 + [1] * 3


def test_a_delay_moves_the_vote_back_to_where_the_change_was():
    seen = [0] * 6 + [1] * 6 + [0] * 4
    probabilities, labels = TrailingVote(5, 3, delay=3).decode(np.eye(2)[seen])
    assert labels.tolist() == probabilities.argmax(axis=1).tolist() == seen
    assert TrailingVote(5, 3, delay=3).decode(np.eye(2)[[1]])[1].tolist() == [1]


def test_neighbours_stay_inside_their_recording():
    rows = neighbourhoods(np.array([0, 0, 0, 1]), 1)
    assert rows.tolist() == [[0, 0, 1], [0, 1, 2], [1, 2, 2], [3, 3, 3]]
