// One canvas for all the bridges. An element for each would not stay smooth with thousands.

const SPRITE = 20;
const REACH = 12;
const WORLD = L.CRS.EPSG3857;

export const colourOf = (element, name) => getComputedStyle(element).getPropertyValue(`--sl-${name}`).trim();

function sprite(group, size, element) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = Math.ceil(SPRITE * size);
  const pen = canvas.getContext("2d");
  const path = new Path2D(group.path);
  pen.setTransform(size, 0, 0, size, canvas.width / 2, canvas.height / 2);
  Object.assign(pen, { lineWidth: 2, lineJoin: "round" });
  Object.assign(pen, { strokeStyle: colourOf(element, "surface"), fillStyle: colourOf(element, `on-${group.colour}`) });
  pen.stroke(path);
  pen.fill(path);
  return canvas;
}

function unpacked(points, steps) {
  const bridges = [];
  for (let at = 0; at < points.length; at += 3) {
    const place = L.latLng(points[at + 1] / steps, points[at + 2] / steps);
    const { x, y } = WORLD.latLngToPoint(place, 0);
    bridges.push({ id: points[at], place, x, y });
  }
  return bridges;
}

export const Symbols = L.Layer.extend({
  groups: [],

  onAdd(map) {
    this.canvas = L.DomUtil.create("canvas", "sl-symbols", map.createPane("symbols"));
    // A crowded canvas is only carried along while the map moves, and drawn again when it stops.
    map.on("move", () => this.crowded || this.redraw());
    map.on("moveend resize", this.redraw, this);
  },

  // The first group is the most pressing, and is drawn on top.
  show({ groups, steps }) {
    this.groups = groups.map((group) => ({ ...group, bridges: unpacked(group.points, steps) }));
    this.redraw();
  },

  all() {
    return this.groups.flatMap((group) => group.bridges);
  },

  // Those within reach of a point of the map's box, nearest first.
  near(point) {
    const { scale, left, top } = this.view();
    const distance = (one) => Math.hypot(one.x * scale - left - point.x, one.y * scale - top - point.y);
    return this.all().filter((one) => distance(one) <= REACH).sort((a, b) => distance(a) - distance(b));
  },

  view() {
    const { x, y } = this._map.getPixelBounds().min;
    return { scale: 2 ** this._map.getZoom(), left: x, top: y };
  },

  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  },

  draw() {
    const { canvas, _map: map } = this;
    const { x: width, y: height } = map.getSize();
    const { scale, left, top } = this.view();
    const ratio = devicePixelRatio;
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const pen = canvas.getContext("2d");
    if (this.options.graticule) this.drawGraticule(pen, ratio);

    // Of the bridges within one small cell only the most pressing could be seen, so only that one is drawn.
    const cell = 5;
    const taken = new Set();
    const shown = this.groups.map((group) =>
      group.bridges.filter((one) => {
        const x = one.x * scale - left;
        const y = one.y * scale - top;
        if (x < -SPRITE || y < -SPRITE || x > width + SPRITE || y > height + SPRITE) return false;
        const key = (Math.floor((one.x * scale) / cell) % 4096) * 4096 + (Math.floor((one.y * scale) / cell) % 4096);
        return !taken.has(key) && taken.add(key);
      }),
    );
    this.crowded = taken.size > 2000;
    const size = ratio * (this.crowded ? 0.55 : taken.size > 400 ? 0.75 : 1);
    for (let place = shown.length - 1; place >= 0; place--) {
      const image = sprite(this.groups[place], size, canvas);
      const half = image.width / 2;
      for (const { x, y } of shown[place]) {
        pen.drawImage(image, Math.round((x * scale - left) * ratio - half), Math.round((y * scale - top) * ratio - half));
      }
    }
  },

  // With no tiles, lines of latitude and longitude say where the map is.
  drawGraticule(pen, ratio) {
    const map = this._map;
    const bounds = map.getBounds();
    const { x: width, y: height } = map.getSize();
    const least = (110 * 360) / WORLD.scale(map.getZoom());
    const power = 10 ** Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].map((one) => one * power).find((one) => one >= least);
    const label = (degrees, signs) => `${+Math.abs(degrees).toFixed(6)}°${signs[+(degrees < 0)]}`;
    const within = (low, high) => {
      const first = Math.ceil(low / step);
      return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
    };
    const colours = { strokeStyle: colourOf(this.canvas, "line"), fillStyle: colourOf(this.canvas, "muted") };
    pen.save();
    pen.scale(ratio, ratio);
    Object.assign(pen, colours, { font: "10px Inter, sans-serif", textAlign: "right" });
    for (const longitude of within(Math.max(bounds.getWest(), -180), Math.min(bounds.getEast(), 180))) {
      const { x } = map.latLngToContainerPoint([0, longitude]);
      pen.moveTo(x + 0.5, 0);
      pen.lineTo(x + 0.5, height);
      if (x > 100 && x < width - 50) pen.fillText(label(longitude, "EW"), x - 4, 12);
    }
    for (const latitude of within(Math.max(bounds.getSouth(), -85), Math.min(bounds.getNorth(), 85))) {
      const { y } = map.latLngToContainerPoint([latitude, 0]);
      pen.moveTo(0, y + 0.5);
      pen.lineTo(width, y + 0.5);
      pen.fillText(label(latitude, "NS"), width - 4, y - 4);
    }
    pen.stroke();
    pen.restore();
  },

  initialize(options) {
    L.setOptions(this, options);
  },
});
