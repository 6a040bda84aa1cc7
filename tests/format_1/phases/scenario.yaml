# A new network built in three phases: its cash flow against a heat tariff and against a gas boiler house.
#
# The weather is a test reference year of the German weather service (DWD). All demand, prices and costs are made up
# and only illustrative. Try `heatshift run scenario.yaml --xlsx`, and change the discount rate in the workbook.
format: 1
name: New district in three phases (illustrative prices)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2027-01-01, end: 2028-01-01}   # this calendar and weather stand for every year of the project
weather: {reference_year: potsdam}

demand:
  heat_mw:
    model: degree_hours
    annual_mwh: 30000   # when all is built
    hot_water_share: 0.25
    by_year: {2027: 0.3, 2029: 0.35, 2030: 0.6, 2032: 0.7, 2033: 0.9, 2035: 1}
network:
  supply_c: {model: heating_curve, points: [[-10, 80], [10, 65]]}
  return_c: 40
  # The loss follows the pipes in the ground, not the load.
  loss_mw: {value: 0.3, by_year: {2029: 0.4, 2030: 0.7, 2032: 0.7, 2033: 1}}

grid:
  price_per_mwh:
    model: time_of_use
    default: 90
    bands:
      - {hours: [17, 21], days: weekdays, value: 170}
      - {hours: [10, 16], months: [4, 5, 6, 7, 8, 9], value: 25}
      - {hours: [22, 6], value: 60}
  import_fee_per_mwh: 45
  co2_kg_mwh: {value: 320, by_year: {2027: 1, 2040: 0.15}}

units:
  heat_pump_1: &heat_pump
    type: heat_pump
    capacity_mw: 2.2
    cop: {model: carnot, efficiency: 0.52}
    source_c: 10   # groundwater
    variable_cost_per_mwh: 2
    support: {per_mwh: 35, of: source_heat, years: 10, min_scop: 2.5, max_share_of_electricity_cost: 0.9}
    investment: {fixed: 400000, per_mw: 950000, lifetime_years: 20, upkeep_share: 0.015, grant_share: 0.2}
  heat_pump_2: {<<: *heat_pump, from_year: 2030}
  heat_pump_3: {<<: *heat_pump, from_year: 2033}
  gas_boiler:
    type: boiler
    capacity_mw: 13
    efficiency: 0.92
    fuel_price_per_mwh: 48
    fuel_co2_kg_mwh: 202
    co2_price_per_t: {value: 65, by_year: {2027: 1, 2045: 3}}
    investment: {per_mw: 90000, lifetime_years: 25, upkeep_share: 0.02}
stores:
  tank:
    type: ideal
    capacity_mwh: 50
    loss_per_hour: 0.0005
    from_year: 2030
    investment: {fixed: 60000, per_mwh: 6000, lifetime_years: 40}

economics:
  discount_rate: 0.04   # real
  start_year: 2027
  years: 20
  method: cash_flow
  items:
    pipes_1: {fixed: 4500000, lifetime_years: 40, upkeep_share: 0.01}
    pipes_2: {fixed: 3000000, lifetime_years: 40, upkeep_share: 0.01, from_year: 2030}
    pipes_3: {fixed: 2500000, lifetime_years: 40, upkeep_share: 0.01, from_year: 2033}
    building: {fixed: 900000, lifetime_years: 50}
    grid_connection: {fixed: 300000, lifetime_years: 40}
    planning: {fixed: 500000}
  tariff:
    per_mwh: 85
    per_connection: 600
    connection_fee: 4000
    connections: {value: 400, by_year: {2027: 0.3, 2029: 0.35, 2030: 0.6, 2032: 0.7, 2033: 0.9, 2035: 1}}
  reference: gas.yaml
