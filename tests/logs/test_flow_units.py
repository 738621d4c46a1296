from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from ppred.errors import InputError
from ppred.logs import flow_units
from ppred.logs.unit_prediction import Plugs, Readings, depth_blocks, hold_out

PLANTED = np.array([0.55, 0.94, 1.45])


def test_rqi_fzi_and_the_permeability_law_by_hand():
    assert flow_units.reservoir_quality_index(80.0, 0.2) == approx(0.628)
    assert flow_units.flow_zone_indicator(80.0, 0.2) == approx(2.512)
    assert flow_units.unit_permeability(1.0, 0.2) == approx(1014 * 0.008 / 0.64, rel=1e-3)


def test_three_planted_units_are_found_by_both_methods():
    fzi = np.repeat(PLANTED, [90, 60, 50]) * 10 ** np.random.default_rng(0).normal(0, 0.04, 200)
    counts = flow_units.count_units(fzi)
    assert (counts.mixture, counts.kmeans) == (3, 3)
    for method in ("mixture", "kmeans"):
        assert flow_units.find_units(fzi, 3, method).fzi == approx(PLANTED, rel=0.04)


def test_one_population_is_one_unit_to_the_mixture_and_one_value_to_both():
    assert flow_units.count_units(np.random.default_rng(0).lognormal(0, 0.5, 200)).mixture == 1
    same = flow_units.count_units(np.full(30, 1.2))
    assert (same.mixture, same.kmeans) == (1, 1)
    with pytest.raises(InputError, match="fewer units"):
        flow_units.find_units(np.full(30, 1.2), 2)


def test_a_hidden_block_is_predicted_the_same_whatever_its_own_core_says():
    random = np.random.default_rng(0)
    fzi, pores = random.choice(PLANTED, 60), random.uniform(0.1, 0.3, 60)
    logs = Readings(np.log(fzi)[:, None], pores, 5000 - 6000 * pores)
    plugs = Plugs(pores, flow_units.unit_permeability(fzi, pores), logs.velocity / 1.8, logs)
    blocks = depth_blocks(np.arange(60.0), 2)
    factor = np.where(blocks == 0, 1.5, 1.0)
    spoiled = replace(
        plugs,
        porosity=pores * factor,
        permeability=plugs.permeability * factor**9,
        shear_velocity=plugs.shear_velocity * factor,
    )
    first, second = (
        vars(
            hold_out(
                each, blocks, lambda values: flow_units.find_units(values, 3, "kmeans")
            ).prediction
        )
        for each in (plugs, spoiled)
    )
    assert first["fzi"] == approx(fzi)
    for name in first:
        assert first[name][blocks == 0] == approx(second[name][blocks == 0])
    assert first["permeability"][blocks == 1] != approx(second["permeability"][blocks == 1])
