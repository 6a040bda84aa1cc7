# What heat networks do for a power system in which all heating is electric
#
#   heatshift market market.yaml
#   heatshift market market.yaml --set heat_networks.share=0.3
#
# ILLUSTRATIVE: the region, its capacities, its heat and vehicle demand and all of region.csv are made up. The losses,
# fees and networks follow Siddiqui (2022), whose costs in pounds of 2020 are the defaults.
format: 1
name: Heat networks in an illustrative region, 2035
currency: GBP

weather:
  air_c: {file: region.csv, column: air_c}

demand_mw: {file: region.csv, column: demand_mw}        # today's demand
electric_vehicles: {annual_mwh: 1300000}
heat_pumps:                                             # heat_mw takes any heat demand model
  homes:
    heat_mw: {model: degree_hours, annual_mwh: 5500000, lag_hours: 6}
    carnot_efficiency: 0.4
  businesses:
    heat_mw: {model: degree_hours, annual_mwh: 1900000, hot_water_share: 0.1}
    carnot_efficiency: 0.45
losses:
  distribution: {winter: 0.111, spring: 0.05, summer: 0.05, autumn: 0.081}
  transmission: {winter: 0.029, spring: 0.013, summer: 0.013, autumn: 0.021}

baseload_mw: 380
renewables:
  offshore_wind:
    capacity_mw: 1000
    capacity_factor: {file: region.csv, column: offshore_wind_cf}
    capacity_factor_exponent: 0.565                     # larger turbines
  onshore_wind:
    capacity_mw: 600
    capacity_factor: {file: region.csv, column: onshore_wind_cf}
  solar:
    capacity_mw: 900
    capacity_factor: {file: region.csv, column: solar_cf}
storage: {capacity_mwh: 2000, efficiency: 0.9}
security_of_supply: {dispatchable_share: 0.02}          # scales renewables and storage until this is met
pricing:
  dispatch: variable_cost                               # or flexibility: as dear as the dearest discharge
  negative_charge_price: false                          # discharge hours alone pay for the wind here

consumer_price:
  peak_hours: 10
  fees_per_mwh:
    supplier: 10.26
    distribution:
      model: time_of_use
      default: 0
      bands:
        - {days: weekdays, hours: [11, 14], value: 24.03}
        - {days: weekdays, hours: [16, 19], value: 24.03}

heat_networks:
  share: 0.1                                            # of the heat pumps' heat
  cop: {model: carnot, sink: log_mean}
  source_c: {model: ground}
  supply_c: 70
  loss_share: 0.12
  store_share: 0.013                                    # of a year's heat
