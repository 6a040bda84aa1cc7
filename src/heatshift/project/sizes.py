"""The sizes that investments follow, as the operated years give them."""

from heatshift.inputs.resolve import Inputs
from heatshift.project.investments import Sizes, stated_sizes
from heatshift.project.simulate import Simulated
from heatshift.scenario.circuits import MAIN
from heatshift.scenario.root import Scenario


def sizes_of(scenario: Scenario, inputs: Inputs, peak_mw: float, heat_mwh: float) -> dict[str, Sizes]:
    sizes: dict[str, Sizes] = {"network": {"mwh": heat_mwh, "mw": peak_mw}}
    for name, unit in inputs.units.items():
        sizes[f"units.{name}"] = own = stated_sizes(scenario.units[name])
        if unit.performance.rating_mw or own:
            own.setdefault("mw", unit.performance.rating_mw)
    for name, store in scenario.stores.items():
        sizes[f"stores.{name}"] = own = stated_sizes(store)
        own.setdefault("mwh", float(inputs.stores[name].nominal_mwh))
    for name, link in scenario.links.items():
        sizes[f"links.{name}"] = stated_sizes(link)
    for name, circuit in inputs.system.circuits.items() if inputs.system else ():
        mwh = float(circuit.load.delivered.sum()) * inputs.time.hours / inputs.time.years
        sizes["network" if name == MAIN else f"circuits.{name}.network"] = {"mwh": mwh, "mw": circuit.load.peak_mw}
    return sizes


def sizes_in(scenario: Scenario, run: Simulated) -> dict[str, Sizes]:
    return sizes_of(scenario, run.inputs, run.figures["heat"]["peak_mw"], run.figures["heat"]["delivered_mwh"])


def larger(one: dict[str, Sizes], other: dict[str, Sizes]) -> dict[str, Sizes]:
    """Things are built for their largest year. A tank holds nothing in the years in which it does not serve."""
    return {name: {key: max(size, other[name].get(key, 0)) for key, size in one[name].items()} for name in one}
