# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: Campus with heat recovery (illustrative)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2025-01-01, end: 2026-01-01}
weather: {fill_gaps_hours: 3, reference_year: hamburg}
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    annual_mwh: 14000
    base_c: 15
    hot_water_share: 0.2
    lag_hours: 0
  includes_losses: false
network: {supply_c: 70, return_c: 40}
circuits:
  halls:
    demand:
      heat_mw:
        model: degree_hours
        offset: 0
        annual_mwh: 5000
        base_c: 15
        hot_water_share: 0.35
        lag_hours: 0
      includes_losses: false
    network: {supply_c: 65, return_c: 35}
  chilled:
    demand:
      cooling_mw: {model: degree_hours, offset: 0, annual_mwh: 7000, base_c: 14, steady_share: 0.75}
      includes_losses: false
    network: {supply_c: 8, return_c: 14}
links:
  trunk:
    investment:
      per_mw: 90000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
    from: main
    to: halls
    capacity_mw: 0.6
    loss_share: 0.03
    both_ways: false
    availability: 1
    variable_cost_per_mwh: 0
grid:
  price_per_mwh: {model: time_of_use, offset: 0, default: 90, bands: [{value: 160, hours: [7, 20]}]}
units:
  recovery:
    type: heat_pump
    investment:
      per_mw: 600000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 1.5
    cop: {model: carnot, factor: 1, efficiency: 0.55, sink: supply, approach_k: 5}
    source: chilled
  chiller:
    type: chiller
    investment:
      per_mw: 200000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    circuit: [chilled]
    capacity_mw: 4
    cop: {model: carnot, efficiency: 0.5, approach_k: 15}
  gas:
    type: boiler
    count: 2
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 3
    fuel_price_per_mwh: 60
    fuel_basis: lower
    higher_to_lower: 1.108
    co2_price_per_t: 0
    efficiency: 0.9
  halls_oil:
    type: boiler
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    circuit: [halls]
    capacity_mw: 2
    fuel_price_per_mwh: 85
    fuel_basis: lower
    higher_to_lower: 1.108
    co2_price_per_t: 0
    efficiency: 0.9
stores:
  cold_tank:
    type: ideal
    investment:
      per_mwh: 20000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 30
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 10
    loss_per_hour: 0.001
    circuit: chilled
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
  method: annuity
  inflation: 0
  investment_factor: 1
  cooling_price_per_mwh: 35
