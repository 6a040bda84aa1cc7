"""Water at a heat network's usual 65 °C. Between 20 and 95 °C its heat capacity per volume lies within 2 % of this."""

KELVIN = 273.15
DENSITY_KG_M3 = 980.5
SPECIFIC_HEAT_J_KGK = 4187.0
CONDUCTIVITY_W_MK = 0.65
HEAT_CAPACITY_MWH_M3K = DENSITY_KG_M3 * SPECIFIC_HEAT_J_KGK / 3.6e9
