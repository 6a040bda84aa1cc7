# A heat network that buys electricity at the prices of market.yaml
#
#   heatshift run network.yaml
#   heatshift sweep network.yaml --vary grid.price_per_mwh.set.storage.capacity_mwh=400,800,1600
#
# ILLUSTRATIVE: the network and its weather are made up.
format: 1
name: Heat network in the illustrative region
currency: GBP

weather:
  air_c: {file: region.csv, column: air_c}
demand:
  heat_mw: {model: degree_hours, annual_mwh: 50000}
grid:
  price_per_mwh: {model: market, file: market.yaml}     # also gives the surplus hours and the CO2
  import_fee_per_mwh: 10

units:
  heat_pump: {type: heat_pump, capacity_mw: 18, cop: 3.5}
stores:
  tank: {type: ideal, capacity_mwh: 650}
