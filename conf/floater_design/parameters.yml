# The features of a floating turbine, and bounds that take in the open sea and sheltered sites.
# The demo builds on it by `extends: floater_design`, and so can a study that states its `turbine`.

features:
  - wind_speed
  - turbulence_intensity
  - shear_exponent
  - hs
  - tp
  - wave_misalignment
  - yaw_misalignment

design:
  definitions:
    # Turbulence of IEC class A in %, held at its value at cut-in in lighter wind.
    class_a: 16 * (0.75 + 5.6 / max(wind_speed, cut_in))
    shear_room: min(0.35, 1.5 / max(wind_speed, 1))
    # Singh et al. 2025, Eq. B2, lowered to take in sheltered sites.
    hs_min: max(0.1, 0.4 * (0.719 * exp(0.0832 * wind_speed) - exp(0.04 * wind_speed)))
    # Their Eqs. B3 to B8, with coefficients fitted to the records behind the synthetic sites.
    log_tp_mean: 1.856 + 0.146 * hs ** 0.786
    variance_below: 0.0067 + 0.053 * exp(-0.6735 * hs)
    variance_above: 0.0163 + 0.1684 * exp(-0.3585 * hs)
    tp_mean: exp(log_tp_mean + 0.5 * variance_below)
    # No sea is steeper than 3.2 sqrt(hs) allows, and swell can be long under any wind.
    tp_min: max(2.5, 3.2 * sqrt(hs), 0.9 * tp_mean * (1 - 3 * sqrt(exp(variance_below) - 1)))
    tp_max: max(18, tp_mean * (1 + 3 * sqrt(exp(variance_above) - 1)))
  operating:
    test_conditions: 10
    test_seeds: 12
    variables:
      wind_speed: {min: cut_in, max: cut_out}
      turbulence_intensity: {min: 2, max: 1.1 * class_a}
      shear_exponent: {min: -0.05 - shear_room, max: 0.25 + shear_room}
      hs: {min: hs_min, max: 5 + 0.45 * wind_speed - 0.008 * wind_speed ** 2, beta: [1, 1.5]}
      tp: {min: tp_min, max: tp_max, beta: [1, 1.3]}
      wave_misalignment: {min: -180, max: 180}
      yaw_misalignment: {min: -6.16, max: 6.16}
  idling:
    test_conditions: 6
    test_seeds: 12
    variables:
      wind_speed: {min: 0, max: 35}
      turbulence_intensity: {min: 2, max: 1.1 * class_a}
      shear_exponent: {min: -0.05 - shear_room, max: 0.25 + shear_room}
      hs: {min: hs_min, max: 5 + 0.3 * wind_speed, beta: [1, 1.3]}
      tp: {min: tp_min, max: tp_max, beta: [1, 1.3]}
      wave_misalignment: {min: -180, max: 180}
      yaw_misalignment: {min: -6.16, max: 6.16}
