"""The exact load and its interval, against brute-force sampling."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from siteloads import lifetime_load
from siteloads.core.findings import Findings
from siteloads.core.weights import life_shares
from siteloads.lifetime.climate_error import YearResampler

LIFE = 25 * 365.25 * 86400


@pytest.mark.filterwarnings("ignore:The surrogate alone")
@pytest.mark.parametrize("target", ["tower_base_fa_del", "blade_root_flap_del"])
def test_exact_moments_agree_with_sampling_a_network(demo, target):
    model = demo.load("test", "surrogate")
    site = model.training.sample(100, random_state=0)
    load, m = lifetime_load(model, site, target, n_eq=LIFE), model.exponents[target]
    damages = (model.predict(site, target).sample(20_000, seed=0) ** m).mean(axis=1)
    standard_error = damages.std() / np.sqrt(damages.size)
    assert standard_error < 0.01 * damages.mean()
    assert load.value**m == pytest.approx(damages.mean(), abs=4 * standard_error)


def test_the_climate_term_is_students_for_years_of_known_damage():
    time = pd.date_range("2001", "2021", freq="6h", inclusive="left")
    by_year = np.random.default_rng(0).normal(1, 0.1, 20)
    weight = life_shares(time, Findings())
    found = YearResampler(time, weight).half_width(
        weight * by_year[time.year - 2001], 25, 1, Findings()
    )
    expected = stats.t.ppf(0.975, 19) * stats.variation(by_year, ddof=1) * np.sqrt(1 / 20 + 1 / 25)
    assert found == pytest.approx(expected, rel=0.05)  # three standard errors of 2,000 resamples


def test_the_climate_term_holds_the_damage_of_the_years_to_come():
    time = pd.date_range("2001-07", "2009-07", freq="6h", inclusive="left")
    weight, generator = life_shares(time, Findings()), np.random.default_rng(1)
    years, month = YearResampler(time, weight), 12 * (time.year - 2001) + time.month - 7
    season, held = 1 + 0.8 * np.cos(np.arange(12)), []
    for _ in range(300):
        past, future = (season * generator.lognormal(0, 0.4, (n, 12)) for n in (8, 25))
        damage = weight * past.ravel()[month]
        held.append(
            abs(np.log(damage.sum() / future.mean())) < years.half_width(damage, 25, 1, Findings())
        )
    assert 0.91 < np.mean(held) < 0.99  # 95 % within three standard errors


def test_the_surrogate_term_holds_the_truth_and_grows_outside_the_runs(plane):
    site = pd.DataFrame({"wind_speed": np.linspace(5, 20, 50), "hs": np.linspace(2, 6, 50)})
    mean = 1 + site["hs"]
    truth = (mean**4 + 6 * mean**2 * 0.09 + 3 * 0.0081).mean() ** 0.25
    models = [plane(stddev=0.3, noise_seed=seed) for seed in range(1, 31)]
    loads = [lifetime_load(model, site, "x_del", n_eq=LIFE) for model in models]
    assert sum(load.interval[0] < truth < load.interval[1] for load in loads) >= 27
    with pytest.warns(UserWarning, match="outside"):
        beyond = lifetime_load(models[0], site.assign(hs=16), "x_del")
    assert beyond.uncertainty.surrogate > 3 * loads[0].uncertainty.surrogate


@pytest.mark.parametrize("winters", [1, 2, 3, 5])
def test_few_winters_among_many_summers_still_hold_the_years_to_come(winters):
    time = pd.date_range("2001", "2013", freq="6h", inclusive="left")
    winter = np.isin(time.month, [1, 2, 3, 10, 11, 12])
    kept = ~winter | (time.year - 2001 < winters)
    time, winter, m, said = time[kept], winter[kept], 3.5, Findings()
    weight, generator, held = life_shares(time), np.random.default_rng(winters), []
    years = YearResampler(time, weight)
    for _ in range(300):
        past, future = (30 * generator.lognormal(0, 0.12, n) ** m for n in (12, 25))
        damage = weight * np.where(winter, past[time.year - 2001], 1.0)
        error = abs(np.log(damage.sum() / (future.mean() / 2 + 0.5)))
        held.append(error < years.half_width(damage, 25, m, said))
    assert np.mean(held) > 0.91  # 95 % less three standard errors
    assert ("hold about once" in " ".join(said.warnings)) == (winters == 1)
