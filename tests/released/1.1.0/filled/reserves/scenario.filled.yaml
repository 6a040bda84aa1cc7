# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: Plant with reserves (illustrative)
currency: DKK
site: {timezone: Europe/Copenhagen}
weather: {fill_gaps_hours: 3, reference_year: hamburg}
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    annual_mwh: 60000
    base_c: 15
    hot_water_share: 0.3
    lag_hours: 0
  includes_losses: false
network: {supply_c: 72, return_c: 38}
grid:
  price_per_mwh:
    file: ../../../../format_1/reserves/markets.csv
    column: spot_dkk_mwh
    fill_gaps_hours: 3
    offset: 0
  import_fee_per_mwh: 90
units:
  heat_pump:
    type: heat_pump
    count: 1
    availability: 1
    variable_cost_per_mwh: 20
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 8
    cop: {model: lorenz, factor: 1, efficiency: 0.5, source_cooling_k: 3}
  electric:
    type: electric_boiler
    count: 1
    availability: 1
    variable_cost_per_mwh: 10
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 15
    efficiency: 0.99
  gas:
    type: boiler
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 22
    fuel_price_per_mwh: 540
    fuel_basis: lower
    higher_to_lower: 1.108
    co2_price_per_t: 0
    efficiency: 0.98
stores:
  tank:
    type: ideal
    investment:
      per_mwh: 25000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 300
    loss_per_hour: 0.0005
reserves:
  afrr_up:
    direction: up
    price_per_mw_hour:
      file: ../../../../format_1/reserves/markets.csv
      column: up_dkk_mw_h
      fill_gaps_hours: 3
      offset: 0
    activated_share:
      file: ../../../../format_1/reserves/markets.csv
      column: up_activated_share
      fill_gaps_hours: 3
      offset: 0
    energy_price_per_mwh:
      file: ../../../../format_1/reserves/markets.csv
      column: up_energy_dkk_mwh
      fill_gaps_hours: 3
      offset: 0
    hold_hours: 0
    min_bid_mw: 0
    offers: [{units: [heat_pump], max_mw: 1.2}, {units: [electric], max_mw: 6}]
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
economics: {discount_rate: 0.035, years: 20, method: annuity, inflation: 0, investment_factor: 1}
