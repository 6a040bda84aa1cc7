# The reference: the same district and pipes, heated by gas alone. All figures are illustrative.
format: 1
name: Gas boiler house
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2027-01-01, end: 2028-01-01}
weather: {reference_year: potsdam}

demand:
  heat_mw:
    model: degree_hours
    annual_mwh: 30000
    hot_water_share: 0.25
    by_year: {2027: 0.3, 2029: 0.35, 2030: 0.6, 2032: 0.7, 2033: 0.9, 2035: 1}
network:
  loss_mw: {value: 0.3, by_year: {2029: 0.4, 2030: 0.7, 2032: 0.7, 2033: 1}}

units:
  gas_boiler:
    type: boiler
    capacity_mw: 13
    efficiency: 0.92
    fuel_price_per_mwh: 48
    fuel_co2_kg_mwh: 202
    co2_price_per_t: {value: 65, by_year: {2027: 1, 2045: 3}}
    investment: {per_mw: 90000, lifetime_years: 25, upkeep_share: 0.02}

economics:   # as a reference, it takes the rate and years of the project instead
  discount_rate: 0.04
  start_year: 2027
  years: 20
  method: cash_flow
  items:
    pipes_1: {fixed: 4500000, lifetime_years: 40, upkeep_share: 0.01}
    pipes_2: {fixed: 3000000, lifetime_years: 40, upkeep_share: 0.01, from_year: 2030}
    pipes_3: {fixed: 2500000, lifetime_years: 40, upkeep_share: 0.01, from_year: 2033}
    building: {fixed: 400000, lifetime_years: 50}
    planning: {fixed: 300000}
