# The demo study: the IEA 15 MW turbine on the VolturnUS-S floater, at two synthetic sites.
# docs/start/first_report.md explains its choices and its answers.
# Your own study is a folder beside this one, and takes nothing from it.
# docs/reference/parameters.md has every key.

extends: offshore_design  # the features, and the runs to simulate
seed: 0

turbine:
  model: iea15_volturnus

channels:
  tower_base_fa: {m: 4, also_m: [3, 5]}  # for the two slopes of the weld's curve
  tower_base_ss: {m: 4}
  blade_root_flap:
  blade_root_edge:
  fairlead_tension_1:
  fairlead_tension_2:
  fairlead_tension_3:

validation:
  folds: 3  # enough for so many runs; a small campaign is judged better by the default of 5

sites:
  synthetic_north_sea: &site
    synthetic: {climate: north_sea, shear: false}
    shear_exponent: 0.14  # the normal profile of IEC 61400-3
    turbulence: {model: offshore, representative: true}  # the 90 % quantile of IEC 61400-3
    platform_bearing: 45  # so line 1 runs to the south-west
    seed: 1
  synthetic_us_east_coast:
    <<: *site
    synthetic: {climate: us_east_coast}
    shear_exponent: 0.1
    seed: 3

lifetime:
  years: 25
  n_eq: 1.0e+7
  availability: 0.95
  reference: synthetic_north_sea
  # The sections are the reference design's own. The rest is assumed: put in yours.
  details:
    Tower weld:
      channel: tower_base_fa
      section: {diameter: 10, thickness: 0.0885, stress_concentration: 1.1}
      sn_curve: dnv_air_D  # a girth weld that is made from both sides
      design_fatigue_factor: 2  # DNV-ST-0119: open to inspection, in consequence class 1
    Chain 1: &chain
      channel: fairlead_tension_1
      section: {area: 0.0509}  # both legs of the 185 mm chain, less 5 mm of corrosion at mid-life
      sn_curve: dnv_studless_chain
      design_fatigue_factor: 10  # consequence class 2, since three lines have no redundancy
      reliability: {target: 4.26}  # that class's 1e-5 a year
    Chain 2: {<<: *chain, channel: fairlead_tension_2}
    Chain 3: {<<: *chain, channel: fairlead_tension_3}
