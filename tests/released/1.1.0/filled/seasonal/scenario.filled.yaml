# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: Solar field and pit (illustrative)
currency: EUR
site: {timezone: Europe/Berlin, latitude: 53.6, longitude: 10}
period: {start: 2025-01-01, end: 2026-01-01}
weather: {fill_gaps_hours: 3, reference_year: hamburg}
demand:
  heat_mw:
    model: degree_hours
    offset: 0
    annual_mwh: 32000
    base_c: 15
    hot_water_share: 0.3
    lag_hours: 0
  includes_losses: false
network: {supply_c: 75, return_c: 38}
circuits:
  hot:
    demand: {includes_losses: false}
    network: {supply_c: 90, return_c: 38}
links:
  mixing:
    from: hot
    to: main
    loss_share: 0
    both_ways: false
    availability: 1
    variable_cost_per_mwh: 0
grid:
  price_per_mwh: {model: time_of_use, offset: 0, default: 80, bands: [{value: 130, hours: [7, 20]}]}
units:
  field:
    type: solar_thermal
    investment:
      fixed: 300000
      per_m2: 190
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 30
      replacement_share: 1
      build_years: 1
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    circuit: [main, hot]
    albedo: 0.2
    area_m2: 35000
    peak_efficiency: 0.78
    a1_w_m2k: 2.5
    a2_w_m2k2: 0.009
    beam_modifier_50: 0.94
    diffuse_modifier: 0.93
    exchanger_k: 3
    losses: 0.05
  pit_pump:
    type: heat_pump
    investment:
      per_mw: 700000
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
    capacity_mw: 2
    cop: {model: lorenz, factor: 1, source_cooling_k: 3}
    source: pit
    min_source_c: 10
  gas:
    type: boiler
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 12
    fuel_price_per_mwh: 75
    fuel_basis: lower
    higher_to_lower: 1.108
    co2_price_per_t: 0
    efficiency: 1
stores:
  pit:
    type: thermocline
    investment:
      fixed: 800000
      per_m3: 30
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 25
      replacement_share: 1
      build_years: 1
    initial: cyclic
    max_charge_mw: 25
    max_discharge_mw: 12
    circuit: hot
    volume_m3: 70000
    shape: pit
    insulation: 0.05
    insulation_m: 0.3
    tolerance_k: 5
    nodes: 5
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
economics: {discount_rate: 0.035, years: 25, method: annuity, inflation: 0, investment_factor: 1}
