// The map in a bridge's form. A click fills in the position's fields, and typing in them moves the pin.

import { CLOSE_ZOOM, createMap, fetched, fit } from "./base.js";

export async function pickPosition(root, options) {
  const fields = ["latitude", "longitude"].map((name) => document.getElementById(`id_${name}`));
  if (fields.includes(null)) return;
  fields[0].closest(".form-row").after(root);
  root.hidden = false;
  const { map, symbols, extent, say } = createMap(root, options);
  const icon = L.divIcon({ className: "sl-pin", iconSize: [18, 18] });
  const pin = L.marker([0, 0], { icon, interactive: false, keyboard: false });
  let moved = false;

  function typed() {
    const [latitude, longitude] = fields.map((one) => (one.value.trim() ? Number(one.value.replace(",", ".")) : NaN));
    return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? L.latLng(latitude, longitude) : null;
  }

  function follow() {
    const place = typed();
    if (!place) return pin.remove();
    pin.setLatLng(place).addTo(map);
    if (!map.getBounds().contains(place)) map.panTo(place, { animate: false });
  }

  function set(place) {
    const { lat, lng } = place.wrap();
    [fields[0].value, fields[1].value] = [lat.toFixed(5), lng.toFixed(5)];
    fields.forEach((one) => one.dispatchEvent(new Event("change", { bubbles: true })));
    say(`The position is ${fields[0].value}, ${fields[1].value}. Save to keep it.`);
  }

  map.on("click", ({ latlng }) => set(latlng));
  map.on("keydown", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) set(map.getCenter());
  });
  fields.forEach((one) => one.addEventListener("change", follow));
  if (typed()) map.setView(typed(), CLOSE_ZOOM - 1);
  follow();
  map.once("dragstart zoomstart", () => (moved = true));

  // The other bridges help to find the place.
  const data = await fetched(options.bridges).then((one) => one.json(), () => null);
  if (data) symbols.show({ ...data, groups: [{ ...data.groups.at(-1), points: data.groups.flatMap((one) => one.points) }] });
  const places = symbols.all().map((one) => one.place);
  const bounds = places.length ? L.latLngBounds(places) : await extent;
  if (!typed() && !moved) fit(map, bounds);
}
