# The NREL 5 MW on the OC3 spar at three synthetic sites: `kedro run --env oc3_spar`.
# Several studies build on it. Its tower and chain do not last: docs/guides/details.md says why.

extends: floater_design  # the features, and the bounds of the design
seed: 0

turbine:
  model: oc3_spar

channels:
  - tower_base_fa
  - tower_base_ss
  - tower_top_fa
  - blade_root_flap
  - blade_root_edge
  - fairlead_tension
  - anchor_tension

design:
  operating: {points: 1024}
  idling: {points: 512}

fatigue:
  tower_sections:
    tower_base: {fore_aft: tower_base_fa, side_side: tower_base_ss}

sites:
  synthetic_north_sea:
    synthetic: {climate: north_sea}
    turbulence_class: C
    seed: 1
  synthetic_southern_north_sea:
    synthetic: {climate: southern_north_sea}
    turbulence_class: C
    seed: 2
  synthetic_us_east_coast:
    synthetic: {climate: us_east_coast}
    turbulence_class: C
    shear_exponent: 0.1
    seed: 3

lifetime:
  years: 25
  n_eq: 1.0e+7
  availability: 0.95
  # In light wind a hindcast has shear exponents far beyond any that are worth simulating.
  outside_bounds: clamp
  reference: synthetic_north_sea
  # Examples only: the OC3 tower's base with a range of 90 MPa at 2e6 cycles, and a studless chain
  # of 62 mm. Put in your own sections and curves.
  details:
    tower_base_fa:
      section: {diameter: 6.5, thickness: 0.027}
      sn_curve: {m: 3.5, log_a: 13.141}
      design_fatigue_factor: 2
    fairlead_tension:
      section: {area: 0.00604}
      sn_curve: {m: 3, log_a: 10.778}
      design_fatigue_factor: 5
