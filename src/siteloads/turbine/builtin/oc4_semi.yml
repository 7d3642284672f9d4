# The NREL 5 MW turbine on the OC4-DeepCwind semi-submersible.
#
# Rotor, nacelle, controller and tower are those of oc3_spar.yml, which explains each key.
#
# The figures are NREL's, from the input files of FAST 8 (Test25, Apache-2.0) for this definition:
#   Robertson, Jonkman, Masciola, Song, Goupee, Coulling and Luan 2014, NREL/TP-5000-60601
based_on: oc3_spar
name: oc4_semi
source: NREL/TP-500-38060 and NREL/TP-5000-60601
water_depth: 200.0

platform:
  # The steel together with the water ballast in the columns.
  mass: 1.3473e+7
  centre_of_mass: [0, 0, -13.46]
  inertia: [6.827e+9, 6.827e+9, 1.226e+10]
  # The two added mass coefficients give the hull's added mass at zero frequency, in surge and in
  # heave, as NREL's WAMIT file marin_semi.1 has it.
  members:
    # The main column, the three upper columns and their base columns
    - {start: [0, 0, -20], end: [0, 0, 10], diameter: 6.5, added_mass: 0.62, drag: 0.56}
    - {start: [14.434, 25, -14], end: [14.434, 25, 12], diameter: 12, added_mass: 0.62, drag: 0.61}
    - {start: [-28.868, 0, -14], end: [-28.868, 0, 12], diameter: 12, added_mass: 0.62, drag: 0.61}
    - {start: [14.434, -25, -14], end: [14.434, -25, 12], diameter: 12, added_mass: 0.62, drag: 0.61}
    - &base
      start: [14.434, 25, -20]
      end: [14.434, 25, -14]
      diameter: 24
      added_mass: 0.62
      drag: 0.68
      axial_added_mass: 0.71
      axial_drag: 4.8
    - {<<: *base, start: [-28.868, 0, -20], end: [-28.868, 0, -14]}
    - {<<: *base, start: [14.434, -25, -20], end: [14.434, -25, -14]}
    # The lower pontoons and the cross braces. The upper pontoons are dry.
    - &brace {start: [4.041, 19, -17], end: [-18.475, 6, -17], diameter: 1.6, added_mass: 0.62, drag: 0.63}
    - {<<: *brace, start: [-18.475, -6, -17], end: [4.041, -19, -17]}
    - {<<: *brace, start: [14.434, -13, -17], end: [14.434, 13, -17]}
    - {<<: *brace, start: [1.625, 2.815, -17], end: [8.434, 14.608, -17]}
    - {<<: *brace, start: [-3.25, 0, -17], end: [-16.87, 0, -17]}
    - {<<: *brace, start: [1.625, -2.815, -17], end: [8.434, -14.608, -17]}
    - {<<: *brace, start: [1.625, 2.815, -16.2], end: [11.434, 19.804, 9.13]}
    - {<<: *brace, start: [-3.25, 0, -16.2], end: [-22.87, 0, 9.13]}
    - {<<: *brace, start: [1.625, -2.815, -16.2], end: [11.434, -19.804, 9.13]}
  extra_damping: [0, 0, 0, 0, 0, 0]
  extra_stiffness: [0, 0, 0, 0, 0, 0]

mooring:
  - &line
    anchor: [418.8, 725.383]
    fairlead: [20.434, 35.393, -14]
    length: 835.35
    diameter: 0.0766
    mass_per_length: 113.35
    axial_stiffness: 7.536e+8
    seabed_friction: 1.0
  - {<<: *line, anchor: [-837.6, 0], fairlead: [-40.868, 0, -14]}
  - {<<: *line, anchor: [418.8, -725.383], fairlead: [20.434, -35.393, -14]}
