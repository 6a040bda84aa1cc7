# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: River heat pump (illustrative prices)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2030-01-01, end: 2031-01-01}
weather: {fill_gaps_hours: 3, reference_year: mannheim}
demand:
  heat_mw:
    model: bdew
    offset: 0
    by_year: {"2024": 0.747, "2030": 1}
    annual_mwh: 50600
    building_type: mfh
    windy: false
    hot_water: true
  includes_losses: false
network:
  supply_c: {model: heating_curve, offset: 0, points: [[-10, 95], [10, 75]], air: daily_mean}
  return_c: 50
  loss_mw:
    model: pipes
    offset: 0
    by_year: {"2024": 0.746, "2030": 1}
    pipes: [{length_m: 9000, u_w_mk: 0.7}, {length_m: 21000, u_w_mk: 0.4}]
    ground_c: {model: ground, offset: 0, depth_m: 1, diffusivity_m2_s: 1e-06}
grid:
  price_per_mwh:
    model: time_of_use
    offset: 0
    by_year: {"2024": 0.8825, "2038": 1.102}
    default: 68
    bands: [{value: 125, hours: [17, 21], days: [weekdays]}, {value: 100, hours: [7, 9], days: [weekdays]}, {value: 25, hours: [10, 16], months: [4, 5, 6, 7, 8, 9]}, {value: 50, hours: [23, 6]}]
  import_fee_per_mwh:
    levy:
      value: 0.4
      offset: 0
      by_year: {"2024": 58.9, "2038": 13.6}
units:
  river:
    type: heat_pump
    investment:
      preset: trabert_heat_pump
      factor: 1
      upkeep_share: 0
      grant_share: 0.3
      grant: 0
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 1.8
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 4.7
    cop: {model: two_stage_ammonia, factor: 1, lift_shift_k: 12.8, cop_shift: 0}
    source_c: {model: river, offset: 0}
    min_source_c: 3
    max_supply_c: 90
  city_network:
    type: heat_supply
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 25
    price_per_mwh: 38
    co2_kg_mwh: 0
stores:
  tank:
    type: multi_node
    investment:
      preset: trabert_tank
      factor: 1
      upkeep_share: 0
      grant_share: 0.3
      grant: 0
      replacement_share: 1
      build_years: 1
    initial: 0
    volume_m3: 600
    shape: cylinder
    height_to_diameter: 2
    insulation: rockwool
    insulation_m: 0.3
    tolerance_k: 5
    nodes: 20
    conductivity_w_mk: 0.65
control:
  strategy: rolling
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
  horizon_hours: 72
  replan_hours: 24
  forecast: perfect
economics:
  discount_rate: 0.08
  years: 15
  start_year: 2024
  method: cash_flow
  inflation: 0
  investment_factor: 1
  cost_of: [river, tank]
