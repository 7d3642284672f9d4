"""OpenFAST decks of floating turbines, from version 3.5 to 5.0. Nothing is run.

With BeamDyn, ElastoDyn's blade file is still the one read. Of each airfoil the first polar is
taken. A controller other than ROSCO or `DISCON_OC3Hywind` gets ServoDyn's torque law and a tuned
pitch loop, with a warning. Cut-in and cut-out are the ends of ROSCO's tables, or else 3 and 25 m/s.
A deck with potential flow and no members does not give its draft.
"""
