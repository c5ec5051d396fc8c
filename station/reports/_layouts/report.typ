// The one template of every PDF. Its data is a Report of _report.py, as JSON.
#let report = json(bytes(sys.inputs.report))

#let ink = rgb("#1b2430")
#let muted = rgb("#56616f")
#let rule = rgb("#c9cfd8")
#let tint = rgb("#f2f4f7")

// A long serial number has no space to break at, and would run over its neighbour.
#show regex("\S{32,}"): word => word.text.clusters().map(box).join()

// The standards' symbols, which plain text writes with an underscore.
#show regex("\b[dDFAQBS]_(ch[12]?|ax|cal|MS|MP|[io](,ch)?)\b"): it => {
  let (letter, index) = it.text.split("_")
  [#letter#sub(typographic: false, index)]
}

// A letter has to fit its page.
#let head = report.letterhead
#let dense = head != none

#set document(
  title: report.title,
  date: {
    let (year, month, day, hour, minute, second) = report.dated
    datetime(year: year, month: month, day: day, hour: hour, minute: minute, second: second)
  },
)
#set text(font: "Libertinus Serif", size: if dense { 9pt } else { 10pt }, fill: ink, lang: report.language)
#set block(spacing: if dense { 7pt } else { 10pt })
#set par(spacing: 7pt, leading: 4pt) if dense
#show heading: set block(above: 11pt, below: 6pt) if dense
#set page(
  paper: "a4",
  margin: (left: 22mm, right: 15mm, top: 16mm, bottom: 20mm),
  footer: context {
    set text(size: 8pt, fill: muted)
    grid(
      columns: (1fr, auto),
      gutter: 12pt,
      report.footer, counter(page).display("1 / 1", both: true),
    )
  },
  foreground: if report.draft != none {
    rotate(-40deg, text(size: 84pt, weight: "bold", fill: ink.transparentize(88%), report.draft))
  },
)

#let facts(it) = grid(
  columns: if it.items.len() <= 3 { (2fr, 3fr) } else if dense { (6fr, 7fr) * 2 } else { (5fr, 4fr) * 2 },
  column-gutter: 8pt,
  row-gutter: if dense { 4.5pt } else { 7pt },
  ..it.items.map(((label, value)) => (par(leading: 3pt, text(fill: muted, label)), par(leading: 3pt, value))).flatten(),
)

// A column's share of the width: its heading's longest word, or its longest cell up to a point.
#let share(it, x) = {
  let word = calc.max(..it.header.at(x).split(" ").map(word => word.clusters().len()))
  let cell = calc.max(0, ..it.rows.map(row => row.at(x).clusters().len()))
  (calc.max(word * 1.5, calc.min(cell, if dense { 55 } else { 30 })) + 3) * 1fr
}

#let data-grid(it) = table(
  columns: range(it.header.len()).map(x => share(it, x)),
  align: (x, _) => horizon + if x in it.numeric { right } else { left },
  inset: (x: 6pt, y: 3.6pt),
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.3pt + rule }),
  fill: (_, y) => if y == 0 { tint },
  table.header(..it.header.map(strong)),
  ..it.rows.flatten(),
)

#let verdict(it) = {
  let colour = if it.doubtful { rgb("#8a5200") } else if it.passed { rgb("#137a3a") } else { rgb("#c0261c") }
  block(
    width: 100%,
    inset: 9pt,
    breakable: false,
    sticky: true,
    fill: colour.lighten(92%),
    stroke: (left: 3pt + colour),
    grid(
      columns: (auto, 1fr),
      gutter: 14pt,
      align: horizon,
      text(size: 14pt, weight: "bold", fill: colour, it.text), it.detail,
    ),
  )
}

#let histogram(it) = block(breakable: false, grid(
  columns: (1fr, 1fr),
  column-gutter: 8pt,
  align: horizon,
  box(width: 90%, height: 52pt, {
    let tallest = calc.max(..it.counts)
    let bar = 100% / it.counts.len()
    for (index, count) in it.counts.enumerate() {
      place(bottom, dx: index * bar, dy: -11pt, rect(
        width: bar, height: 38pt * count / tallest, fill: rgb("#8fb1e3"), stroke: 0.4pt + white,
      ))
    }
    place(bottom, dy: -11pt, line(length: 100%, stroke: 0.5pt + muted))
    for (across, label) in it.limits {
      place(top, dx: across * 100%, line(angle: 90deg, length: 43pt, stroke: 0.8pt + rgb("#c0261c")))
      place(bottom, dx: across * 100% - 25pt, box(width: 50pt, align(center, text(size: 7.5pt, label))))
    }
  }),
  grid(
    columns: (auto, 1fr, auto, auto),
    gutter: 6pt,
    ..it.items.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
  ),
))

#let signatures(it) = block(inset: (top: 24pt), breakable: false, grid(
  columns: it.labels.map(_ => 1fr),
  column-gutter: 20pt,
  inset: (top: 4pt),
  stroke: (top: 0.5pt + ink),
  ..it.labels.map(label => text(size: 8.5pt, fill: muted, label)),
))

#let draw = (
  heading: it => heading(level: 2, it.text),
  text: it => par(if it.small { text(size: 7.5pt, fill: muted, it.text) } else { it.text }),
  histogram: histogram,
  facts: facts,
  grid: data-grid,
  chart: it => image(bytes(it.svg), format: "svg"),
  verdict: verdict,
  signatures: signatures,
)

#let title = stack(
  spacing: 8pt,
  text(size: 18pt, weight: "bold", report.title),
  text(fill: muted, report.subtitle),
)
#let maker(it) = grid(
  columns: (auto, 1fr),
  column-gutter: if it.logo.len() > 0 { 10pt } else { 0pt },
  align: horizon,
  if it.logo.len() > 0 {
    let logo = image.with(bytes(it.logo))
    context if measure(logo(height: 36pt)).width > 110pt { logo(width: 110pt) } else { logo(height: 36pt) }
  },
  stack(spacing: 5pt, text(size: 11pt, weight: "bold", it.name), text(fill: muted, it.address)),
)
#block(
  width: 100%,
  inset: (bottom: 8pt),
  stroke: (bottom: 1.2pt + rgb("#1d5fbf")),
  if head == none { title } else {
    grid(columns: (1fr, auto), column-gutter: 16pt, align: (horizon, horizon + right), maker(head), title)
  },
)

// Signatures stay on one page with the heading and the sentences that they stand under.
#let signed = report.blocks.rev().position(it => it.kind not in ("text", "signatures"))
#let closing = report.blocks.len() - if signed == none { 0 } else { signed }
#if closing > 0 and report.blocks.at(closing - 1).kind == "heading" { closing -= 1 }
#for it in report.blocks.slice(0, closing) { draw.at(it.kind)(it) }
#block(breakable: false, width: 100%, above: 11pt, for it in report.blocks.slice(closing) { draw.at(it.kind)(it) })
