import numpy as np
from pytest import approx

from heatshift.physics import vessels


def test_cylinder_ten_metres_high_and_twenty_wide():
    volume_m3 = np.pi * 100 * 10
    assert vessels.cylinder_height_m(volume_m3, 0.5) == approx(10)
    vessel = vessels.cylinder(volume_m3, 10, 2)
    assert [vessel.lid_m2, *vessel.wall_m2, *vessel.contact_m] == approx(np.pi * np.array([100, 100, 200, 20]))


def test_pit_with_a_floor_of_20_and_a_lid_of_60_metres():
    vessel = vessels.pit(10 / 3 * (400 + 1200 + 3600), 10, 4)
    assert vessel.lid_m2 == approx(3600)
    assert vessel.wall_m2.sum() == approx(400 + 4 * 40 * np.hypot(10, 20))


def test_deepest_pit_is_a_pyramid():
    assert vessels.deepest_pit_m(40**2 * 10 / 3) == approx(10)
