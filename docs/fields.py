"""What each field of a run's results means. A test checks that no example gives a field that is missing here."""

SUMMARY = {
    "format version": "The version of this format, and of heatshift",
    "name currency": "As in the scenario",
    "inputs.*": "The SHA-256 of each file that the result rests on",
    "warnings": "All that was assumed, filled or could not be done",
    "period.start period.end": "In site time with its offset; the end is excluded",
    "period.step_minutes period.steps period.years": "The step, their number, and the period's length in years",
    "control.strategy control.solver": "What ran the plant. A rule has no solver.",
    "control.solver_reason": "Why no faster solver covers the problem",
    "control.gap": "The distance from a quick bound, which can be far too wide; under `rolling`, the plans' mean",
    "control.proven_gap control.proven_gap_money": "With `--prove`, the most that a better operation could save",
    "control.is_bound": "Whether no other operation of this plant can be cheaper",
    "control.plan_cost control.plant_cost control.plan_deviation": (
        "The cost as planned and as carried out, with unmet demand and without fixed charges, and their difference"
    ),
    "control.unmet_cost_per_mwh": "What optimisers counted for unmet heat. Unmet electricity counts 25 times as much.",
    "control.horizon_hours control.replan_hours control.forecast": "How a rolling strategy planned",
    "control.orders_cut": "The orders of your own controller, by step and name, that the plant could not keep",
    "control.order control.trigger_price_per_mwh control.surplus_hours": "The settings that a rule used or found",
    "heat.demand_mwh heat.delivered_mwh": "What the buildings needed, and what they got",
    "heat.network_loss_mwh heat.produced_mwh heat.dumped_mwh": "Lost from the pipes, made by all units, and wasted",
    "heat.unmet_mwh heat.unmet_hours heat.unmet_first heat.unmet_peak_mw": (
        "Heat that was not delivered: in all, for how long, when first, and the largest shortfall"
    ),
    "heat.delivered_per_electricity": "The heat delivered, from all units, over what they and the network's pumps draw",
    "electricity.pumping_mwh": "What the network's pumps draw",
    "heat.too_cold_mwh heat.too_cold_hours": "Heat from tanks that reached the network over 5 K too cold",
    "heat.renewable_share": "Renewable and waste heat over all that is made, with dumped heat taken off both",
    "period.year": "The project year that is shown, where one is chosen",
    "yearly_limits.*": "Each [limit](project-years.md)'s `limit`, `value`, `shortfall` and `shadow_price`",
    "units.*.supported_hours": "The full load hours that count against its support's caps",
    "heat.peak_mw": "The highest load on the plant, with the network's loss",
    "heat.firm_capacity_mw": "What the plant can give on the worst day without its largest unit, stores or sun",
    "heat.balance_error_mwh electricity.balance_error_mwh": "How far the balances are open, summed over all steps",
    "heat.link_loss_mwh heat.source_mwh": "With [circuits](circuits.md): lost in links, and taken by heat pumps",
    "cooling.*": "The fields of `heat`, for all cooling circuits together",
    "circuits.*": "The fields of `heat` for each circuit, and the `received_mwh` and `sent_mwh` of its links",
    "links.*.capacity_mw links.*.peak_mw links.*.cost": "Its size, the most that it took, and its running cost",
    "links.*.heat_mwh links.*.back_mwh links.*.loss_mwh": "What it took; of that, what went back, and what was lost",
    "links.*.full_hours links.*.worth_per_mw": "How long it was full, and what one more MW would have saved",
    "electricity.import_mwh electricity.export_mwh": "Over all meters",
    "electricity.peak_import_mw electricity.peak_export_mw": "The highest step, over all meters",
    "electricity.demand_mwh electricity.unmet_mwh": "Other demand with the network's pumps, and what it lacked",
    "electricity.consumed_mwh electricity.generated_mwh": "Used by that demand and the units, and made on site",
    "electricity.self_consumption": "The share of what is made on site that is not exported",
    "electricity.autonomy": "The share of what is consumed that was made on site",
    "electricity.surplus_share": "The share of the import that fell in hours of surplus",
    "cost.operating": "The sum of the next seven, less the three kinds of income. Unmet demand is not in it.",
    "cost.electricity cost.fuel cost.heat": "Import with its fees, fuel with its CO2 price, and bought heat",
    "cost.variable cost.starts": "The units' running and start costs",
    "cost.peak_charges cost.standing": "Charges on peaks; standing and capacity charges",
    "cost.export_revenue cost.support cost.reserve_revenue": "Income, as positive numbers",
    "reserves.*.held_mw_hours reserves.*.missed_mw_hours reserves.*.activated_mwh": (
        "What a [reserve product](reserves.md) held, what was sold but not held, and the energy that was called"
    ),
    "reserves.*.capacity_revenue reserves.*.energy_revenue": "Its income for holding and for energy, which `down` pays",
    "bill.*": (
        "Each meter's bill by item, with income negative. The site's meter is `grid`. A fee that is named like another "
        "item, such as `energy`, is `energy_fee`."
    ),
    "co2_t": "From import, fuel and bought heat, as far as their factors are given",
    "units.*.type units.*.capacity_mw": "Its type, and the rating of all its modules",
    "units.*.heat_mwh units.*.heat_share": "Heat made (or dumped), and its share of all that is made",
    "units.*.electricity_mwh": "Drawn or made; always positive",
    "units.*.fuel_mwh units.*.fuel_kg": "At the lower heating value, and by mass with `fuel_kwh_per_kg`",
    "units.*.peak_mw units.*.scop": "Its highest output, and its heat over the electricity that it drew",
    "units.*.starts units.*.operating_hours units.*.part_load_hours units.*.full_load_hours": (
        "Starts of all modules; hours on, and below 99 % of what it could give; output over the rating"
    ),
    "units.*.cooling_mwh units.*.source_mwh": "Cooling that it gave, and heat that it took from a circuit or tank",
    "units.*.circuits.*": "For a unit on several circuits, the MWh that it gave to each",
    "units.*.curtailed_mwh": "Sun or wind that was not used",
    "units.*.electricity_sources.*": "MWh from `renewables`, `generators`, `storage` and `import`",
    "units.*.mean_price_per_mwh": "The price before fees, weighted by what it drew",
    "units.*.cost.*": "Its own costs by item, without electricity",
    "units.*.max_price_per_mwh": "The cap that was found for `target_heat_share`",
    "units.*.lorenz_efficiency units.*.cop_fit_error units.*.capacity_fit_error units.*.river_fit.* units.*.area_m2": (
        "What its [model](heat-pumps-and-boilers.md) fitted or derived"
    ),
    "stores.*.type stores.*.capacity_mwh": "A tank's capacity is between the mean return and supply temperatures",
    "stores.*.charged_mwh stores.*.discharged_mwh stores.*.cycles": "In, out, and out over the capacity",
    "stores.*.source_mwh": "What heat pumps took from a tank. Its energy then counts from their `min_source_c`.",
    "stores.*.loss_mwh stores.*.standing_loss_mwh": "All losses, and those without a battery's conversion",
    "stores.*.change_mwh stores.*.final_level_mwh": "The change in stored energy, and the useful energy at the end",
    "stores.*.volume_m3 stores.*.usable_mwh stores.*.reserve": (
        "A tank's water, what it can give when full, and the share of that which plans keep back"
    ),
    "economics.method economics.rates economics.discount_rate economics.inflation": "How money was counted",
    "economics.start_year economics.years": "The project's life",
    "economics.years_differ": "Whether other years differ from the first, which the rest of the summary describes",
    "economics.investment economics.grants": "Before grants, and the grants",
    "economics.lcoh_per_mwh": "The [levelised cost](cost-model.md) of heat delivered, after support",
    "economics.lcoh_without_support_per_mwh economics.lcoh_annuity_per_mwh economics.lcoh_cash_flow_per_mwh": (
        "The same without support, and by each method"
    ),
    "economics.parts.* economics.assets.*": "The levelised cost by kind of cost, and by what is built",
    "economics.cost_of.*": "The levelised cost of the parts that are named, per MWh that they make",
    "economics.heat_mwh_per_year economics.unmet_mwh_per_year economics.co2_t_per_year economics.co2_kg_mwh": (
        "Over all the project's years"
    ),
    "economics.tariff.* economics.reference.*": "NPV, IRR and payback against each; the cost of the CO2 avoided",
    "economics.reference.funding_gap economics.reference.social_npv": (
        "The cash at the start that brings the NPV to 0, and the NPV with the value of the CO2 avoided"
    ),
    "economics.later_discount_rates.*": "Where the rate changes: the rate after so many years",
    "economics.finance.equity_npv economics.finance.equity_irr": "Of the owner's cash flow, after loans and tax",
    "economics.finance.least_debt_cover economics.finance.least_debt_cover_year": (
        "The operating profit after tax over the interest and repayment, in its worst year"
    ),
    "economics.finance.funding_gap": "The cash at the start that brings the NPV at the tariff to 0",
    "security.*": "The [security of supply](study-methods.md#firm-capacity) at the design conditions",
    "prosumer.*": "Heat bought, its bill, and the waste heat used by a [prosumer](prosumer-model.md#results)",
}

