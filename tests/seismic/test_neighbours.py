import numpy as np

from ppred.seismic.neighbours import Polyline, extend_along, weight_matrix


def test_a_point_is_projected_on_the_nearest_leg_of_a_crooked_line():
    line = Polyline(np.array([[0, 0], [10, 0], [10, 10]]))
    vertices, weights, distance = line.project(np.array([[3.0, -2], [14, 8], [-3, 4]]))
    feet = (line.vertices[vertices] * weights[..., None]).sum(1)
    np.testing.assert_allclose(feet, [[3, 0], [10, 8], [0, 0]])
    np.testing.assert_allclose(distance, [2, 4, 5])


def test_only_sources_with_weight_are_read_and_each_row_sums_to_one():
    used, matrix = weight_matrix(np.array([[7, 3], [9, 7]]), np.array([[1.0, 3], [0, 2]]))
    assert used.tolist() == [3, 7]
    np.testing.assert_allclose(matrix.toarray(), [[0.75, 0.25], [0, 1]])


def test_positions_are_carried_straight_beyond_the_known_ones():
    found = extend_along(np.array([0, 3, 6]), np.array([2, 4]), np.array([[20.0, 5], [40, 3]]))
    np.testing.assert_allclose(found, [[0, 7], [30, 4], [60, 1]])
