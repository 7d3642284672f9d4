# An anchor in soft clay and a tower weld of the OC4 semi-submersible, from their cycles:
#   kedro run --env anchor
#   kedro run --env anchor --pipelines cyclic_loads,reporting
extends: oc3_spar

turbine:
  model: oc4_semi

channels: [anchor_tension, tower_base_fa]

design:
  operating: {points: 768}
  idling: {points: 384}

fatigue: null

sites:
  synthetic_southern_north_sea: null

lifetime:
  details: null

# Examples only. Put in your own soil, limit, sections and curves.
cyclic:
  anchor:
    channel: anchor_tension
    damage_limit: 0.3
    storm_hours: 24
    capacity: 8000
  details:
    tower_weld:
      channel: tower_base_fa
      section: {diameter: 6.5, thickness: 0.06}
      sn_curve: dnv_air_D
      design_fatigue_factor: 2
