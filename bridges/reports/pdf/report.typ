// Lays out the blocks of document.py. Every value is a string, which typst prints as it is.
#let report = json(bytes(sys.inputs.report))
#let grey = luma(90)
#let colours = (urgent: rgb("#b91c1c"), attention: rgb("#b45309"), ok: rgb("#15803d"), unknown: grey)

#set document(title: report.title + ": " + report.subtitle)
#set text(font: report.fonts, size: 9pt, lang: "en", ligatures: false)
// A name from another region than the rest is set in that region's font.
#show: body => if report.run_fonts.len() == 0 { body } else {
  show regex(report.run_pattern): run => text(font: report.run_fonts.at(run.text, default: report.fonts), run)
  body
}
#set par(leading: 0.55em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 22mm, bottom: 20mm),
  header: text(size: 7.5pt, grid(
    columns: (1fr, auto),
    gutter: 1em,
    text(fill: grey, report.title),
    text(fill: colours.urgent, weight: "bold", report.banner),
  )),
  footer: context text(size: 7.5pt, fill: grey)[
    #report.footer #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10pt)
#show heading: set block(above: 1.5em, below: 0.8em)

#let small(body) = text(size: 7.5pt, fill: grey, body)

#let callout(colour, body) = block(
  width: 100%, inset: 9pt, fill: colour.lighten(92%), stroke: (left: 3pt + colour), breakable: false, body,
)

#let data-table(item, room) = {
  // Shrink the type of a wide table until its columns fit across the page.
  set text(size: calc.max(5pt, calc.min(8pt, room / item.widths.sum())))
  table(
    columns: item.widths.map(width => width * 1fr),
    align: item.numeric.map(numeric => if numeric { right } else { left }),
    inset: (x: 0.45em, y: 0.45em),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(200) }),
    table.header(..item.rows.first().map(cell => table.cell(align: bottom, fill: luma(243), cell))),
    ..item.rows.slice(1).flatten().map(cell => table.cell(breakable: cell.len() > 1000, cell)),
  )
}

#text(size: 18pt, weight: "bold", report.title)
#v(-0.6em)
#text(size: 11pt, fill: grey, report.subtitle)
#if report.notice != "" { callout(colours.attention, report.notice) }

#let draw(items, room) = for item in items {
  if item.kind == "heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, item.text)
  } else if item.kind == "paragraph" {
    par(if item.small { small(item.text) } else { item.text })
  } else if item.kind == "bullets" {
    list(spacing: 0.9em, ..item.items)
  } else if item.kind == "verdict" {
    let colour = colours.at(item.rating)
    callout(colour, [#text(weight: "bold", fill: colour, item.label) \ #item.text])
  } else if item.kind == "facts" {
    block(breakable: item.pairs.flatten().join(default: "").len() > 2000, grid(
      columns: (40mm, 1fr),
      row-gutter: 0.7em,
      ..item.pairs.map(((name, value)) => (text(fill: grey, name), value)).flatten(),
    ))
  } else if item.kind == "table" {
    data-table(item, room)
  } else if item.kind == "chart" {
    block(breakable: false, above: 1.5em, {
      heading(level: 2, item.title)
      image(bytes(item.svg), format: "svg", width: 72%, alt: item.title)
      if item.note != "" { par(small(item.note)) }
    })
  } else if item.kind == "signatures" {
    block(breakable: false, above: 1em, inset: (top: 12mm), grid(
      columns: item.roles.map(_ => 1fr),
      gutter: 10mm,
      ..item.roles.map(role => block(width: 100%, stroke: (top: 0.5pt), inset: (top: 4pt), small(role))),
    ))
  }
}

#let turn = report.blocks.position(item => item.kind == "sideways")
#draw(report.blocks.slice(0, turn), 800pt)
#if turn != none { page(flipped: true, draw(report.blocks.slice(turn), 1200pt)) }
