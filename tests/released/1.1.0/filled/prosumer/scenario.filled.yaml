# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: Campus with a data centre (illustrative prices)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2025-07-01, end: 2026-07-01}
weather: {fill_gaps_hours: 3, reference_year: potsdam}
demand:
  heat_mw:
    model: bdew
    offset: 0
    annual_mwh: 30000
    building_type: gko
    windy: false
    hot_water: true
  includes_losses: false
network:
  supply_c: 95
  return_c: 50
  loss_mw: {model: pipes, offset: 0, pipes: [{length_m: 1500, u_w_mk: 1}], ground_c: 8}
units:
  data_centre:
    type: heat_supply
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 1
    price_per_mwh: 0
    co2_kg_mwh: 0
  district_heat:
    type: heat_supply
    count: 1
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 25
    price_per_mwh:
      model: time_of_use
      offset: 0
      default: 48
      bands: [{value: 65, months: [11, 12, 1, 2, 3]}]
    co2_kg_mwh: 0
    peak_charge: [{per_mw: 40000, every: year}]
stores:
  tank:
    type: multi_node
    investment:
      per_m3: 330
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 30
      replacement_share: 1
      build_years: 1
    initial: cyclic
    volume_m3: 1700
    shape: cylinder
    height_m: 15
    insulation: 0.05
    insulation_m: 0.3
    u_w_m2k: 0.3
    ambient_c: 8
    tolerance_k: 45
    nodes: 10
    conductivity_w_mk: 0.65
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
prosumer:
  min_supply_c: {model: heating_curve, offset: 0, points: [[-20, 89], [-2, 60]], air: hourly}
  max_supply_c: 100
  max_cooling_k: [[60, 15], [100, 43]]
  min_flow_kg_s: 20
  max_flow_kg_s: 120
  max_charge_flow_kg_s: 40
  max_tank_flow_kg_s: 40
  max_waste_flow_kg_s: 18.7
  max_waste_c: 80
  window_hours: 48
  lookahead_hours: 24
  max_iterations: 1000
economics: {discount_rate: 0.05, years: 20, method: annuity, inflation: 0, investment_factor: 1}
