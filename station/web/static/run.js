// The run chart of the operator's page: the last parts, within the tolerance and control limits.
import { byId, number, words } from "./screen.js";

const SLOTS = 30;
const MARGIN = { left: 84, right: 84, top: 30, bottom: 12 };
// The room for what was read, in brackets beside the drawing's size.
const BESIDE = 62;
const LOWEST = 70;
const LINE = 16;

const svg = byId("run");
let latest = { records: [], doubted: [], job: null, alarms: [] };

export function showRun(records, doubted, job, alarms) {
  latest = { records, doubted, job, alarms };
  redraw();
}

// The chart gives way to long reasons and to notices, and its type keeps its size.
new ResizeObserver(redraw).observe(svg.parentElement);

function add(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  svg.append(made);
}

function redraw() {
  const { width, height } = svg.getBoundingClientRect();
  const points = latest.job?.blind ? [] : latest.records.filter((record) => record.characteristics.length);
  svg.replaceChildren();
  svg.parentElement.classList.toggle("squeezed", height < LOWEST);
  if (points.length) plot(points, width, height);
  else add("text", { x: width / 2, y: height / 2 + 6, class: "note" }, latest.job?.blind ? words.blind : words.no_parts);
}

function plot(points, width, height) {
  const first = (record) => record.characteristics[0];
  const { lower, upper, attribute } = first(points.at(-1));
  const limits = attribute ? [] : [lower, upper].filter((limit) => limit !== null);
  const control = latest.job?.control ? [latest.job.control.lower, latest.job.control.upper] : [];
  const values = points.map((record) => (attribute ? Number(record.outcome === "pass") : first(record).value));
  const span = attribute ? [0, 1] : [...values, ...limits, ...control];
  const [least, most] = [Math.min(...span), Math.max(...span)];
  const size = latest.job?.size;
  const told = (value, drawn) => (size ? `${number(drawn ?? size.at_nought + size.gain * value, 3, 3)} (${number(value, 3, 3)})` : number(value));
  const titles = size ? { tolerance: `${size.label.replace("_", "")} (${first(points[0]).label})` } : {};
  // The verdict above it may be in inches.
  if (points[0].characteristics.some(({ inches }) => inches)) titles.tolerance = `${titles.tolerance ?? words.tolerance}, ${words.units.mm}`;
  const beside = size ? BESIDE : 0;
  const [left, right] = [MARGIN.left + beside, width - MARGIN.right - (control.length ? beside : 0)];
  const y = (value) => height - MARGIN.bottom - ((height - MARGIN.top - MARGIN.bottom) * (value - least)) / (most - least || 1);
  const x = (place) => left + 14 + (place * (right - left - 28)) / (SLOTS - 1);
  for (const [kind, levels, textAt, titleAt] of [["tolerance", limits, left - 8, 0], ["control", control, right + 8, width]]) {
    if (levels.length) add("text", { x: titleAt, y: 16, class: `${kind} title` }, titles[kind] ?? words[kind]);
    const places = apart(levels.map(y));
    levels.forEach((level, place) => {
      add("line", { x1: left, x2: right, y1: y(level), y2: y(level), class: kind });
      add("text", { x: textAt, y: places[place] + 5, class: kind }, told(level, kind === "tolerance" ? size?.limits[place] : null));
    });
  }
  for (const [level, outcome] of attribute ? [[1, "pass"], [0, "fail"]] : []) {
    add("text", { x: 0, y: y(level) + 5, class: outcome }, words.outcomes[outcome]);
  }
  add("polyline", { points: values.map((value, place) => `${x(place)},${y(value)}`).join(" ") });
  points.forEach((record, place) => mark(record, x(place), y(values[place])));
}

// Moves the labels of two limits apart, where an outlier or a low chart would make them overlap.
function apart([lower, upper]) {
  const lacking = Math.max(0, LINE - (lower - upper)) / 2 || 0;
  return [lower + lacking, upper - lacking];
}

function mark({ id, outcome, flags }, cx, cy) {
  const doubted = latest.doubted.includes(id) || flags.some((flag) => ["suspect", "like_mandrel"].includes(flag));
  if (outcome === "pass") add("circle", { cx, cy, r: 6, class: doubted ? "doubt" : "pass" });
  else add("path", { d: `M${cx - 6},${cy - 6}l12,12m0,-12l-12,12` });
  if (latest.alarms.some((alarm) => alarm.record === id)) add("circle", { cx, cy, r: 11, class: "alarmed" });
}
