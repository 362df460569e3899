"use strict";

// Live parts: while an element has data-busy, every element with data-live and an id is fetched again.
(() => {
  const SHORTEST_PAUSE = 1000;
  const LONGEST_PAUSE = 10000;
  const lastSeen = new Map();

  function replace(part, fresh) {
    if (lastSeen.get(part.id) === fresh.outerHTML) return false;
    lastSeen.set(part.id, fresh.outerHTML);
    const focused = part.contains(document.activeElement) ? document.activeElement.getAttribute("href") : null;
    for (const details of part.querySelectorAll("details[id]")) {
      if (details.open) fresh.querySelector(`#${CSS.escape(details.id)}`)?.setAttribute("open", "");
    }
    part.replaceWith(fresh);
    if (focused) fresh.querySelector(`[href="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
    return true;
  }

  async function refresh(pause) {
    const busy = document.querySelector("[data-busy]");
    if (!busy) return;
    const started = performance.now();
    let changed = false;
    if (!document.hidden) {
      const address = busy.closest("[data-live]")?.dataset.live || location.href;
      const response = await fetch(address, { headers: { "X-Live-Update": "1" } }).catch(() => null);
      if (response?.ok) {
        const fetched = new DOMParser().parseFromString(await response.text(), "text/html");
        const parts = [...document.querySelectorAll("[data-live][id]")];
        // The page has become another, such as the sign-in page.
        if (!parts.some((part) => fetched.getElementById(part.id))) return;
        for (const part of parts) {
          const fresh = fetched.getElementById(part.id);
          if (fresh && replace(part, fresh)) changed = true;
        }
      }
    }
    // A server that answers slowly is asked less often.
    const took = performance.now() - started;
    const next = Math.min(Math.max(changed ? SHORTEST_PAUSE : pause * 1.3, 3 * took), LONGEST_PAUSE);
    setTimeout(refresh, next, next);
  }

  document.addEventListener("DOMContentLoaded", () => setTimeout(refresh, SHORTEST_PAUSE, SHORTEST_PAUSE));
})();

// Grids: add rows, move down with Enter, number cores, share a unit, and paste a block of cells.
(() => {
  const rowsOf = (grid) => [...grid.querySelectorAll("tbody > [data-row]")];
  const cellsOf = (row) => [...row.querySelectorAll("input:not([type=hidden], [type=checkbox]), select")];

  function addRow(grid) {
    const template = grid.querySelector("template");
    if (!template) return null;
    const total = grid.querySelector(`[name="${grid.dataset.grid}-TOTAL_FORMS"]`);
    const index = Number(total.value);
    const html = template.innerHTML.replaceAll("__prefix__", index).replaceAll("__number__", index + 1);
    grid.querySelector("tbody").insertAdjacentHTML("beforeend", html);
    total.value = index + 1;
    return rowsOf(grid).at(-1);
  }

  function rowBelow(grid, row) {
    const rows = rowsOf(grid);
    return rows[rows.indexOf(row) + 1] ?? addRow(grid);
  }

  function giveLabel(grid, row) {
    const label = row.querySelector('[name$="-label"]');
    if (!label || label.value || !cellsOf(row).some((cell) => cell.value)) return;
    const numbers = [...grid.querySelectorAll('[name$="-label"]')].map((one) => (/^\d+$/.test(one.value) ? +one.value : 0));
    label.value = Math.max(0, ...numbers) + 1;
  }

  // A profile has one unit, chosen above it. Each row still sends its own, which shows only if they differ or are refused.
  function shareUnit(grid, chosen) {
    const shared = grid.querySelector("[data-unit]");
    if (!shared) return;
    const units = [];
    for (const row of rowsOf(grid)) {
      const unit = row.querySelector('[name$="-unit"]');
      if (cellsOf(row).some((cell) => cell !== unit && cell.value)) units.push(unit);
      else if (grid.matches(".sl-one-unit")) unit.value = "";
    }
    if (chosen) units.forEach((unit) => (unit.value = chosen));
    const given = [...new Set(units.map((unit) => unit.value).filter(Boolean))];
    if (given.length) shared.value = given.length === 1 ? given[0] : "";
    if (shared.value) units.forEach((unit) => (unit.value = shared.value));
    const refused = !shared.value && units.some((unit) => unit.matches("[aria-invalid]"));
    grid.classList.toggle("sl-one-unit", !refused && (!given.length || Boolean(shared.value)));
  }

  function fill(cell, text) {
    const matches = (option) => [option.value, option.text].some((one) => one.toLowerCase() === text.toLowerCase());
    // Text that names no option is kept as one, for the server to refuse by name.
    if (cell.options && ![...cell.options].some(matches)) cell.add(new Option(text, text));
    cell.value = cell.options ? [...cell.options].find(matches).value : text;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function paste(grid, start, lines) {
    const note = grid.querySelector("[data-paste-note]");
    let row = start.closest("[data-row]");
    const column = cellsOf(row).indexOf(start);
    // A depth never comes with a slice's limits, so two columns of a profile are depth and content.
    if (start.name.endsWith("-depth_mm") && lines.every((line) => line.length === 2)) {
      lines = lines.map(([depth, content]) => [depth, "", "", content]);
    }
    const room = cellsOf(row).length - column;
    if (lines.some((line) => line.slice(room).some(Boolean))) {
      if (note) note.textContent = `Nothing was pasted: the block is wider than the ${room} columns from here on.`;
      return;
    }
    if (note) note.textContent = "";
    const filled = [];
    for (const [place, line] of lines.entries()) {
      row = place ? rowBelow(grid, row) : row;
      if (!row) break;
      line.slice(0, room).forEach((text, offset) => fill(cellsOf(row)[column + offset], text));
      filled.push(row);
    }
    filled.forEach((one) => giveLabel(grid, one));
    shareUnit(grid);
  }

  function on(type, handle) {
    document.addEventListener(type, (event) => {
      const grid = event.target.closest?.("[data-grid]");
      if (grid) handle(event, grid, event.target.closest("[data-row]"));
    });
  }

  on("click", (event, grid) => {
    if (event.target.closest("[data-add-row]")) cellsOf(addRow(grid))[0].focus();
  });
  on("change", (event, grid, row) => {
    if (row && !event.target.name.endsWith("-label")) giveLabel(grid, row);
    shareUnit(grid, event.target.matches("[data-unit]") && event.target.value);
  });
  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll("[data-grid]").forEach((grid) => shareUnit(grid)));
  on("keydown", (event, grid, row) => {
    if (event.key !== "Enter" || event.isComposing || !event.target.matches("input[type=text]")) return;
    event.preventDefault();
    const below = rowBelow(grid, row);
    if (below) cellsOf(below)[cellsOf(row).indexOf(event.target)]?.focus();
  });
  on("paste", (event, grid, row) => {
    const text = event.clipboardData.getData("text/plain").replace(/(\r?\n)+$/, "");
    if (!row || !/[\t\n]/.test(text) || grid.querySelector("[type=file]")) return;
    event.preventDefault();
    paste(grid, event.target, text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim())));
  });
})();

// The theme copies a chosen file's name into the nearest text box, which only its own file widget has for that.
document.addEventListener(
  "change",
  (event) => event.target.matches(":is(.sl-page, .sl-grid) [type=file]") && event.stopPropagation(),
  { capture: true },
);

// Select2, which draws the admin's searchable choices, leaves them without their label.
(() => {
  function nameChoices() {
    for (const select of document.querySelectorAll("select.select2-hidden-accessible")) {
      for (const part of select.nextElementSibling.querySelectorAll("[role=combobox], [role=textbox]")) {
        part.removeAttribute("aria-labelledby");
        part.setAttribute("aria-label", select.labels[0]?.textContent.trim() ?? select.name);
      }
    }
  }

  // They are drawn in jQuery's own queue, which may run after the page has loaded.
  document.addEventListener("DOMContentLoaded", () => window.django?.jQuery?.(nameChoices));
})();
