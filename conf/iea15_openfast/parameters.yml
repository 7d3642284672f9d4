# The IEA 15 MW on VolturnUS-S, from a table of OpenFAST runs:
#   kedro run --env iea15_openfast --pipelines from_table

turbine: {hub_height: 150, cut_in: 3, cut_out: 25, water_depth: 200}

table:
  path: data/01_raw/iea15_openfast/loads.csv

features:
  - wind_speed
  - turbulence_intensity
  - shear_exponent
  - hs
  - tp
  - wave_misalignment
  - yaw_misalignment

channels:
  - tower_base_fa
  - tower_base_ss
  - tower_top_fa
  - blade_root_flap
  - blade_root_edge
  - fairlead_tension_1  # the upwind line
  - anchor_tension_1

# The bounds in which the runs were placed. Without them, bounds are estimated from the rows.
design:
  seed: 0
  definitions:
    # 1.1 times the turbulence of the turbine's IEC class B in %, held in light wind.
    turbulence_max: 1.1 * 14 * (0.75 + 5.6 / max(wind_speed, 5))
    hs_min: max(0.3, 0.4 * (0.719 * exp(0.0832 * wind_speed) - exp(0.04 * wind_speed)))
    tp_min: max(4, 3.2 * sqrt(hs))
  operating:
    points: 96
    variables:
      wind_speed: {min: cut_in, max: cut_out}
      turbulence_intensity: {min: 2, max: turbulence_max}
      shear_exponent: {min: -0.05, max: 0.25}
      hs: {min: hs_min, max: 5 + 0.45 * wind_speed - 0.008 * wind_speed ** 2, beta: [1, 1.5]}
      tp: {min: tp_min, max: 18, beta: [1, 1.3]}
      wave_misalignment: {min: -180, max: 180}
      yaw_misalignment: {min: -6.16, max: 6.16}
  idling:
    points: 12
    variables:
      wind_speed: {min: 1, max: 35}
      turbulence_intensity: {min: 2, max: turbulence_max}
      shear_exponent: {min: -0.05, max: 0.25}
      hs: {min: hs_min, max: 5 + 0.25 * wind_speed, beta: [1, 1.3]}
      tp: {min: tp_min, max: 18, beta: [1, 1.3]}
      wave_misalignment: {min: -180, max: 180}
      yaw_misalignment: {min: -6.16, max: 6.16}

# Seven features need 18 training runs of a state to cross-validate. The table has fewer that idle.
surrogate:
  exclude:
    - idling_00000
    - idling_00001
    - idling_00002
    - idling_00003
    - idling_00004
    - idling_00005
    - idling_00006
    - idling_00007
    - idling_00008
    - idling_00009
    - idling_00010
    - idling_00011

sites:
  synthetic_north_sea:
    synthetic: {climate: north_sea}
    turbulence_class: C
    seed: 1
  synthetic_us_east_coast:
    synthetic: {climate: us_east_coast}
    turbulence_class: C
    shear_exponent: 0.1
    seed: 3

lifetime:
  reference: synthetic_north_sea
