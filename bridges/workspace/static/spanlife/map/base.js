// A map with the installation's background, and a layer for the bridges.

import { Symbols, colourOf } from "./symbols.js";

export const CLOSE_ZOOM = 15;

export async function fetched(address) {
  const response = await fetch(address);
  // A redirect leads to the sign-in page.
  if (!response.ok || response.redirected) throw new Error(`${address} answered ${response.status}`);
  return response;
}

export function fit(map, bounds) {
  if (bounds.isValid()) map.fitBounds(bounds, { padding: [24, 24], maxZoom: CLOSE_ZOOM, animate: false });
}

// Leaflet takes an attribution as HTML.
const asHtml = (text) => Object.assign(document.createElement("span"), { textContent: text }).innerHTML;

async function addOutlines(map, address) {
  const { roads, boundaries } = await (await fetched(address)).json();
  const shared = { renderer: L.canvas(), interactive: false };
  const lines = L.featureGroup([
    L.polyline(roads, { ...shared, weight: 1.25 }),
    L.polyline(boundaries, { ...shared, weight: 1.5, dashArray: "6 4" }),
  ]);
  const recolour = () => lines.setStyle({ color: colourOf(map.getContainer(), "field") });
  map.on("theme", recolour);
  recolour().addTo(map);
  return lines.getBounds();
}

// `extent` settles to the bounds of the outlines, for a map that has nothing else to show.
export function createMap(root, options) {
  const element = root.querySelector(".sl-map");
  const say = (text) => (root.querySelector("[role=status]").textContent = text);
  const still = { zoomAnimation: false, fadeAnimation: false };
  const map = L.map(element, { ...still, minZoom: 1, maxZoom: 19, zoomSnap: options.tiles ? 1 : 0.25 });
  map.setView([20, 0], 1);
  map.attributionControl.setPrefix(false).addAttribution(asHtml(options.attribution));
  L.control.scale({ imperial: false }).addTo(map);
  // The wheel scrolls the page, until the map is chosen.
  map.scrollWheelZoom.disable();
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());

  if (options.tiles) {
    // Public tile servers refuse requests that name no site.
    const tiles = L.tileLayer(options.tiles, { maxZoom: 19, referrerPolicy: "strict-origin" });
    tiles.once("tileerror", () => map.attributionControl.addAttribution("Some tiles could not be loaded")).addTo(map);
  }
  const symbols = new Symbols({ graticule: !options.tiles && !options.outlines }).addTo(map);
  map.on("theme", () => symbols.redraw());
  new MutationObserver(() => map.fire("theme")).observe(document.documentElement, { attributeFilter: ["class"] });
  new ResizeObserver(() => map.invalidateSize()).observe(element);

  const nothing = L.latLngBounds([]);
  const drawn = options.outlines ? addOutlines(map, options.outlines) : Promise.resolve(nothing);
  const extent = drawn.catch(() => map.attributionControl.addAttribution("The roads could not be loaded") && nothing);
  return { map, symbols, extent, say };
}
