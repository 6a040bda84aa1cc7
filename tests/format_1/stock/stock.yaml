# The heat load of a town from its buildings, zone by zone. Run it with: heatshift stock stock.yaml
#
# The zones and their consumption are made up and only illustrative.
# The weather is the Deutscher Wetterdienst's test reference year for each station.
format: 1
name: Example town
site: {timezone: Europe/Berlin, holidays: DE}
period: {start: 2025-01-01, end: 2026-01-01}

# One row for each zone: its weather station, land area, dwellings by archetype or by form, non-domestic floor area
# and, where it is known, the dwellings' yearly consumption.
zones: zones.csv

stations:                               # or, for all zones, weather: {file: site.epw}
  coast: {reference_year: hamburg}
  inland: {reference_year: potsdam}

# The consumption is metered gas. Zones without a figure take the mean correction of those under their station.
calibration: {efficiency: 0.85}

# Adds the archetype flat_low_energy, and gives some non-domestic archetypes larger heaters.
archetypes_file: archetypes.csv

densest_share: 0.25                     # the load of the densest quarter of the zones, where a network would start
country: {dwellings: 27000000}          # what a country of such towns would need

# A retrofit or a warmer climate is applied after calibration. Try:
# heat_loss_factor: {terraced: 0.7, semi_detached: 0.7}
# warming_k: 1.5
