"""Strategies or scenarios side by side, on equal terms."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from heatshift.caveats import Caveat
from heatshift.errors import Fault, InputError, suggest
from heatshift.inputs.reserves.products import OFFERING_STRATEGIES
from heatshift.progress import report_progress, watching
from heatshift.project.run import Outcome, run_scenario
from heatshift.project.savings import sections_without
from heatshift.results.figures import ratio
from heatshift.scenario.control import OPTIONS, OWN, foreign_options, options_of_strategy
from heatshift.scenario.io.loading import with_values
from heatshift.scenario.root import Scenario
from heatshift.studies.designs import COST, reason
from heatshift.studies.limits import NO_MWH
from heatshift.studies.measure import ranked_cost_per_mwh, unmet_besides_heat, valued_cost
from heatshift.studies.temperatures import differing_temperatures, unmetered_caveats

Row = dict[str, Any]

_USUAL = [strategy for strategy in OPTIONS if strategy != "collocation"]
_FORECASTS = ("perfect", "day_ahead", "persistence", "error")


@dataclass(frozen=True)
class Compared:
    rows: dict[str, Row]  # by label; one that was refused has only `scenario`, `strategy` and `error`
    outcomes: dict[str, Outcome]
    own_caveats: Sequence[Caveat] = ()  # of the comparison itself

    @property
    def caveats(self) -> list[Caveat]:
        """Each once. One that not all runs have names those that do."""
        alike: dict[str, dict[str, Caveat]] = {}
        for label, outcome in self.outcomes.items():
            for caveat in outcome.warnings:
                alike.setdefault(caveat.sentence(), {})[label] = caveat
        firsts = ((next(iter(by_run.values())), list(by_run)) for by_run in alike.values())
        return list(self.own_caveats) + [
            caveat if len(runs) == len(self.outcomes) else caveat.within("{runs}: {caveat}", runs=", ".join(runs))
            for caveat, runs in firsts
        ]


def compare_runs(
    scenarios: Mapping[str, Scenario], strategies: Sequence[str] | None, controllers: Mapping[str, Any]
) -> Compared:
    """Each scenario under each strategy, given as NAME or NAME:FORECAST, or as a name among the `controllers`.

    Without strategies, several scenarios keep their own, and one alone is tried under all.
    """
    if len({scenario.currency for scenario in scenarios.values()}) > 1:
        raise InputError("The scenarios are in different currencies.", "State them all in one.", key="currency")
    cases = [
        (name, scenario, strategy)
        for name, scenario in scenarios.items()
        for strategy in dict.fromkeys(
            [text if text in controllers else _checked(text) for text in strategies or ()]
            or _default(scenario, alone=len(scenarios) == 1)
        )
    ]
    for name, scenario in scenarios.items():
        _refuse_idle_options(scenario, [OWN if text in controllers else text for of, _, text in cases if of == name])
    runs, rows, outcomes, errors = _Runs(), dict[str, Row](), {}, list[Fault]()
    for done, (name, scenario, strategy) in enumerate(cases):
        report_progress(done, len(cases))
        label = strategy if len(scenarios) == 1 else f"{name}: {strategy}" if strategies else name
        text = OWN if strategy in controllers else strategy
        rows[label] = {"scenario": name, "strategy": text.partition(":")[0], "error": None}
        try:
            outcomes[label] = runs[run := _under(scenario, text, controllers.get(strategy))]
        except InputError as error:
            errors += error.faults
            rows[label]["error"] = reason(error)
        else:
            rows[label] |= _figures(outcomes[label]) | _savings(outcomes[label], scenario, runs) | _reserves(run, runs)
    if not outcomes or (errors and len(scenarios) > 1 and not strategies):
        raise InputError(errors)
    varied = differing_temperatures(scenarios.values())
    caveats = {own.key: own for each in scenarios.values() for own in unmetered_caveats(each, varied)}
    return Compared(rows, outcomes, list(caveats.values()))


class _Runs(dict[Scenario, Outcome]):
    def __missing__(self, scenario: Scenario) -> Outcome:
        with watching(None):
            self[scenario] = run_scenario(scenario)
        return self[scenario]


def _default(scenario: Scenario, *, alone: bool) -> Iterator[str]:
    if scenario.control.controller:
        yield OWN
    usual = OFFERING_STRATEGIES if scenario.reserves else _USUAL
    for strategy in usual if alone else OPTIONS.keys() & {scenario.control.strategy}:
        if alone and "forecast" in OPTIONS[strategy] and scenario.control.forecast != "perfect":
            yield f"{strategy}:perfect"
        yield strategy
    if alone and scenario.reserves and scenario.control.forecast == "perfect":
        yield "rolling:day_ahead"


def _checked(text: str) -> str:
    strategy, colon, forecast = text.strip().lower().partition(":")
    if strategy not in (*OPTIONS, OWN):
        raise InputError(f"{strategy!r} is not a strategy.", suggest(strategy, OPTIONS))
    if colon and forecast not in _FORECASTS:
        raise InputError(f"{forecast!r} is not a forecast.", suggest(forecast, _FORECASTS))
    if colon and "forecast" not in options_of_strategy(strategy):
        raise InputError(f"The strategy {strategy} uses no forecast.", f"Write {strategy} alone.")
    return strategy + colon + forecast


def _refuse_idle_options(scenario: Scenario, strategies: Sequence[str]) -> None:
    """A key of `control` may be meant for any of the strategies, or for the scenario's own."""
    control = scenario.control
    idle = foreign_options(control.strategy).intersection(
        *(foreign_options(text.partition(":")[0]) for text in strategies)
    )
    for key in sorted(idle):
        if getattr(control, key) != type(control).model_fields[key].default:
            cause = f"control.{key} has no effect under any of the strategies that are compared."
            raise InputError(cause, "Remove it, or add a strategy that takes it.", key=f"control.{key}")


