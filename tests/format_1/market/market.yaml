# Hourly electricity prices of a power system of wind, sun and storage
#
#   heatshift market market.yaml
#   heatshift run network.yaml      a heat network that buys at these prices
#
# ILLUSTRATIVE: the region, its capacities and all of region.csv are made up. Replace them with your own series, which
# must all be of the same weather years. The costs are those of Siddiqui (2022), Table C-1, in pounds of 2020.
format: 1
name: Illustrative region, 2035
currency: GBP
discount_rate: 0.05

demand_mw: {file: region.csv, column: demand_mw}
baseload_mw: 100

renewables:                       # costs that are left out are the technology's defaults
  offshore_wind:
    capacity_mw: 650
    capacity_factor: {file: region.csv, column: offshore_wind_cf}
    variable_cost_per_mwh: 3.5
    investment: {per_mw: 1860000, upkeep_per_mw_year: 45715, lifetime_years: 25}
  onshore_wind:
    capacity_mw: 450
    capacity_factor: {file: region.csv, column: onshore_wind_cf}
  solar:
    capacity_mw: 700
    capacity_factor: {file: region.csv, column: solar_cf}

storage:
  capacity_mwh: 800
  power_mw: 400
  efficiency: 0.9                 # round trip
  investment: {per_mwh: 337000, upkeep_per_mwh_year: 2120, lifetime_years: 15}

dispatchable:                     # as much as is needed
  variable_cost_per_mwh: 106.5    # fuel, carbon and wear
  co2_kg_mwh: 337

pricing:
  incremental: offshore_wind      # the charge price makes it recover its fixed cost
  dispatch: variable_cost         # or above_discharge, or flexibility
