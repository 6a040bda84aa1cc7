# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: From gas to heat pumps by 2045
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2025-01-01, end: 2026-01-01}
weather: {fill_gaps_hours: 3, reference_year: hamburg}
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    annual_mwh: 40000
    base_c: 15
    hot_water_share: 0.2
    lag_hours: 0
  includes_losses: false
network:
  supply_c:
    value: 85
    offset: 0
    by_year: {"2026": 1, "2045": 0.85}
  return_c: 50
  loss_mw: {model: constant, offset: 0, share: 0.1}
grid:
  price_per_mwh:
    model: time_of_use
    offset: 0
    default: 85
    bands: [{value: 135, hours: [16, 21]}, {value: 55, hours: [0, 5]}, {value: 35, hours: [10, 15], months: [4, 5, 6, 7, 8, 9]}]
  import_fee_per_mwh: 45
  co2_kg_mwh:
    value: 350
    offset: 0
    by_year: {"2026": 1, "2045": 0}
fuels:
  gas:
    price_per_mwh: 38
    co2_kg_mwh: 201
    basis: lower
    higher_to_lower: 1.108
    co2_price_per_t:
      value: 65
      offset: 0
      by_year: {"2026": 1, "2045": 3}
units:
  boilers:
    type: boiler
    investment:
      per_mw: 80000
      factor: 1
      upkeep_share: 0.02
      grant_share: 0
      grant: 0
      lifetime_years: 30
      remaining_years: 20
      replacement_share: 1
      build_years: 1
    count: 4
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 6
    fuel: gas
    co2_price_per_t: 0
    efficiency: 0.92
  river:
    type: heat_pump
    from_year: 2029
    investment:
      fixed: 500000
      per_mw: 900000
      factor: 1
      upkeep_share: 0.015
      grant_share: 0.4
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 2
    count: 1
    availability: 1
    variable_cost_per_mwh: 2
    support:
      per_mwh: {model: bew}
      years: 10
      min_scop: 2.5
      max_share_of_electricity_cost: 0.9
      only_positive_prices: false
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 3
    cop:
      model: lorenz
      factor: 1
      rated: {source_c: 6, supply_c: 85, return_c: 50, cop: 2.9}
      source_cooling_k: 3
    source_c: {model: river, offset: 0}
  sewage:
    type: heat_pump
    from_year: 2038
    investment:
      fixed: 400000
      per_mw: 850000
      factor: 1
      upkeep_share: 0.015
      grant_share: 0.4
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 2
    support:
      per_mwh: {model: bew}
      years: 10
      min_scop: 2.5
      max_share_of_electricity_cost: 0.9
      only_positive_prices: false
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 4
    cop:
      model: lorenz
      factor: 1
      rated: {source_c: 12, supply_c: 85, return_c: 50, cop: 3.2}
      source_cooling_k: 3
    source_c: 12
  electric:
    type: electric_boiler
    from_year: 2045
    investment:
      per_mw: 150000
      factor: 1
      upkeep_share: 0.01
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 2
    availability: 1
    variable_cost_per_mwh: 0
    renewable_share: 1
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 4
    efficiency: 1
stores:
  tank:
    type: ideal
    from_year: 2029
    investment:
      fixed: 150000
      per_mwh: 6000
      factor: 1
      upkeep_share: 0
      grant_share: 0.4
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 60
    loss_per_hour: 0
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
yearly_limits:
  min_renewable_share: {"2030": 0.3, "2040": 0.8, "2045": 1}
security: {n_minus_1: true}
economics:
  discount_rate: 0.05
  years: 20
  start_year: 2026
  method: annuity
  inflation: 0
  investment_factor: 1
  items:
    pipes:
      fixed: 14000000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
      income_per_year: 0
  tariff: {per_mwh: 82, per_year: 0, per_connection: 0, connection_fee: 0}
  reference:
    changes: {units.river: null, units.sewage: null, units.electric: null, stores.tank: null}
    name: gas alone
  co2_value_per_t: 100
  finance:
    loans:
      bank: {share: 0.7, rate: 0.04, years: 20, kind: annuity, grace_years: 3}
    tax_rate: 0.3
