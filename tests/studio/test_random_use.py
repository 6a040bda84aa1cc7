"""Random edits, undos, reloads and saves. After each, the screen, the saved file and the command line agree."""

import random

import yaml

from tests.studio.steps import (
    add,
    choose,
    command_line_summary,
    figure,
    open_form,
    press,
    saved,
    settle,
    type_in,
    visit,
)

STEPS = 40


class User:
    """Keeps its own account of the scenario, and of what undoing and redoing lead to."""

    def __init__(self, page, seed):
        self.page, self.random = page, random.Random(seed)
        self.now = {"name": "pump", "cop": 2, "tank": 0, "fee": 5, "named": False, "waste": 0, "strategy": "optimal"}
        self.past, self.future = [], []

    def did(self, **values):
        if self.now | values != self.now:
            self.past, self.now, self.future = [*self.past, self.now], self.now | values, []

    def cost(self):
        """As in conftest.py. Waste heat is free, and the pump makes the rest."""
        now, load = self.now, 1 - self.now["waste"]
        moved = min(now["tank"], 12 * load) if now["strategy"] == "optimal" else 0
        return 2 * ((20 + now["fee"]) * (12 * load + moved) + (100 + now["fee"]) * (12 * load - moved)) / now["cop"]

    def type_cop(self):
        open_form(self.page, f"units.{self.now['name']}")
        type_in(self.page, "COP", str(cop := self.random.choice([2, 2.5, 4, 5])))
        self.did(cop=cop)

    def slide_tank(self):
        self.page.get_by_role("slider", name="tank: capacity").fill(str(mwh := self.random.randrange(15)))
        self.did(tank=mwh)

    def type_fee(self):
        label = "Import fee: fee, exactly" if self.now["named"] else "Import fee, exactly"
        type_in(self.page, label, str(fee := self.random.randrange(40)))
        self.did(fee=fee)

    def change_kind(self):
        open_form(self.page, "grid")
        choose(self.page, "Kind of Import fee", "Number" if self.now["named"] else "Named parts")
        self.did(named=not self.now["named"])

    def rename(self):
        open_form(self.page, f"units.{self.now['name']}")
        type_in(self.page, "Name", name := self.random.choice(["pump", "river", "no. 2", "Søen"]))
        self.did(name=name)

    def add_or_remove(self):
        if self.now["waste"]:
            open_form(self.page, "units.waste")
            press(self.page, "Remove waste")
            return self.did(waste=0)
        add(self.page, "unit", "Heat supply, with my own costs", "waste")
        self.did(waste=None)  # it has no size yet
        type_in(self.page, "Capacity", "500 kW")
        return self.did(waste=0.5)

    def choose_strategy(self):
        strategy = self.random.choice(["optimal", "merit_order"])
        if strategy != self.now["strategy"]:
            choose(self.page.locator("#sliders"), "Strategy", strategy.replace("_", " ").capitalize())
            self.did(strategy=strategy)

    def mistype(self):
        type_in(self.page, "tank: capacity, exactly", "large")
        settle(self.page, "faulty")
        self.page.keyboard.press(self.random.choice(["Escape", "Control+z"]))

    def undo(self):
        self._travel("Control+z", self.past, self.future)

    def redo(self):
        self._travel("Control+Shift+z", self.future, self.past)

    def reload(self):
        self.page.reload()

    def _travel(self, keys, origin, target):
        self.page.keyboard.press(keys)
        if origin:
            target.append(self.now)
            self.now = origin.pop()
        if self.now["waste"] is None:
            self._travel(keys, origin, target)


def test_the_screen_the_file_and_the_command_line_agree(page, reopened, plant, capsys):
    visit(page, reopened({"grid.import_fee_per_mwh": 5}), "plant")
    user, on_disk = User(page, seed=25), yaml.safe_load(plant.read_text())
    edits = [user.type_cop, user.slide_tank, user.type_fee, user.change_kind, user.rename, user.add_or_remove]
    actions = [*edits, user.choose_strategy, user.mistype, user.undo, user.undo, user.undo, user.redo, user.reload]
    for _ in range(STEPS // len(actions)):
        for action in user.random.sample(actions, len(actions)):
            action()
            now = user.now
            assert abs(figure(page) - user.cost()) <= 0.5, action.__name__
            assert page.get_by_label(f"{now['name']}: COP, exactly").input_value() == str(now["cop"])
            assert page.get_by_label("tank: capacity, exactly").input_value() == str(now["tank"])
            assert yaml.safe_load(plant.read_text(encoding="utf-8")) == on_disk
            if user.random.random() < 0.5:
                on_disk = saved(page, plant)
            elif "not saved" in page.inner_text("#title"):
                continue
            assert abs(command_line_summary(plant, capsys)["cost"]["operating"] - user.cost()) < 1e-6
    assert "# of heat" in plant.read_text(encoding="utf-8")
