"""A report in the browser, which fails the test if it asks for anything beyond its own file."""

from pytest import approx

from heatshift.report.run.charts import run_charts
from heatshift.report.run.page import run_report
from tests.report.runs import DAY, MARKUP, whole_site

_TRACES = "document.querySelector('.js-plotly-plot').data"


def test_the_report_draws_offline_and_zooms_to_a_day(page, tmp_path):
    (tmp_path / "report.html").write_text(run_report(whole_site()), encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body[data-drawn]", timeout=120_000)
    assert page.locator(".js-plotly-plot").count() == len(run_charts(whole_site()))
    assert (page.locator("img").count(), page.locator(".legendtext").first.text_content()) == (0, MARKUP)
    assert page.locator(".node-label").count() > 3 and not page.locator('.node-label[text-anchor="end"]').count()
    highest = page.evaluate(f"Math.max(...{_TRACES}.filter(t => t.yaxis == 'y2').flatMap(t => t.y))")
    assert highest == approx(150)  # the price's peak survives the means of the wide view
    page.get_by_role("button", name="Day").first.click()
    assert page.evaluate(f"{_TRACES}.find(t => t.name == 'Electricity price').y")[:-1] == approx(90 + 60 * DAY[:24])
