# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: New district in three phases (illustrative prices)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2027-01-01, end: 2028-01-01}
weather: {fill_gaps_hours: 3, reference_year: potsdam}
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    by_year: {"2027": 0.3, "2029": 0.35, "2030": 0.6, "2032": 0.7, "2033": 0.9, "2035": 1}
    annual_mwh: 30000
    base_c: 15
    hot_water_share: 0.25
    lag_hours: 0
  includes_losses: false
network:
  supply_c: {model: heating_curve, offset: 0, points: [[-10, 80], [10, 65]], air: hourly}
  return_c: 40
  loss_mw:
    value: 0.3
    offset: 0
    by_year: {"2029": 0.4, "2030": 0.7, "2032": 0.7, "2033": 1}
grid:
  price_per_mwh:
    model: time_of_use
    offset: 0
    default: 90
    bands: [{value: 170, hours: [17, 21], days: [weekdays]}, {value: 25, hours: [10, 16], months: [4, 5, 6, 7, 8, 9]}, {value: 60, hours: [22, 6]}]
  import_fee_per_mwh: 45
  co2_kg_mwh:
    value: 320
    offset: 0
    by_year: {"2027": 1, "2040": 0.15}
units:
  heat_pump_1:
    type: heat_pump
    investment:
      fixed: 400000
      per_mw: 950000
      factor: 1
      upkeep_share: 0.015
      grant_share: 0.2
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 2
    support:
      per_mwh: 35
      of: source_heat
      years: 10
      min_scop: 2.5
      max_share_of_electricity_cost: 0.9
      only_positive_prices: false
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 2.2
    cop: {model: carnot, factor: 1, efficiency: 0.52, sink: supply, approach_k: 5}
    source_c: 10
  heat_pump_2:
    type: heat_pump
    from_year: 2030
    investment:
      fixed: 400000
      per_mw: 950000
      factor: 1
      upkeep_share: 0.015
      grant_share: 0.2
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 2
    support:
      per_mwh: 35
      of: source_heat
      years: 10
      min_scop: 2.5
      max_share_of_electricity_cost: 0.9
      only_positive_prices: false
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 2.2
    cop: {model: carnot, factor: 1, efficiency: 0.52, sink: supply, approach_k: 5}
    source_c: 10
  heat_pump_3:
    type: heat_pump
    from_year: 2033
    investment:
      fixed: 400000
      per_mw: 950000
      factor: 1
      upkeep_share: 0.015
      grant_share: 0.2
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 2
    support:
      per_mwh: 35
      of: source_heat
      years: 10
      min_scop: 2.5
      max_share_of_electricity_cost: 0.9
      only_positive_prices: false
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 2.2
    cop: {model: carnot, factor: 1, efficiency: 0.52, sink: supply, approach_k: 5}
    source_c: 10
  gas_boiler:
    type: boiler
    investment:
      per_mw: 90000
      factor: 1
      upkeep_share: 0.02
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
    capacity_mw: 13
    fuel_price_per_mwh: 48
    fuel_co2_kg_mwh: 202
    fuel_basis: lower
    higher_to_lower: 1.108
    co2_price_per_t:
      value: 65
      offset: 0
      by_year: {"2027": 1, "2045": 3}
    efficiency: 0.92
stores:
  tank:
    type: ideal
    from_year: 2030
    investment:
      fixed: 60000
      per_mwh: 6000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 50
    loss_per_hour: 0.0005
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
economics:
  discount_rate: 0.04
  years: 20
  start_year: 2027
  method: cash_flow
  inflation: 0
  investment_factor: 1
  items:
    pipes_1:
      fixed: 4500000
      factor: 1
      upkeep_share: 0.01
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
      income_per_year: 0
    pipes_2:
      fixed: 3000000
      factor: 1
      upkeep_share: 0.01
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
      from_year: 2030
      income_per_year: 0
    pipes_3:
      fixed: 2500000
      factor: 1
      upkeep_share: 0.01
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
      from_year: 2033
      income_per_year: 0
    building:
      fixed: 900000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 50
      replacement_share: 1
      build_years: 1
      income_per_year: 0
    grid_connection:
      fixed: 300000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
      income_per_year: 0
    planning:
      fixed: 500000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      replacement_share: 1
      build_years: 1
      income_per_year: 0
  tariff:
    per_mwh: 85
    per_year: 0
    per_connection: 600
    connection_fee: 4000
    connections:
      value: 400
      offset: 0
      by_year: {"2027": 0.3, "2029": 0.35, "2030": 0.6, "2032": 0.7, "2033": 0.9, "2035": 1}
  reference: ../../../../format_1/phases/gas.yaml
