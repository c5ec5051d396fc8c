// The one template of every PDF. Its data is a Report of _report.py, as JSON.
#let report = json(bytes(sys.inputs.report))

#let ink = rgb("#1b2430")
#let muted = rgb("#56616f")
#let rule = rgb("#c9cfd8")
#let tint = rgb("#f2f4f7")

// A long serial number has no space to break at, and would run over its neighbour.
#show regex("\S{32,}"): word => word.text.clusters().map(box).join()

// The standards' symbols, which plain text writes with an underscore.
#show regex("\b(d_ch[12]|F_ch|A_cal|D_[io])\b"): it => {
  let (letter, index) = it.text.split("_")
  [#letter#sub(typographic: false, index)]
}

#set document(title: report.title)
#set text(font: "Libertinus Serif", size: 10pt, fill: ink, lang: report.language)
#set block(spacing: 10pt)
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
  columns: if it.items.len() > 3 { (5fr, 4fr, 5fr, 4fr) } else { (2fr, 3fr) },
  column-gutter: 8pt,
  row-gutter: 7pt,
  ..it.items.map(((label, value)) => (par(leading: 3pt, text(fill: muted, label)), par(leading: 3pt, value))).flatten(),
)

// A column's share of the width: its heading's longest word, or its longest cell up to a point.
#let share(it, x) = {
  let word = calc.max(..it.header.at(x).split(" ").map(word => word.clusters().len()))
  let cell = calc.max(0, ..it.rows.map(row => row.at(x).clusters().len()))
  (calc.max(word * 1.2, calc.min(cell, 30)) + 3) * 1fr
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
  let colour = if it.passed { rgb("#137a3a") } else { rgb("#c0261c") }
  block(
    width: 100%,
    inset: 9pt,
    breakable: false,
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

#let signatures(it) = block(inset: (top: 24pt), breakable: false, grid(
  columns: it.labels.map(_ => 1fr),
  column-gutter: 20pt,
  inset: (top: 4pt),
  stroke: (top: 0.5pt + ink),
  ..it.labels.map(label => text(size: 8.5pt, fill: muted, label)),
))

#let draw = (
  heading: it => heading(level: 2, it.text),
  text: it => par(it.text),
  facts: facts,
  grid: data-grid,
  chart: it => image(bytes(it.svg), format: "svg"),
  verdict: verdict,
  signatures: signatures,
)

#block(width: 100%, inset: (bottom: 8pt), stroke: (bottom: 1.2pt + rgb("#1d5fbf")), stack(
  spacing: 8pt,
  text(size: 18pt, weight: "bold", report.title),
  text(fill: muted, report.subtitle),
))

// Signatures stay on one page with the sentences that they stand under.
#let signed = report.blocks.rev().position(it => it.kind not in ("text", "signatures"))
#let closing = report.blocks.len() - if signed == none { 0 } else { signed }
#for it in report.blocks.slice(0, closing) { draw.at(it.kind)(it) }
#block(breakable: false, width: 100%, for it in report.blocks.slice(closing) { draw.at(it.kind)(it) })
