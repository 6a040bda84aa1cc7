# The scenario that gave these results, with its defaults filled in. `heatshift run` takes it as it is.
format: 1
name: New estate (illustrative)
currency: GBP
site: {timezone: Europe/London, holidays: GB-ENG}
period: {start: 2027-01-01, end: 2028-01-01}
weather: {fill_gaps_hours: 3, reference_year: bremerhaven}
demand:
  heat_mw:
    model: buildings
    file: ../../../../format_1/estate/buildings.csv
    offset: 0
    loss_w_per_dwelling: 80
    boiler_efficiency: 0.85
    school_holidays: [[12-20, 01-02], [02-15, 02-21], [04-01, 04-14], [05-27, 06-02], [07-23, 09-02], [10-26, 11-01]]
  includes_losses: false
network:
  supply_c: 58
  return_c: 33
  loss_mw: 0.02
  investment:
    fixed: 4200000
    factor: 1
    upkeep_share: 0.01
    grant_share: 0
    grant: 0
    lifetime_years: 50
    replacement_share: 1
    build_years: 1
circuits:
  chilled:
    demand:
      cooling_mw: {model: degree_hours, offset: 0, annual_mwh: 700, base_c: 14, steady_share: 0.7}
      includes_losses: false
    network: {supply_c: 8, return_c: 14}
grid:
  price_per_mwh:
    model: time_of_use
    offset: 0
    default: 100
    bands: [{value: 190, hours: [16, 19], days: [weekdays]}, {value: 65, hours: [0, 6]}]
  import_fee_per_mwh: 80
  co2_kg_mwh: 120
units:
  air_pumps:
    type: heat_pump
    investment:
      per_mw: 850000
      factor: 1
      upkeep_share: 0.02
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 2
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 0.4
    cop: {model: carnot, factor: 1, sink: supply, approach_k: 5}
    rated_at: {source_c: 5, supply_c: 58}
    defrost: {penalty: 0.15, below_c: 5, lowers_output: true}
  recovery:
    type: heat_pump
    investment:
      per_mw: 700000
      factor: 1
      upkeep_share: 0.02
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
    capacity_mw: 0.1
    cop: {model: carnot, factor: 1, sink: supply, approach_k: 5}
    source: chilled
    rated_at: {source_c: 8, supply_c: 58}
  backup:
    type: electric_boiler
    investment:
      per_mw: 110000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 25
      replacement_share: 1
      build_years: 1
    count: 4
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    capacity_mw: 0.9
    efficiency: 1
  chillers:
    type: chiller
    investment:
      per_mw: 250000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
    count: 2
    availability: 1
    variable_cost_per_mwh: 0
    min_load: 0
    start_cost: 0
    min_up_hours: 0
    min_down_hours: 0
    circuit: [chilled]
    capacity_mw: 0.45
    cop: {model: carnot, efficiency: 0.5, approach_k: 15}
stores:
  tank:
    type: ideal
    investment:
      per_mwh: 40000
      factor: 1
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 40
      replacement_share: 1
      build_years: 1
    initial: 0
    capacity_mwh: 4
    loss_per_hour: 0.001
control:
  strategy: optimal
  unmet_cost_per_mwh: auto
  unmet_cost_fixed: false
  solver: auto
  time_limit_seconds: 60
  prove: false
security: {design_peak_mw: model, design_air_c: -6, n_minus_1: true}
economics:
  discount_rate: 0.035
  years: 30
  method: annuity
  inflation: 0
  investment_factor: 1
  items:
    homes_1:
      fixed: 480000
      factor: 1
      upkeep_per_year: 19200
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
      income_per_year: 0
    homes_2:
      fixed: 620000
      factor: 1
      upkeep_per_year: 24800
      upkeep_share: 0
      grant_share: 0
      grant: 0
      lifetime_years: 20
      replacement_share: 1
      build_years: 1
      from_year: 2030
      income_per_year: 0
  reference:
    changes:
      units.air_pumps: null
      units.recovery: null
      units.backup: null
      units.own_pumps:
        type: heat_pump
        capacity_mw: 10
        cop: 2.7
        investment: {}
      stores: {}
      network: {}
      security: null
      demand.heat_mw.loss_w_per_dwelling: 0
      grid.import_fee_per_mwh: 140
      economics.items:
        homes_1: {fixed: 1680000, upkeep_per_year: 36000, lifetime_years: 15}
        homes_2: {fixed: 2170000, upkeep_per_year: 46500, lifetime_years: 15, from_year: 2030}
        others: {fixed: 750000, upkeep_share: 0.02, lifetime_years: 20}
    name: a heat pump in each home
  cooling_price_per_mwh: 60
