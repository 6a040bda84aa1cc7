"""What a user does on the page."""

import json
from contextlib import contextmanager

import pytest
import yaml

from heatshift.cli.main import main

FIRST_RUN = 300_000  # ms, since the first run on a computer compiles the solvers

_DROP = """([name, text, selector]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.querySelector(selector).dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
_HOLD = """() => {
  const own = fetch, held = new Promise((resolve) => (window.release = () => resolve((window.fetch = own))));
  window.fetch = (...request) => held.then(() => own(...request));
}"""


@contextmanager
def unanswered(page):
    """Meanwhile the page gets no answer from the server, as on a busy computer."""
    page.evaluate(_HOLD)
    yield
    page.evaluate("release()")


def settle(page, status="done"):
    page.wait_for_selector("body[data-status]:not([data-status=running])", timeout=FIRST_RUN)
    assert page.get_attribute("body", "data-status") == status, page.inner_text("#notices")


def visit(page, address, view="operation"):
    page.goto(f"{address}#{view}")
    settle(page)


def press(within, name):
    within.get_by_role("button", name=name, exact=True).first.click()


def answer(page, name):
    """Press a dialog's button, and wait until the page has acted on it."""
    press(page.get_by_role("dialog"), name)
    page.wait_for_selector("dialog", state="detached")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def type_in(within, label, text):
    control = within.get_by_label(label, exact=True)
    control.fill(text)
    control.press("Enter")


def field(page, key):
    return page.locator(f'.editor [data-key="{key}"]')


def choose(within, label, option):
    within.get_by_role("combobox", name=label, exact=True).select_option(label=option)


def open_form(page, key):
    page.locator(f'[id="menu-{key}"]').click()


def add(page, what, kind=None, name=None):
    press(page, f"+ Add a {what}")
    if kind:
        page.get_by_role("dialog").get_by_label("Type").select_option(label=kind)
    if name:
        page.get_by_role("dialog").get_by_label("Name").fill(name)
    answer(page, "Add")


def shown(page, label="Operating cost"):
    return float(page.locator("#headlines > div", has_text=label).locator("b").inner_text().replace(",", ""))


def figure(page, label="Operating cost"):
    settle(page)
    return shown(page, label)


def saved(page, file):
    """Save, and give the file's values."""
    with page.expect_response("**/api/save"):
        page.keyboard.press("Control+s")
    return yaml.safe_load(file.read_text(encoding="utf-8"))


def command_line_summary(file, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(file), "--json", "--no-report", "--out", str(file.parent / "out")])
    return json.loads(capsys.readouterr().out)


def read(page, **choices):
    """Wait for a file's card, and make these choices in it."""
    for name, label in [*choices.items(), (None, None)]:
        page.wait_for_selector(".file[aria-busy=false]", timeout=FIRST_RUN)
        if name:
            page.select_option(f"#read-{name}", label=label)
    return page.locator(".file")


def bring(page, purpose, file, **choices):
    with page.expect_file_chooser() as chooser:
        press(page, f"Choose a file for {purpose}")
    chooser.value.set_files(file)
    page.wait_for_selector(f'.file[aria-label="{file.name}"]')
    return read(page, **choices)


def drop(page, file, on="body"):
    page.evaluate(_DROP, [file.name, file.read_text(encoding="utf-8"), on])


def use_file(page):
    press(page, "Use this file")
    page.wait_for_selector(".file", state="detached")
    settle(page)
