# Nine of the demo's 15 MW floaters, 6 to 7 rotor diameters apart, at one synthetic site:
#   kedro run --env farm
# It needs the extra `farm`. conf/base/parameters.yml explains the site and the details.
extends: offshore_design

turbine:
  model: iea15_volturnus

farm:
  path: data/01_raw/demo_farm/layout.csv
  turbine: iea15_volturnus

channels:
  tower_base_fa: {m: 4, also_m: [3, 5]}
  blade_root_flap:
  fairlead_tension_1:
  fairlead_tension_2:
  fairlead_tension_3:

sites:
  synthetic_north_sea:
    synthetic: {climate: north_sea, shear: false}
    shear_exponent: 0.14
    turbulence: {model: offshore, representative: true}
    platform_bearing: 45
    seed: 1

lifetime:
  availability: 0.95
  # A made-up basis of class S: the site's mean wind, its waves with a margin of about a tenth,
  # and turbulence with little room for wakes. The reference turbine's own class is IB.
  design:
    site: synthetic_north_sea  # for the directions of wind and waves
    mean_wind_speed: 10.5
    reference_turbulence: 9
    extreme_wind_speed: 50
    shear_exponent: 0.14
    assume:
      hs: {distribution: lognormal, mean: 1.2 + 0.009 * wind_speed ** 2, std: 0.9}
      tp: {distribution: lognormal, mean: 5.3 + 2.3 * sqrt(hs), std: 1.4}
  details:
    Tower weld:
      channel: tower_base_fa
      section: {diameter: 10, thickness: 0.0885, stress_concentration: 1.1}
      sn_curve: dnv_air_D
      design_fatigue_factor: 2
    Chain 1: &chain
      channel: fairlead_tension_1
      section: {area: 0.0509}
      sn_curve: dnv_studless_chain
      design_fatigue_factor: 10
      reliability: {target: 4.26}
    Chain 2: {<<: *chain, channel: fairlead_tension_2}
    Chain 3: {<<: *chain, channel: fairlead_tension_3}