def _under(scenario: Scenario, text: str, controller: Any = None) -> Scenario:
    strategy, _, forecast = text.partition(":")
    foreign = foreign_options(strategy) & scenario.control.model_fields_set
    values: dict[str, Any] = {f"control.{key}": None for key in foreign} | {"control.strategy": strategy}
    values |= {"control.forecast": forecast} if forecast else {}
    values |= {"control.controller": controller} if controller is not None else {}
    if strategy != "rolling":
        targeted = [name for name, store in scenario.stores.items() if store.target_level is not None]
        values |= {f"stores.{name}.target_level": None for name in targeted}
    return with_values(scenario, values)


def _figures(outcome: Outcome) -> Row:
    figures = outcome.figures
    return {
        "forecast": figures["control"].get("forecast"),
        "solver": figures["control"]["solver"],
        "operating_cost": figures["cost"]["operating"],
        "starts": sum(unit["starts"] for unit in figures["units"].values()),
        "delivered_mwh": figures["heat"]["delivered_mwh"],
        "unmet_mwh": figures["heat"]["unmet_mwh"],
        "store_change_mwh": sum((store["change_mwh"] for store in figures["stores"].values()), 0.0),
        "peak_import_mw": figures["electricity"]["peak_import_mw"],
        "co2_t": figures["co2_t"],
        "lcoh_per_mwh": figures.get("economics", {}).get("lcoh_per_mwh"),
        "unmet_mwh_per_year": figures.get("economics", {}).get("unmet_mwh_per_year"),
        "network_loss_mwh": figures["heat"]["network_loss_mwh"],
        "pumping_mwh": figures["electricity"]["pumping_mwh"],
        "scop": _heat_over(figures["units"], "heat_pump", "electricity_mwh"),
        "boiler_efficiency": _heat_over(figures["units"], "boiler", "fuel_mwh"),
        "delivered_per_electricity": figures["heat"]["delivered_per_electricity"],
    }


def _heat_over(units: Mapping[str, Row], kind: str, taken: str) -> float | None:
    """For all units of a type together."""
    own = [unit for unit in units.values() if unit["type"] == kind]
    return ratio(sum(unit["heat_mwh"] for unit in own), sum(unit[taken] for unit in own))


def _at_its_best(scenario: Scenario) -> Scenario:
    best = _under(scenario, "optimal")
    return best if best.control.solver in ("auto", "highs") else with_values(best, {"control.solver": "auto"})


def _reserve_value(scenario: Scenario, runs: _Runs) -> float:
    """What its reserves save, against the same plant and strategy without them."""
    without, own = (valued_cost(runs[each].period) for each in (_changed(scenario, reserves={}), scenario))
    return without.money - own.money


def _reserves(scenario: Scenario, runs: _Runs) -> Row:
    value = share = None
    if scenario.reserves:
        value = _reserve_value(scenario, runs)
        with suppress(InputError):
            most = _reserve_value(_at_its_best(scenario), runs)
            share = value / most if most > 1e-9 * abs(runs[scenario].figures["cost"]["operating"]) else None
    return {"reserve_value": value, "share_of_reserve_value": share}


def _savings(outcome: Outcome, scenario: Scenario, runs: _Runs) -> Row:
    """A saving is money on both sides. The penalty on unmet demand is none, and would dwarf it."""
    cost = valued_cost(outcome.period)
    best = _at_its_best(scenario)
    saving = share = rescued = None
    # Without its stores, a plant may miss a target, which is then no reason to refuse it with them.
    with suppress(InputError):
        if scenario.stores:
            bare, optimum = runs[_without_stores(best)], runs[best]
            rescued = max(_unmet_mwh(bare) - _unmet_mwh(optimum), 0.0)
            without = valued_cost(bare.period).money
            saving, most = without - cost.money, without - valued_cost(optimum.period).money
            by_failing = saving > most and _unmet_mwh(outcome) > _unmet_mwh(optimum) + NO_MWH
            share = saving / most if most > 1e-9 * abs(without) and not by_failing else None
    return {
        "final_level_value": cost.final_level_value,
        "valued_cost": cost.total,
        "saving": saving,
        "share_of_optimum": share,
        "unmet_without_stores_mwh": rescued,
        **unmet_besides_heat(outcome),
        COST: ranked_cost_per_mwh(outcome),
    }


def _without_stores(scenario: Scenario) -> Scenario:
    return _changed(scenario, **sections_without(scenario, scenario.stores))


def _changed(scenario: Scenario, **parts: Any) -> Scenario:
    economics = scenario.economics and scenario.economics.model_copy(update={"cost_of": (), "reference": None})
    return scenario.model_copy(update=parts | {"economics": economics})


def _unmet_mwh(outcome: Outcome) -> float:
    return float(sum(outcome.figures.get(kind, {}).get("unmet_mwh", 0) for kind in ("heat", "cooling", "electricity")))
