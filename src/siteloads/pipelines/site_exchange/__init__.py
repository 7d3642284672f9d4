"""From site conditions and a farm to the JSON of IEC 61400-15-1.

It writes `iec_61400_15_<site>.json` for each layout, and each site that has directions.
"""
