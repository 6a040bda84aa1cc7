# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: District after Siddiqui (illustrative prices)
currency: GBP
site: {timezone: UTC}
weather:
  fill_gaps_hours: 3
  air_c:
    file: ../../../../format_1/district/year.csv
    column: air_c
    fill_gaps_hours: 3
    offset: 0
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    annual_mwh: 50000
    base_c: 15
    hot_water_share: 0.2
    lag_hours: 0
  includes_losses: false
network:
  supply_c: 70
  return_c: {model: linear_in_load, offset: 0, no_load_c: 15, peak_load_c: 50}
  loss_mw: {model: share_of_load, offset: 0, share: 0.12}
  investment:
    preset: siddiqui_network_medium
    factor: 1
    upkeep_share: 0
    grant_share: 0
    grant: 0
    replacement_share: 1
    build_years: 1
grid:
  price_per_mwh:
    file: ../../../../format_1/district/year.csv
    column: price_gbp_mwh
    fill_gaps_hours: 3
    offset: 0
units:
  heat_pump:
    type: heat_pump
    investment:
      preset: siddiqui_heat_pump_medium
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 1.52
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 22
    cop: {model: carnot, factor: 1, efficiency: 0.65, sink: log_mean, approach_k: 5}
    source_c: {model: ground, offset: 0, depth_m: 3, diffusivity_m2_s: 1e-06}
  backup:
    type: electric_boiler
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 22
    efficiency: 1
stores:
  tank:
    type: ideal
    investment:
      preset: siddiqui_store_medium
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 650
    loss_per_hour: 0.0002
control:
  strategy: rolling
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  surplus:
    file: ../../../../format_1/district/year.csv
    column: surplus
    fill_gaps_hours: 3
    offset: 0
  solver: auto
  time_limit_seconds: 60
  prove: false
  horizon_hours: 120
  forecast: perfect
economics: {discount_rate: 0.035, years: 25, method: annuity, inflation: 0, investment_factor: 1}
