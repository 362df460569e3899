// The stock's map: a legend, a card for the bridges under a click, and buttons in the list that lead here.

import { CLOSE_ZOOM, createMap, fetched, fit } from "./base.js";

const NO_POSITIONS = "To see these bridges on the map, set their positions in their forms, or import latitude and longitude.";
const counted = (count) => count.toLocaleString("en");

function legendItem({ label, colour, path, bridges }) {
  const item = document.createElement("li");
  item.innerHTML = '<svg class="sl-symbol" viewBox="-8 -8 16 16" aria-hidden="true"><path/></svg>';
  item.querySelector("path").setAttribute("d", path);
  item.querySelector("path").setAttribute("fill", `var(--sl-on-${colour})`);
  item.append(`${label} `, Object.assign(document.createElement("b"), { textContent: counted(bridges.length) }));
  return item;
}

export function showStock(root, options) {
  const { map, symbols, extent, say } = createMap(root, options);
  const chooser = root.querySelector("[name=by]");
  const by = () => chooser?.value ?? "";
  let asked = 0;
  let fitted = false;

  async function load() {
    const turn = ++asked;
    const data = await fetched(`${options.bridges}&by=${by()}`).then((one) => one.json(), () => null);
    if (turn !== asked) return;
    symbols.show(data ?? { groups: [] });
    root.querySelector(".sl-legend").replaceChildren(...symbols.groups.filter((one) => one.bridges.length).map(legendItem));
    if (!data) return say("The bridges could not be loaded. Reload the page.");
    const places = symbols.all().map((one) => one.place);
    const empty = !places.length && !options.outlines && !options.tiles;
    root.classList.toggle("sl-no-map", empty);
    if (places.length) say(data.unplaced ? `${counted(data.unplaced)} without a position` : "");
    else say(data.unplaced ? NO_POSITIONS : "No bridge matches.");
    if (fitted) return;
    fitted = places.length > 0;
    map.invalidateSize();
    fit(map, fitted ? L.latLngBounds(places) : await extent);
  }

  async function openCard(bridges) {
    const query = new URLSearchParams(bridges.slice(0, options.cardHolds).map((one) => ["id", one.id]));
    const card = document.createElement("div");
    const html = await fetched(`${options.card}?${query}&by=${by()}`).then((one) => one.text(), () => null);
    card.innerHTML = html ?? "It could not be loaded. Reload the page.";
    if (bridges.length > options.cardHolds) card.append(`And ${counted(bridges.length - options.cardHolds)} more here.`);
    const { x: width, y: height } = map.getSize();
    const room = { maxWidth: Math.min(320, width - 110), maxHeight: height - 90, autoPanPaddingTopLeft: [50, 8] };
    L.popup({ ...room, offset: [0, 0] }).setLatLng(bridges[0].place).setContent(card).openOn(map);
    return card;
  }

  map.on("click", ({ containerPoint, latlng }) => {
    const near = symbols.near(containerPoint);
    const apart = near.some((one) => !one.place.equals(near[0].place, 1e-4));
    if (near.length > options.cardHolds && apart) map.setView(latlng, map.getZoom() + 2);
    else if (near.length) openCard(near);
  });
  map.on("mousemove", L.Util.throttle(({ containerPoint }) => {
    map.getContainer().classList.toggle("sl-over", !map.dragging.moving() && symbols.near(containerPoint).length > 0);
  }, 80));

  document.addEventListener("click", async ({ target }) => {
    const id = target.closest("[data-locate]")?.dataset.locate;
    const bridge = id && symbols.all().find((one) => one.id === Number(id));
    if (!bridge) return;
    map.setView(bridge.place, Math.max(map.getZoom(), CLOSE_ZOOM - 2), { animate: false });
    const card = await openCard([bridge]);
    root.scrollIntoView({ block: "nearest" });
    card.querySelector("a")?.focus({ preventScroll: true });
    card.addEventListener("keydown", ({ key }) => {
      if (key !== "Escape") return;
      map.closePopup();
      document.querySelector(`[data-locate="${id}"]`)?.focus();
    });
  });

  // The choice stays through the page's own links, which were written before it was made.
  const withChoice = (address) => {
    const url = new URL(address, location.href);
    if (by()) url.searchParams.set("by", by());
    else url.searchParams.delete("by");
    return url;
  };
  chooser?.addEventListener("change", () => {
    history.replaceState(null, "", withChoice(location.href));
    for (const link of document.querySelectorAll('.sl-page a[href^="?"]')) {
      const { search, hash } = withChoice(link.href);
      link.setAttribute("href", `${search || "?"}${hash}`);
    }
    map.closePopup();
    load();
  });

  // The list is replaced as results come in.
  const list = document.getElementById("ranking");
  if (list) new MutationObserver(load).observe(list.parentElement, { childList: true });
  load();
}
