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
    // Text must not run on from a figure that is set against it.
    inset: (x, _) => (rest: 0.45em, left: if x > 0 and item.numeric.at(x - 1) and not item.numeric.at(x) { 1.2em } else { 0.45em }),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(200) }),
    table.header(..item.rows.first().map(cell => table.cell(align: bottom, fill: luma(243), cell))),
    ..item.rows.slice(1).flatten().map(cell => table.cell(breakable: cell.len() > 1000, cell)),
  )
}

#let head = [
  #text(size: 18pt, weight: "bold", report.title)
  #v(-0.6em)
  #text(size: 11pt, fill: grey, report.subtitle)
  #if report.notice != "" { callout(colours.attention, report.notice) }
]

// Never split over pages. What is taller than a page is set wider, and shrunk to fit.
#let on-one-page(body) = block(breakable: false, above: 2.2em, layout(page => {
  let height(factor) = measure(block(width: page.width / factor, body)).height
  let factor = 1.0
  while factor > 0.3 and height(factor) * factor > page.height { factor -= 0.04 }
  if factor == 1.0 { return block(width: 100%, body) }
  let wide = block(width: page.width / factor, height: height(factor), body)
  block(width: 100%, height: height(factor) * factor, place(top + left, scale(factor * 100%, origin: top + left, wide)))
}))

// A finding is solid, a gap is a dashed outline, and a caveat is small print.
#let remarks(item) = {
  let body = [#block(sticky: true, below: 0.8em, strong(item.title)) #list(spacing: 0.7em, ..item.items)]
  if item.look == "finding" {
    block(width: 100%, inset: 8pt, fill: colours.attention.lighten(92%), stroke: (left: 3pt + colours.attention), body)
  } else if item.look == "gap" {
    block(width: 100%, inset: 8pt, stroke: (paint: luma(130), thickness: 0.6pt, dash: "dashed"), text(size: 8pt, body))
  } else {
    block(small(body))
  }
}

#let draw(items, room) = for item in items {
  if item.kind == "part" {
    on-one-page({
      if item.first { head }
      draw(item.blocks, room)
    })
  } else if item.kind == "remarks" {
    remarks(item)
  } else if item.kind == "charts" {
    grid(columns: if item.charts.len() > 1 { (1fr, 1fr) } else { 125mm }, gutter: 5mm, ..item.charts.map(chart => {
      text(size: 8pt, weight: "bold", chart.title)
      image(bytes(chart.svg), format: "svg", width: 100%, alt: chart.title)
      if chart.note != "" { par(small(chart.note)) }
    }))
  } else if item.kind == "photographs" {
    grid(columns: (1fr, 1fr), gutter: 6mm, ..item.photos.map(photo => block(breakable: false, width: 100%, {
      box(height: 62mm, width: 100%, fill: luma(246), {
        image(bytes(photo.svg), format: "svg", width: 100%, height: 100%, fit: "contain", alt: photo.title)
      })
      block(above: 0.7em)[#photo.title \ #small(photo.place)]
    })))
  } else if item.kind == "heading" {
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

#if report.blocks.len() == 0 or report.blocks.first().kind != "part" { head }
#let turn = report.blocks.position(item => item.kind == "sideways")
#draw(report.blocks.slice(0, turn), 800pt)
#if turn != none { page(flipped: true, draw(report.blocks.slice(turn), 1200pt)) }
