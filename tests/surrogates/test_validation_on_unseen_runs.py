import numpy as np
import pandas as pd
import pytest

from siteloads import fit_surrogate
from siteloads.core.errors import InputError
from siteloads.core.quantities import CHANNELS
from siteloads.core.quantities import FEATURES as STANDARD_FEATURES
from siteloads.surrogates.validation.scores import (
    compare_with_seeds,
    cross_validate,
    score_cross_validation,
    score_seeds,
)
from tests.surrogates.synthetic import DEL, FEATURES, MEAN, load_table, quick_fit, repeated_seeds


@pytest.mark.parametrize("linked_by", ["feature values", "condition_id"])
def test_no_condition_is_on_both_sides_of_a_fold(linked_by):
    table, condition = repeated_seeds(30, 3, seed=0), np.arange(90) // 3
    if linked_by == "condition_id":
        table = load_table(90, seed=0).assign(condition_id=condition)
    trained = []

    def fit(rows):
        trained.append(set(condition[rows.index]))
        return quick_fit(rows)

    found = cross_validate(table, fit, FEATURES, folds=3).query("target == @DEL")
    assert found["row"].tolist() == list(range(90))
    assert np.array_equal(found["simulated"], table[DEL])
    for fold, seen in enumerate(trained[-3:]):
        assert set(condition[found["fold"] == fold]) == set(range(30)) - seen


def test_scores_of_a_table_worked_by_hand():
    predictions = pd.DataFrame(
        {
            "state": "operating",
            "target": "load",
            "condition": list("abcd"),
            "m": 2.0,
            "simulated": [1.0, 3.0, 5.0, 7.0],
            "mean": [2.0, 2.0, 6.0, 6.0],
            "q05": [1.5, 1.0, 4.0, 4.0],
            "q95": [2.5, 4.0, 8.0, 8.0],
            "moment": 21 * 1.21,
        }
    )
    found = score_cross_validation(predictions).iloc[0]
    assert found[["r2", "rmse", "coverage_90", "load_error"]].tolist() == pytest.approx(
        [0.8, 1, 0.75, 0.1]
    )


def test_a_signed_target_has_no_load_error():
    scores = score_cross_validation(cross_validate(load_table(60, 0), quick_fit, FEATURES, folds=2))
    assert scores.set_index("target")["load_error"].isna().to_dict() == {DEL: False, MEAN: True}


def test_a_shift_of_the_seeds_shows_in_d_w2_and_not_in_its_floor(synthetic_model):
    seeds = repeated_seeds(12, 200, seed=5)
    true, shifted = (
        score_seeds(compare_with_seeds(synthetic_model, table)).set_index("target").loc[MEAN]
        for table in (seeds, seeds.assign(**{MEAN: seeds[MEAN] + 3 * 50}))
    )
    assert (true["conditions"], true["seeds"]) == (12, 200)
    assert true["r2_mean"] > 0.999
    assert true["d_w2_floor"] < true["d_w2"] < 0.4
    assert shifted["d_w2"] == pytest.approx(3, abs=0.2)
    assert shifted["d_w2_floor"] == pytest.approx(true["d_w2_floor"])


def test_bounds_on_the_reference_hold_the_truth_19_times_in_20(synthetic_model):
    found = compare_with_seeds(synthetic_model, repeated_seeds(100, 5, seed=6))
    found = found[found["target"] == MEAN]
    for name, truth in (("mean", 100 * (found["wind_speed"] - 15)), ("stddev", 50)):
        held = (found[f"reference_{name}_low"] < truth) & (truth < found[f"reference_{name}_high"])
        # A binomial count of 100 at 95 % falls below 88 once in 700 times.
        assert 88 <= held.sum() < 100


def test_test_tables_that_cannot_judge_are_refused(synthetic_model, synthetic_table):
    with pytest.raises(InputError, match="trained on test conditions"):
        compare_with_seeds(synthetic_model, synthetic_table.iloc[[0, 0]])
    with pytest.raises(InputError, match="more than one seed"):
        compare_with_seeds(synthetic_model, load_table(20, seed=9))


def test_cross_validated_loads_of_oc3_openfast_agree_with_the_simulations(shared_data):
    table = pd.read_csv(shared_data / "oc3_openfast" / "loads.csv")
    features = [name for name in STANDARD_FEATURES if name in table]
    targets = [f"{channel}_del" for channel in CHANNELS]
    scores = score_cross_validation(
        cross_validate(table, lambda rows: fit_surrogate(rows, features, targets), features)
    )
    assert scores["target"].tolist() == targets
    assert (scores["load_error"].abs() <= 0.02 + 2 * scores["load_error_se"]).all(), scores
