import { pickPosition } from "./position.js";
import { showStock } from "./stock.js";

const root = document.querySelector("[data-map]");
const options = JSON.parse(document.getElementById("map-options").textContent);
(root.dataset.map === "position" ? pickPosition : showStock)(root, options);
