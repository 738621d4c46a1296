import numpy as np
import pytest
from scipy import ndimage

from ppred.errors import InputError
from ppred.seismic.regression import WellSamples, fit_stepwise


def well(rule, seed, noise=0.05, group=None):
    """Eight smooth attributes near 3, named a to h, and the target that `rule` makes of them."""
    random = np.random.default_rng(seed)
    values = ndimage.gaussian_filter1d(random.normal(size=(8, 300)), 1.5)
    attributes = dict(zip("abcdefgh", 3 + np.tanh(2 * values) * 2, strict=True))
    target = rule(attributes) + random.normal(0, noise, 300)
    return WellSamples(attributes, target, group or f"W-{seed}")


def wells(rule, **options):
    return [well(rule, seed, **options) for seed in range(4)]


def blind_error(regression, rule):
    unseen = well(rule, 99, noise=0)
    return np.sqrt(np.mean((regression.predict(unseen.attributes) - unseen.target) ** 2))


def linear(x):
    return 10 + 2 * x["c"] - x["f"]


def test_planted_attributes_are_found_in_order_and_no_others():
    found = fit_stepwise(wells(linear), max_attributes=5, operator=5)
    assert [term.name for term in found.terms] == ["c", "f"]
    assert [len(term.weights) for term in found.terms] == [1, 1]
    assert [ranked.attribute for ranked in found.ranking[:2]] == ["c", "f"]
    assert [step.kept for step in found.steps] == [True, True, True, False]
    assert found.validation == "wells"
    assert found.validation_error == pytest.approx(0.05, rel=0.1)
    assert blind_error(found, linear) < 0.01


@pytest.mark.parametrize(
    ("rule", "name"),
    [
        (lambda x: 5 / x["b"], "1/b"),
        (lambda x: 3 * np.log(x["b"]), "ln(b)"),
        (lambda x: 5 * np.sqrt(x["b"]), "sqrt(b)"),
        (lambda x: x["b"] ** 2, "b^2"),
        (lambda x: x["b"] * x["g"], "b × g"),
    ],
)
def test_a_planted_transform_or_product_is_found(rule, name):
    assert [term.name for term in fit_stepwise(wells(rule), max_attributes=3).terms] == [name]


def test_an_operator_finds_an_attribute_that_is_two_samples_late():
    def rule(x):
        return np.append(x["d"][2:], [x["d"][-1]] * 2)

    found = fit_stepwise(wells(rule), max_attributes=2, operator=5)
    assert found.needs == ("d",) and np.argmax(found.terms[0].weights) == 4
    assert blind_error(found, rule) < 0.03


def test_the_validation_error_is_that_of_plain_fits_without_each_group():
    samples = [well(linear, seed, 0.5, group) for seed, group in enumerate("ABAC")]
    found = fit_stepwise(samples, max_attributes=1, transforms=False, products=False)
    misses = []
    for group in "ABC":
        x, y = np.hstack([[s.attributes["c"], s.target] for s in samples if s.group != group])
        line = np.poly1d(np.polyfit(x, y, 1))
        misses += [line(s.attributes["c"]) - s.target for s in samples if s.group == group]
    assert found.validation_error == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=1e-3)


def test_an_attribute_that_only_tells_the_wells_apart_is_not_kept():
    samples = wells(lambda x: 0)
    for sample, level, label in zip(samples, (50, 52, 51, 54), (1, 2, 3, 4), strict=True):
        sample.target[:] += level
        sample.attributes["a"][:] = label  # it fits 1,200 samples, which are only four facts
    found = fit_stepwise(samples, max_attributes=3)
    assert found.steps[1].training_error < 0.7 * found.steps[0].training_error
    assert not found.terms


def test_noise_is_seldom_given_a_term():
    def kept(first):
        samples = [well(lambda x: 7, seed, 1) for seed in range(first, first + 4)]
        return len(fit_stepwise(samples, max_attributes=3, operator=3).terms)

    assert sum(kept(first) for first in range(0, 40, 4)) == 0


def test_one_group_is_validated_by_depth_blocks_and_says_so():
    found = fit_stepwise(wells(linear, group="W"), max_attributes=3)
    assert found.validation == "depth blocks" and found.needs == ("c", "f")


def test_the_network_is_kept_where_it_wins():
    def rule(x):
        return x["e"] + np.tanh(4 * (x["e"] - 3))

    line, network = (
        fit_stepwise(wells(rule), max_attributes=1, nonlinear=option) for option in (False, True)
    )
    assert line.network is None and network.network is not None
    assert blind_error(network, rule) < blind_error(line, rule) / 3


def test_the_network_is_dropped_where_a_line_is_enough():
    found = fit_stepwise(wells(linear), max_attributes=2, nonlinear=True)
    assert found.network is None
    assert (found.steps[-1].name, found.steps[-1].kept) == ("neural network", False)


def test_a_prediction_keeps_gaps_and_precision_and_stays_in_the_trained_range():
    samples = wells(lambda x: ndimage.uniform_filter1d(x["a"], 5))
    found = fit_stepwise(samples, max_attributes=1, operator=5)
    block = np.float32([[3] * 20, [1e6] * 20])
    block[0, 8] = np.nan
    predicted = found.predict({"a": block})
    assert predicted.dtype == np.float32
    np.testing.assert_allclose(predicted[0], block[0], atol=0.02)
    assert predicted[1].max() <= max(sample.target.max() for sample in samples) + 1e-6


def test_gaps_flat_attributes_and_wells_without_weight_do_no_harm():
    samples = wells(linear)
    samples[0].target[:100], samples[1].attributes["c"][:20] = np.nan, np.nan
    samples[2].attributes["a"][:] = np.nan
    for sample in samples:
        sample.attributes["b"][:] = 1
    samples.append(WellSamples(samples[3].attributes, -samples[3].target, "wrong", weight=0))
    assert blind_error(fit_stepwise(samples, max_attributes=3), linear) < 0.01


def test_too_little_overlap_is_refused():
    with pytest.raises(InputError, match="overlap the seismic on 3 samples"):
        fit_stepwise([WellSamples({"a": np.arange(3.0)}, np.ones(3), "W")], max_attributes=1)
