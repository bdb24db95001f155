from collections import Counter
from itertools import pairwise

import pytest

from calibration.experiments.schedule import balanced_orders, order_for


@pytest.mark.parametrize("n", range(2, 13))
def test_each_condition_comes_equally_often_in_each_place_and_after_each_other(n):
    orders = balanced_orders(n)
    assert all(sorted(order) == list(range(n)) for order in orders)
    places = Counter(pair for order in orders for pair in enumerate(order))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    assert (len(places), len(neighbours)) == (n * n, n * (n - 1))
    assert len(set(places.values())) == len(set(neighbours.values())) == 1


def test_people_in_one_folder_share_the_orders_out_whatever_their_names():
    taken = []
    for person in ("Ayşe", "Mehmet", "p1", "p5", "Can", "Deniz", "p9", "Ece"):
        taken.append(order_for(person, taken, 4))
    assert sorted(taken[:4]) == sorted(taken[4:]) == [0, 1, 2, 3]


def test_numbered_people_get_their_own_order_in_separate_folders_too():
    assert [order_for(person, [], 4) for person in ("p01", "S2", "sub-03", "4", "p05")] == [0, 1, 2, 3, 0]
