// Draws the layers of screen.py with Leaflet. Users' text only ever becomes textContent.
window.plannerMap = (() => {
  const FONT = "Helvetica, Arial, sans-serif";
  const CLICK_REACH = 9;
  const MOST_BASE_TOWNS = 10;
  const CELL = 4;
  const SEE_THROUGH = 0.5;
  const ruler = document.createElement("canvas").getContext("2d");

  const unpack = (packed) => JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(packed), (c) => c.charCodeAt(0))));
  const latLng = ([x, y]) => L.latLng(y, x);
  const boundsOf = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);
  const isMarker = (style) => style.shape !== "line" && style.shape !== "area";

  function element(tag, text, parent) {
    const made = document.createElement(tag);
    made.textContent = text;
    parent?.append(made);
    return made;
  }

  function control(map, position, content) {
    return Object.assign(L.control({ position }), { onAdd: () => content }).addTo(map);
  }

  const Marker = L.CircleMarker.extend({
    _updatePath() {
      this._parts = [this.options.outline.map(([x, y]) => this._point.add([x * this._radius, -y * this._radius]))];
      this._renderer._updatePoly(this, true);
    },
    _clickTolerance() {
      return 0.3 * this._radius + 2;
    },
  });

  function setUp(map, frame, isDark = false) {
    const hue = (colour) => (isDark && frame.inTheDark[colour]) || colour;
    const state = (map.planner = { frame, hue, drawn: [], renderers: {}, labelled: [], clickable: [], thick: [], renderer: L.canvas({ tolerance: 3 }) });
    const container = map.getContainer();
    container.classList.add("planner-map");
    container.classList.toggle("planner-dark", isDark);
    container.style.background = hue(frame.plane ? frame.colours.land : frame.colours.sea);
    map.attributionControl.setPrefix("Leaflet");
    state.credits = element("span", "");
    drawBasemap(map, frame);
    map.createPane("labels").style.zIndex = 620;
    state.legend = Object.assign(element("details", ""), { className: "planner-legend", open: true });
    L.DomEvent.disableClickPropagation(state.legend);
    state.legend.addEventListener("toggle", () => placeLabels(map));
    control(map, "topright", state.legend);

    let moved = false;
    const fit = () => {
      const size = map.getSize();
      if (moved || !size.x || !size.y) return;
      state.legend.open = size.x > 600;
      // The zoom is free, so that a plane of any size fits.
      Object.assign(map.options, { minZoom: -40, maxZoom: frame.plane ? 40 : 15 });
      map.fitBounds(boundsOf(frame.bounds), {
        paddingTopLeft: [55, 22],
        paddingBottomRight: [state.legend.open ? 235 : 55, 28],
        animate: false,
      });
      Object.assign(map.options, { minZoom: map.getZoom() - (frame.tiles ? 6 : 1.2), maxZoom: frame.plane ? map.getZoom() + 9 : 18 });
      map.fire("zoomlevelschange");
    };
    // Leaflet throws on a map with no view, which one without a size would be.
    if (!(map.getSize().x && map.getSize().y)) map.setView(boundsOf(frame.bounds).getCenter(), 0);
    fit();
    if (frame.toScale) scaleBar(frame.plane).addTo(map);
    // Leaflet's own focusing would scroll a half-hidden map into view, from under the click.
    container.addEventListener("pointerdown", () => ((moved = true), container.focus({ preventScroll: true })), true);
    // A map that was laid out in a hidden tab has no size until it is shown.
    const resizing = new ResizeObserver(() => (map.invalidateSize(), fit()));
    resizing.observe(container);
    map.on("unload", () => resizing.disconnect());
    // The wheel scrolls the page until the map has been clicked.
    map.on("focus click", () => map.scrollWheelZoom.enable()).on("mouseout", () => map.scrollWheelZoom.disable());
    map.on("zoomstart", () => map.getPane("labels").replaceChildren()).on("moveend", () => placeLabels(map));
    map.on("mousemove", (event) => container.classList.toggle("planner-clickable", !!keyAt(map, event.layerPoint)));
  }

  function drawBasemap(map, frame) {
    map.createPane("relief").style.cssText = "z-index: 160; pointer-events: none";
    for (const [pane, height] of [["land", 150], ["details", 170]]) {
      map.createPane(pane).style.cssText = `z-index: ${height}; pointer-events: none`;
      map.planner.renderers[pane] = L.canvas({ pane, padding: 0.3 });
      const options = { renderer: map.planner.renderers[pane], interactive: false };
      for (const { style, features } of frame[pane]) {
        for (const feature of features) pathOf(map, style, feature, options).addTo(map);
      }
    }
    if (frame.relief) {
      const picture = `data:image/png;base64,${frame.relief.png}`;
      L.imageOverlay(picture, boundsOf(frame.relief.bounds), { pane: "relief", alt: "" }).addTo(map);
    }
    if (frame.tiles) {
      const attribution = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>';
      L.tileLayer(frame.tiles, { attribution, opacity: 0.6, referrerPolicy: "origin" }).addTo(map);
    }
  }

  function scaleBar(plane) {
    const bar = L.control.scale({ imperial: false, maxWidth: 130 });
    // Leaflet takes a plane's unit for a metre, and ours is a kilometre.
    if (plane) bar._updateScales = (km) => bar._updateMetric(1000 * km);
    return bar;
  }

  function keyAt(map, point) {
    let best = { key: "", gap: CLICK_REACH };
    for (const { key, path } of map.planner.clickable) {
      const marker = path instanceof Marker;
      const gap = marker ? point.distanceTo(path._point) - path._radius : path.closestLayerPoint(point)?.distance;
      // Markers are drawn last, and win over the lines that end in them.
      if (marker ? gap < Math.min(2, best.gap) : gap < best.gap) best = { key, gap };
    }
    return best.key;
  }

  function pathOf(map, style, feature, options) {
    const { frame, hue } = map.planner;
    const size = feature.size ?? style.size;
    const points = feature.xy.map(latLng);
    const filled = { color: hue(style.outline), fillColor: hue(style.colour), fillOpacity: 1 };
    if (style.shape === "area") {
      const fillOpacity = frame.tiles ? SEE_THROUGH : 1;
      return L.polygon(points, { ...filled, weight: size, stroke: size > 0, fillOpacity, ...options });
    }
    if (isMarker(style)) {
      const outline = frame.outlines[style.shape];
      return new Marker(points[0], { ...filled, ...options, weight: style.rim, radius: size / 2, outline });
    }
    const dashes = style.dashed ? { dashArray: `${2 + 1.5 * size} ${2 + size}`, lineCap: "butt" } : {};
    return L.polyline(points, { ...options, color: hue(style.colour), weight: size, smoothFactor: 0.4, ...dashes });
  }

  function drawLayer(map, { style, features, bold, ink }) {
    const state = map.planner;
    const drawn = { paths: L.layerGroup().addTo(map), labelled: [], clickable: [], thick: [] };
    for (const feature of features) {
      const options = { renderer: state.renderer, interactive: !!(feature.tooltip || feature.key) };
      if (style.shape === "area" && !state.frame.tiles) {
        // It is seen under the relief, and pointed at through a clear twin on the top canvas.
        pathOf(map, style, feature, { renderer: state.renderers.land, interactive: false }).addTo(drawn.paths);
        Object.assign(options, { stroke: false, fill: false });
      }
      const path = pathOf(map, style, feature, options).addTo(drawn.paths);
      if (feature.key) drawn.clickable.push({ key: feature.key, path });
      if (feature.tooltip) path.bindTooltip(() => tooltip(feature.tooltip), { sticky: true });
      if (style.shape === "line" && (feature.size ?? style.size) >= 2) drawn.thick.push(path);
      if (isMarker(style)) {
        const look = { radius: 0.6 * (feature.size ?? style.size), bold, colour: state.hue(ink) };
        drawn.labelled.push({ priority: 0, ...feature, at: latLng(feature.xy[0]), ...look });
      }
    }
    return drawn;
  }

  function draw(map, { layers, notes, credits }) {
    const state = map.planner;
    // A canvas paints in the order of adding, so the layers under the first change can stay.
    const isSame = (one, other) => one === other || JSON.stringify(one) === JSON.stringify(other);
    let kept = 0;
    while (kept < state.drawn.length && isSame(layers[kept], state.layers[kept])) kept += 1;
    for (const { paths } of state.drawn.splice(kept)) paths.remove();
    state.drawn.push(...layers.slice(kept).map((layer) => drawLayer(map, layer)));
    for (const part of ["labelled", "clickable", "thick"]) state[part] = state.drawn.flatMap((drawn) => drawn[part]);
    state.layers = layers;
    state.labelled.sort((one, other) => other.priority - one.priority);
    fillLegend(state, layers, notes);
    map.attributionControl.removeAttribution(state.credits.innerHTML);
    state.credits.textContent = credits;
    map.attributionControl.addAttribution(state.credits.innerHTML);
    placeLabels(map);
  }

  function entitle(map, [title, subtitle]) {
    const header = element("header", "");
    document.title = element("h1", title, header).textContent;
    element("p", subtitle, header);
    document.body.prepend(header);
    document.body.className = "planner-page";
  }

  function tooltip(lines) {
    const box = element("div", "");
    for (const line of lines) element("div", line, box);
    return box;
  }

  function fillLegend({ legend, frame, hue }, layers, notes) {
    legend.replaceChildren(element("summary", "Legend"));
    for (const layer of layers.filter((layer) => layer.legend).reverse()) {
      const row = element("div", "", legend);
      row.innerHTML = `<svg width="24" height="16" viewBox="-12 -8 24 16">${swatch(layer.style, frame.outlines, hue)}</svg>`;
      element("span", layer.legend, row);
    }
    for (const note of notes) element("p", note, legend);
  }

  function swatch({ shape, colour, outline, size, dashed, rim }, outlines, hue) {
    const line = (stroke, width, dashes) => `<path d="M-12 0H12" stroke="${hue(stroke)}" stroke-width="${width}" stroke-dasharray="${dashes}"/>`;
    const paint = `fill="${hue(colour)}" stroke="${hue(outline)}" stroke-width="${0.8 * rim}"`;
    if (shape === "area") return `<rect x="-11" y="-6" width="22" height="12" ${paint}/>`;
    if (shape === "line") return (outline === "#ffffff" ? "" : line(outline, size + 1.5, "")) + line(colour, size, dashed ? "5 3.5" : "");
    const radius = Math.min(size / 2, 6);
    return `<polygon points="${outlines[shape].map(([x, y]) => `${x * radius},${-y * radius}`).join(" ")}" ${paint}/>`;
  }

  // The cells of the view, each CELL pixels wide, that a thick line runs through.
  function cellsOfLines(map) {
    const cells = new Set();
    const view = L.bounds([0, 0], map.getSize());
    for (const path of map.planner.thick) {
      const points = path.getLatLngs().map((at) => map.latLngToContainerPoint(at));
      for (let i = 1; i < points.length; i++) {
        const [from, to] = L.LineUtil.clipSegment(points[i - 1], points[i], view) || [];
        const steps = from ? Math.ceil(from.distanceTo(to) / CELL) + 1 : -1;
        for (let step = 0; step <= steps; step++) {
          const { x, y } = from.add(to.subtract(from).multiplyBy(step / steps)).divideBy(CELL).floor();
          cells.add(x * 1e4 + y);
        }
      }
    }
    return cells;
  }

  function cellsUnder(box, cells) {
    let count = 0;
    for (let x = Math.round(box.left / CELL); x < Math.round(box.right / CELL); x++) {
      for (let y = Math.round(box.top / CELL); y < Math.round(box.bottom / CELL); y++) count += cells.has(x * 1e4 + y);
    }
    return count;
  }

  function placeLabels(map) {
    const { labelled, frame, hue } = map.planner;
    const pane = map.getPane("labels");
    const size = map.getSize();
    const origin = map.getContainer().getBoundingClientRect();
    const square = ({ x, y }, reach) => ({ left: x - reach, right: x + reach, top: y - reach, bottom: y + reach });
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const inView = (box) => box.left >= 2 && box.top >= 2 && box.right <= size.x - 2 && box.bottom <= size.y - 2;
    const taken = [...map.getContainer().querySelectorAll(".leaflet-control")].map((part) => {
      const { left, right, top, bottom } = part.getBoundingClientRect();
      return { left: left - origin.left, right: right - origin.left, top: top - origin.top, bottom: bottom - origin.top };
    });
    const spots = labelled
      .map((item) => ({ ...item, point: map.latLngToContainerPoint(item.at) }))
      .filter((spot) => inView(square(spot.point, 0)))
      .slice(0, 1500);
    const markers = spots.map((spot) => square(spot.point, 0.75 * spot.radius));
    const lines = cellsOfLines(map);
    pane.replaceChildren();

    function write(text, font, colour, left, top) {
      const label = Object.assign(element("div", text, pane), { className: "planner-label" });
      Object.assign(label.style, { font, color: colour });
      L.DomUtil.setPosition(label, map.containerPointToLayerPoint([left, top]));
    }

    function place({ label, point, radius, bold, colour, priority }) {
      const [font, height] = bold ? ["700 14px/16px " + FONT, 16] : ["12px/14px " + FONT, 14];
      ruler.font = font;
      const width = ruler.measureText(label).width;
      const boxes = [radius + 2, radius + 11].flatMap((gap) =>
        [[1, 0], [-1, 0], [0.8, -0.8], [-0.8, 0.8], [0.8, 0.8], [-0.8, -0.8], [0, -1], [0, 1]].map(([dx, dy]) => {
          const left = point.x + dx * gap + ((Math.sign(dx) - 1) * width) / 2;
          const top = point.y + dy * gap + ((Math.sign(dy) - 1) * height) / 2;
          return { left, top, right: left + width, bottom: top + height };
        }),
      );
      const free = boxes.slice(0, priority >= 2 ? 16 : 8).filter((box) => inView(box) && !taken.some((other) => overlap(box, other)));
      const hidden = (box) => markers.filter((marker) => overlap(box, marker)).length;
      // Better a name on a line than beside another marker, or far from its own.
      const strangers = markers.filter((marker) => !overlap(marker, square(point, 0.1)) && overlap(marker, square(point, width + 40)));
      const clutter = (box) => {
        const around = { left: box.left - 4, right: box.right + 4, top: box.top - 4, bottom: box.bottom + 4 };
        const beside = strangers.filter((marker) => overlap(around, marker)).length;
        return 100 * hidden(box) + 12 * beside + 8 * (boxes.indexOf(box) >= 8) + Math.min(cellsUnder(box, lines), 10);
      };
      // An important name may cover small markers; any other gives way.
      const allowed = free.filter((box) => priority >= 1 || !hidden(box)).map((box) => [clutter(box), box]);
      const box = allowed.sort((a, b) => a[0] - b[0])[0]?.[1];
      if (box) taken.push(box), write(label, font, colour, box.left, box.top);
      return !!box;
    }

    spots.filter((spot) => spot.label).forEach(place);
    const named = new Set(labelled.map((item) => item.label));
    let shown = 0;
    for (const [label, x, y] of frame.tiles ? [] : frame.towns) {
      const point = map.latLngToContainerPoint([y, x]);
      const crowded = [...markers, ...taken].some((box) => overlap(box, square(point, 30)));
      if (shown === MOST_BASE_TOWNS || named.has(label) || crowded || !inView(square(point, 8))) continue;
      if (place({ label, point, radius: 3, colour: hue(frame.colours.town), priority: 0 })) {
        write("•", "12px/14px " + FONT, hue(frame.colours.town), point.x - 3, point.y - 7);
        shown += 1;
      }
    }
  }

  return { setUp, draw, entitle, keyAt, unpack };
})();
