# A campus with its own waste heat, which buys the rest under a load charge and cuts its peak with a tank.
#
# It runs in heat flows, in a second, and warns of the two things that this leaves out: the layers of the tank in the
# plan, and the limits under `prosumer`. To optimise temperatures and water flows too, which takes minutes:
#   heatshift run scenario.yaml --set control.strategy=collocation      (needs: pip install "heatshift[nlp]")
#
# The plant follows Li, Hou and Nord (2022). The weather is a test reference year of the German weather service (DWD).
# Demand, prices and costs are made up and only illustrative: replace them with your own.
format: 1
name: Campus with a data centre (illustrative prices)
currency: EUR
site: {timezone: Europe/Berlin}
period: {start: 2025-07-01, end: 2026-07-01}   # one whole winter, and one year of the load charge

weather: {reference_year: potsdam}

demand:
  # For a measured load: heat_mw: {file: meter.csv}
  heat_mw: {model: bdew, building_type: gko, annual_mwh: 30000}

network:
  # The linear path charges the tank at this supply. Under collocation both temperatures are optimised.
  supply_c: 95
  return_c: 50
  loss_mw: {model: pipes, pipes: {length_m: 1500, u_w_mk: 1}, ground_c: 8}

units:
  data_centre: {type: heat_supply, capacity_mw: 1}   # free waste heat, fed into the return line
  district_heat:
    type: heat_supply
    capacity_mw: 25
    price_per_mwh:
      model: time_of_use
      default: 48
      bands: [{months: [11, 12, 1, 2, 3], value: 65}]
    peak_charge: {per_mw: 40000, every: year}

stores:
  tank:
    type: multi_node
    volume_m3: 1700
    height_m: 15
    nodes: 10
    u_w_m2k: 0.3
    ambient_c: 8
    initial: cyclic   # it begins the year as warm as it ends it
    tolerance_k: 45   # all water above the return is useful, since the substation lifts it
    investment: {per_m3: 330, lifetime_years: 30}

# The circuit's limits, which collocation keeps. Each has a default.
prosumer:
  min_supply_c: {model: heating_curve, points: [[-20, 89], [-2, 60]]}
  max_supply_c: 100
  max_cooling_k: [[60, 15], [100, 43]]   # the buildings cool a supply of 60 °C by at most 15 K
  min_flow_kg_s: 20
  max_flow_kg_s: 120
  max_charge_flow_kg_s: 40
  max_tank_flow_kg_s: 40
  max_waste_flow_kg_s: 18.7
  max_waste_c: 80

control: {strategy: optimal}

economics: {discount_rate: 0.05, years: 20}
