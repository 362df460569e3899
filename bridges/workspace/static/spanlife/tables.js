"use strict";

// A table too wide for a phone becomes a list of its rows, each cell under its column's name.
// On a wider screen it scrolls, and the keyboard can reach it.
(() => {
  const PHONE = matchMedia("(max-width: 40rem)");
  const LONGEST_HALF_CELL = 40;

  // Calls `visit` with each cell and its first column, allowing for cells that span several rows or columns.
  function eachCell(section, visit) {
    const takenUntil = [];
    [...section.rows].forEach((row, place) => {
      let column = 0;
      for (const cell of row.cells) {
        while (takenUntil[column] > place) column++;
        visit(cell, column);
        for (let step = 0; step < cell.colSpan; step++) takenUntil[column++] = place + cell.rowSpan;
      }
    });
  }

  function label(table) {
    const names = [];
    const words = (cell) => cell.textContent.trim().replace(/\s+/g, " ");
    eachCell(table.tHead, (cell, column) => {
      if (cell.querySelector(":scope > .sl-unseen:only-child")?.textContent.trim() === words(cell)) return;
      // A second line under the name is left out.
      const name = (cell.querySelector("div, br") && cell.firstChild.textContent.trim()) || words(cell);
      for (let at = column; at < column + cell.colSpan; at++) names[at] = [names[at], name].filter(Boolean).join(": ");
    });
    for (const section of [...table.tBodies, table.tFoot].filter(Boolean)) {
      eachCell(section, (cell, column) => {
        const hasField = cell.querySelector("input:not([type=hidden]), select");
        if (cell.colSpan === 1 && names[column]) cell.dataset.label = names[column];
        const isLong = hasField ? cell.querySelector("[type=file]") : words(cell).length > LONGEST_HALF_CELL;
        cell.classList.toggle("sl-whole-row", Boolean(isLong) || cell.colSpan > 1);
        cell.classList.toggle("sl-blank", !words(cell) && !hasField && !cell.querySelector("img"));
      });
    }
  }

  function fit() {
    for (const frame of document.querySelectorAll(".sl-scroll")) {
      const table = frame.querySelector(":scope > .sl-table");
      const overflows = () => frame.scrollWidth > frame.clientWidth + 4;
      if (!PHONE.matches) table?.classList.remove("sl-stacked");
      else if (table?.tHead && (table.matches(".sl-stacked") || overflows())) {
        label(table);
        table.classList.add("sl-stacked");
      }
      if (overflows()) frame.tabIndex = 0;
    }
  }

  let waiting = false;
  function fitSoon() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      fit();
    });
  }

  addEventListener("resize", fitSoon);
  addEventListener("load", fitSoon);
  document.addEventListener("toggle", fitSoon, { capture: true });
  document.addEventListener("DOMContentLoaded", () => {
    fit();
    // The labels of the theme's own lists, which it would capitalise word by word.
    for (const cell of document.querySelectorAll("#result_list [data-label]")) {
      cell.dataset.label = cell.dataset.label.replace(/^[a-z]/, (letter) => letter.toUpperCase());
    }
    new MutationObserver(fitSoon).observe(document.body, { childList: true, subtree: true });
  });
})();