SERIES = {
    "time": "The step's start in site time, ISO 8601 with its offset. Powers are means over the step.",
    "demand.heat_mw demand.electricity_mw": "At the buildings",
    "network.loss_mw network.pumping_mw network.supply_c network.return_c": "The network, where it is described",
    "weather.air_c weather.global_w_m2 weather.wind_m_s": "The weather, where it is given",
    "grid.price_per_mwh": "Before fees",
    "grid.import_mw grid.export_mw grid.unmet_mw": "Over all meters",
    "unmet_mw": "Heat that is not delivered",
    "marginal_cost_per_mwh": "The [cost of one more MWh](comparing.md#why-a-unit-ran) of heat",
    "circuits.*": (
        "Each circuit's `demand_mw`, `loss_mw`, `unmet_mw`, `marginal_cost_per_mwh`, `supply_c`, `return_c` and "
        "`pumping_mw`"
    ),
    "*.held_mw *.missed_mw *.activated_mw *.reserve_revenue": "A reserve product's MW, and its income in the step",
    "*.cold_share": "The share of a tank that a heat pump has cooled, counted as water at `min_source_c`",
    "links.*.heat_mw links.*.back_mw": "What a link takes, forward and back",
    "*.cooling_mw *.source_mw *.to_*_mw": "A unit's cooling, its heat from a circuit, and its output to each one",
    "*.heat_mw *.electricity_mw *.fuel_mw": "A unit's flows, positive whichever way they go",
    "*.available_mw *.curtailed_mw *.modules_on": "What it could give, what sun or wind it left, and the modules on",
    "*.cop *.source_c": "A heat pump's COP, at the real inlet temperature, and its source",
    "*.irradiance_w_m2 *.wind_m_s": "In a field's plane, and at a turbine's hub",
    "*.price_per_mwh *.import_mw *.export_mw": "A unit's own meter",
    "*.charge_mw *.discharge_mw *.level_mwh": "A store's flows, and its useful energy at the step's end",
    "*.node*_c *.hot_share": "A tank's temperatures from the top, and the hot part of a two-layer tank",
}
