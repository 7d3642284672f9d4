# The onshore variables of Singh et al. 2024, Table 2, for the IEA 10 MW turbine:
#   kedro run --env singh_2024 --pipelines design_of_experiments
# Simulate the case list, name its folder under `campaign`, and see docs/verification/papers.md.

turbine: {hub_height: 119, cut_in: 4, cut_out: 25}

features: [wind_speed, turbulence_intensity, shear_exponent]

channels: [tower_base_fa, tower_top_fa, blade_root_flap, blade_root_edge]

design:
  definitions:
    radius: 99
  operating:
    points: 4500
    test_conditions: 50
    test_seeds: 300
    variables:
      wind_speed: {min: cut_in, max: cut_out}
      turbulence_intensity:
        min: 2.5
        max: 18 * (6.8 + 0.75 * wind_speed + 3 * (10 / wind_speed) ** 2) / wind_speed
      shear_exponent:
        min: 0.15 - 0.23 * cut_out / wind_speed * (1 - (0.4 * log(radius / hub_height)) ** 2)
        max: 0.22 + 0.4 * radius / hub_height * cut_out / wind_speed
      # The offshore case adds these, to be listed under `features` too. The paper draws hs and tp
      # from a kernel density that it does not print; uniform ones include seas too steep to exist.
      # hs: {min: 0, max: 6}
      # tp: {min: 1, max: 21}
      # wave_misalignment: {min: -180, max: 180}
