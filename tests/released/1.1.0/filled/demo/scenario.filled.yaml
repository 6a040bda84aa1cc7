# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: Demo town (illustrative prices)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2025-01-01, end: 2026-01-01}
weather: {fill_gaps_hours: 3, reference_year: potsdam}
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    annual_mwh: 20000
    base_c: 15
    hot_water_share: 0.25
    lag_hours: 0
  includes_losses: false
grid:
  price_per_mwh:
    model: time_of_use
    offset: 0
    default: 95
    bands: [{value: 190, hours: [17, 21], days: [weekdays]}, {value: 150, hours: [7, 9], days: [weekdays]}, {value: 25, hours: [10, 16], months: [4, 5, 6, 7, 8, 9]}, {value: 60, hours: [22, 6]}]
  import_fee_per_mwh: 25
  co2_kg_mwh: 300
units:
  heat_pump:
    type: heat_pump
    investment:
      fixed: 300000
      per_mw: 650000
      factor: 1
      upkeep_per_mw_year: 3000
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 2
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 5
    cop: 3.1
  gas_boiler:
    type: boiler
    investment:
      per_mw: 70000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 25
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 8
    fuel_price_per_mwh: 60
    fuel_co2_kg_mwh: 202
    fuel_basis: lower
    higher_to_lower: 1.108
    co2_price_per_t: 0
    efficiency: 0.92
stores:
  tank:
    type: ideal
    investment:
      fixed: 50000
      per_mwh: 5000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 40
    loss_per_hour: 0.0005
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
economics: {discount_rate: 0.05, years: 20, method: annuity, inflation: 0, investment_factor: 1}
