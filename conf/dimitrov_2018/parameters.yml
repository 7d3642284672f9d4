# The nine variables of Dimitrov et al. 2018, Table 1, for the DTU 10 MW turbine on land:
#   kedro run --env dimitrov_2018 --pipelines design_of_experiments
# Simulate the case list, name its folder under `campaign`, and see docs/verification/papers.md.

turbine: {hub_height: 119, cut_in: 4, cut_out: 25}

features:
  - wind_speed
  - turbulence_intensity
  - shear_exponent
  - mann_length
  - mann_gamma
  - veer
  - yaw_misalignment
  - inflow_tilt
  - air_density

channels: [tower_base_fa, tower_base_ss, tower_top_fa, blade_root_flap, blade_root_edge]

design:
  sequence: halton
  # For the paper's response surfaces, drop the last three variables and add `composite: {}`.
  definitions:
    radius: 89.15
    latitude: 50 * 3.14159265 / 180
  operating:
    points: 10000
    variables:
      # The paper names no parameters for its Beta distribution. These fit its database.
      wind_speed: {min: cut_in, max: cut_out, beta: [1, 2]}
      # Its bounds on the wind's standard deviation, in per cent of the wind speed.
      turbulence_intensity:
        min: 2.5
        max: 18 * (6.8 + 0.75 * wind_speed + 3 * (10 / wind_speed) ** 2) / wind_speed
      shear_exponent:
        min: 0.15 - 0.23 * cut_out / wind_speed * (1 - (0.4 * log(radius / hub_height)) ** 2)
        max: 0.22 + 0.4 * radius / hub_height * cut_out / wind_speed
      # The paper's lower bound passes its upper one where there is almost no shear.
      mann_length:
        min: min(275, max(7.5, 15 * abs(shear_exponent) ** (-2 / 3)))
        max: 275
        unit: m
      mann_gamma: {min: 1, max: 5}
      veer:
        min: -0.1 * 2 * radius * 5 / wind_speed
        max: min(60 * sin(latitude), 2 * radius * (5 / wind_speed) ** 2)
        unit: deg
      yaw_misalignment: {min: -10, max: 10}
      inflow_tilt: {min: -10, max: 10, unit: deg}
      air_density: {min: 1.1, max: 1.35, unit: kg/m^3}

surrogate:
  method: pce
  options: {degree: 6, variance: 0.995}
