# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: Community with wind and sun (illustrative)
currency: EUR
site: {timezone: Europe/Berlin, holidays: DE-MV}
period: {start: 2025-01-01, end: 2026-01-01}
weather: {fill_gaps_hours: 3, reference_year: rostock}
demand:
  heat_mw:
    model: residential
    offset: 0
    dwellings: [{type: detached, age: "1983_2002", count: 14, bedrooms: 4}, {type: semi_detached, age: "2003_2007", count: 20, bedrooms: 3}, {type: mid_terrace, age: post_2007, count: 16, bedrooms: 2}]
    set_point_c: 20
    supply_c: 70
    return_c: 40
  includes_losses: false
  electricity_mw:
    model: standard_profile
    type: community
    offset: 0
    annual_mwh: 170
    daily_variation: 0.1
    hourly_variation: 0.1
    seed: 0
network: {supply_c: 60, return_c: 35, loss_mw: 0.008}
grid:
  price_per_mwh:
    model: time_of_use
    offset: 0
    default: 130
    bands: [{value: 210, hours: [16, 20], days: [weekdays]}, {value: 80, hours: [23, 6]}]
  import_fee_per_mwh: {network: 75, tax: 20}
  export_price_per_mwh: 45
  export_limit_mw: 0.15
  co2_kg_mwh: 300
  standing_charge_per_year: 900
units:
  heat_pump:
    type: heat_pump
    investment:
      per_mw: 900000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 18
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 0.18
    cop: {model: carnot, factor: 1, efficiency: 0.48, sink: supply, approach_k: 5}
    defrost: {penalty: 0.15, below_c: 5, lowers_output: false}
  backup:
    type: electric_boiler
    investment:
      per_mw: 100000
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
    capacity_mw: 0.15
    efficiency: 1
  turbine:
    type: wind
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    capacity_mw: 0.2
    hub_height_m: 40
    roughness_m: 0.1
    correct_for_density: false
    elevation_m: 0
    losses: 0
  roofs:
    type: pv
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    tilt: 35
    albedo: 0.2
    capacity_mw: 0.1
    inverter_efficiency: 0.96
    dc_ac_ratio: 1.1
    losses: 0.1
stores:
  tank:
    type: multi_node
    investment:
      fixed: 45000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 30
      replacement_share: 1
      build_years: 1
    initial: 0.5
    volume_m3: 50
    shape: cylinder
    height_to_diameter: 2
    insulation: 0.05
    insulation_m: 0.3
    tolerance_k: 5
    nodes: 15
    conductivity_w_mk: 0.65
  battery:
    type: battery
    investment:
      per_mwh: 400000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 15
      replacement_share: 1
      build_years: 1
    initial: 0.1
    max_charge_mw: 0.075
    max_discharge_mw: 0.075
    capacity_mwh: 0.15
    loss_per_hour: 0
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    min_level: 0.1
    max_level: 1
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
  cost_of: [heat_pump, backup, tank]
