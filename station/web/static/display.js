// Draws the verdict of the operator's page, and the job's facts while there is none.
import { hasPrinter } from "./labels.js";
import { asDrawn, byId, draw, element, joined, number, withSubscripts, words, write } from "./screen.js";

export function showVerdict({ last: record, job, destination, notices, question }) {
  byId("verdict").hidden = !record;
  byId("idle").hidden = Boolean(record);
  if (!record) {
    write("word", "");
    // Beside an answer, a requirement such as "Yes" would be taken for that answer.
    byId("idle-facts").hidden = Boolean(question);
    return showJob(job, notices);
  }
  const hidden = Boolean(job?.blind) && record.kind !== "zero" && ["pass", "fail"].includes(record.outcome);
  const { tone, symbol, word } = hidden ? { tone: "zero", symbol: "✓", word: words.recorded } : headline(record, destination);
  const reasons = hidden ? "" : record.messages.map((each) => each.message).join(" ");
  byId("verdict").className = `verdict ${tone} ${reasons.length > 120 ? "wordy" : ""}`;
  write("symbol", symbol);
  write("word", word);
  write("whose", whose(record));
  write("reasons", reasons);
  byId("goes").hidden = !destination;
  write("destination", destination ? `→ ${destination.message}` : "");
  // The browser's dialog would stand between the operator and Stop.
  byId("reject-label").hidden = !hasPrinter || destination?.code !== "reject" || Boolean(words.remote);
  showGrade(hidden ? null : record.grade);
  showValues(hidden ? [] : record.characteristics, record.kind !== "zero" && !(destination && reasons.length > 120));
}

function headline(record, destination) {
  if (record.kind === "zero" && record.outcome === "pass") {
    const doubted = record.messages.length > 0;
    const word = record.flags.includes("drifted") ? words.try_again : doubted ? words.zero_doubted : words.zero_set;
    return { tone: doubted ? "zero doubted" : "zero", symbol: "0", word };
  }
  // Green and red are for parts alone.
  if (record.kind === "setup" && destination) return { tone: "zero", symbol: words.symbols[record.outcome], word: words.set_up };
  if (record.kind === "verification" && record.outcome === "fail") return { tone: "zero doubted", symbol: "!", word: words.standard_out };
  if (record.kind === "verification" && record.outcome === "pass") {
    return { tone: "zero", symbol: "✓", word: record.flags.includes("establishing") ? words.recorded : words.verified };
  }
  const doubted = destination?.code === "apart";
  const symbol = doubted ? "?" : words.symbols[record.outcome];
  return { tone: doubted ? "pass doubted" : record.outcome, symbol, word: words.outcomes[record.outcome] };
}

// The top line already asks for the next part, so the verdict says which one it is about.
function whose({ kind, serial, started_at: startedAt }) {
  const time = new Date(startedAt).toLocaleTimeString(document.documentElement.lang, { hourCycle: "h23" });
  return joined(kind === "verification" ? words.verify : kind !== "zero" && words.last_part, time, serial);
}

function showGrade(grade) {
  byId("grade").hidden = !grade;
  byId("grade").className = `grade ${grade?.colour ?? ""}`;
  draw("grade", grade, () => (grade ? [grade.name, element("small", grade.colour_name)] : []));
}

function showValues(found, withBar) {
  const failed = found.find((each) => each.decisive && !each.conforms);
  const shown = [...new Set([failed, ...found])].filter(Boolean).slice(0, 2).map(asDrawn);
  draw("values", shown, () => shown.map(valueLine));
  showBar(withBar ? shown[0] : undefined);
}

function valueLine({ label, text, unit }) {
  return element("div", [element("span", withSubscripts(label)), element("b", `${text} ${words.units[unit] ?? unit}`)]);
}

function showBar(found) {
  byId("bar").hidden = !found || found.attribute || found.lower === null || found.upper === null;
  if (byId("bar").hidden) return;
  write("lower", number(found.lower));
  write("upper", number(found.upper));
  // The tolerance takes the middle 60 % of the bar.
  const percent = 20 + (60 * (found.value - found.lower)) / (found.upper - found.lower);
  byId("needle").style.left = `${Math.min(99, Math.max(1, percent))}%`;
}

function showJob(job, notices) {
  write("idle-notice", notices.find(({ code }) => code === "not_commissioned")?.message ?? "");
  write("idle-name", job ? (job.name ?? job.recipe) : words.no_job);
  write("idle-about", job ? joined(job.purpose !== "final" && job.purpose_name, job.title, job.drawing, job.customer, job.order) : "");
  const limits = job?.limits.slice(0, 4) ?? [];
  draw("idle-facts", limits, () => limits.map(({ label, text }) => element("div", [element("dt", withSubscripts(label)), element("dd", text)])));
}
