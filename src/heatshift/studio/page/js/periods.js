// The ways in which a file and the simulated period can be brought together.

const DAY = 864e5;
const wall = (time) => time.slice(0, 16).replace("T", " ").replace(" 00:00", "");
const day = (time) => new Date(time.slice(0, 10)).toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });

export const span = ({ start, end }) => `${day(start)} to ${day(new Date(Date.parse(`${end.slice(0, 16)}Z`) - 1).toISOString())}`;

/** The calendar years that a file covers on the site's clock, the latest first; failing any, its last year or less. */
function spansOf(column, zone) {
  const local = (time) => new Date(time).toLocaleString("sv", { timeZone: zone }).replace(" ", "T");
  const [start, end] = [column.start, column.end].map(local), years = [];
  for (let year = Number(end.slice(0, 4)) - 1; `${year}-01-01T00:00:00` >= start; year--)
    years.push({ start: `${year}-01-01T00:00`, end: `${year + 1}-01-01T00:00` });
  const yearBefore = `${Number(end.slice(0, 4)) - 1}${end.slice(4).replace("-02-29", "-02-28")}`;
  return years.length ? years : [{ start: yearBefore > start ? yearBefore : start, end }];
}

/**
 * Each way as {label, period, align}, the likeliest first. A scenario's first file gives it its period; a later one is
 * laid onto that period.
 */
export function ways(column, period, zone, { otherFiles, byWeekday }) {
  const covers = period && Date.parse(column.start) <= Date.parse(period.start) && Date.parse(column.end) >= Date.parse(period.end);
  const kept = { label: period ? `Keep the period, ${span(period)}` : "Keep the period" };
  if (column.typical_year) return [kept];
  const own = spansOf(column, zone).map((dates) => ({ label: `Simulate the file's dates, ${span(dates)}`, period: { start: wall(dates.start), end: wall(dates.end) } }));
  const laid = { label: `${kept.label}, and lay the file onto it by ${byWeekday ? "weekday" : "date"}`, align: byWeekday ? "weekday" : "date" };
  const wholeYear = Date.parse(column.end) - Date.parse(column.start) >= 364 * DAY;
  return covers ? [kept, ...own] : otherFiles && wholeYear ? [laid, ...own] : [...own, laid];
}
