// Streets, shelters and facilities, to switch on over the blocks.

const STREET_TITLES = {
  blocked_probability: [tr("Streets: chance of blockage"), tr("Most likely blocked")],
  reconnected_people: [tr("Streets to clear first"), tr("Clear these first")],
  reconnected_buildings: [tr("Streets to clear first"), tr("Clear these first")],
};
const LANDMARKS = {
  shelters: { noun: tr("Shelter"), ranking: tr("Greatest shortfall"), cardOf: shelterCard },
  facilities: { noun: tr("Facility"), title: tr("Facilities"), ranking: tr("Most damaged"), cardOf: facilityCard },
};
const CASING = "#6b7480";
const QUIET_STREET = "#b4bac2";

/** A tick box, and under it a legend and a ranking that show while it is ticked. */
function overlaySwitch(title, onToggle) {
  const box = Object.assign(element("input"), { type: "checkbox" });
  const key = Object.assign(element("div.overlay-key"), { hidden: true });
  box.addEventListener("change", () => {
    key.hidden = !box.checked;
    onToggle(box.checked);
    const shown = PHONE.matches ? document.querySelector(".folium-map") : key;
    if (box.checked) shown.scrollIntoView({ block: "nearest" });
  });
  byId("overlays").append(element("label.switch", box, title), key);
  return { box, key };
}

function fillKey(key, overlay, indicator, patchOf, { columns }) {
  const column = columns[indicator.name];
  const heading = hasScale(column) ? column.label : indicator.title;
  const legend = legendOf(indicator, heading, "", patchOf, { withEmpty: overlay.withEmpty });
  key.append(Object.assign(element("div.legend", legend), { title: column.meaning }));
  const highest = indicator.highest.map((row) => overlay.features[row]);
  const remark = indicator.isTied && TIED;
  new Ranking(key, overlay, overlay.zoomTo).show(overlay.ranking, highest, indicator.name, column, remark);
}

/** Lines widen as they darken. The lowest class is a thin grey one, and no value is dashed. */
function streetStyle({ colours, isEven }, index) {
  if (index < 0) return { color: CASING, weight: 1.2, dashArray: "2 4" };
  if (isEven) return { color: colours[0], weight: 1.6, dashArray: null };
  if (index === 0) return { color: QUIET_STREET, weight: 0.8, dashArray: null };
  return { color: colours[index], weight: 1 + 0.6 * index, dashArray: null };
}

function strokePatch(indicator, index) {
  const { color, weight, dashArray } = streetStyle(indicator, index);
  const patch = element("span.stroke");
  patch.style.borderTop = `${Math.ceil(weight)}px ${dashArray ? "dotted" : "solid"} ${color}`;
  if (index < (indicator.isEven ? 0 : 1)) patch.style.boxShadow = "none";
  return patch;
}

/** The segments in an indicator's classes, the highest on top, over a casing for each class. */
function streetLayers(streets, indicator) {
  const classOf = ({ row }) => indicator.classes[row];
  const ordered = drawable(streets).sort((one, other) => classOf(one) - classOf(other));
  const cased = [...indicator.colours.keys()].slice(indicator.isEven ? 0 : 1);
  const casings = cased.map((index) => {
    const own = ordered.filter((street) => classOf(street) === index);
    const weight = streetStyle(indicator, index).weight + 1;
    const lines = own.flatMap(({ shape }) => shape.getLatLngs());
    return L.polyline(lines, { color: CASING, weight, interactive: false });
  });
  const styled = (street) => street.shape.setStyle(streetStyle(indicator, classOf(street)));
  return [...casings, ...ordered.map(styled)];
}

function addStreets(map, content, blocks, labels, popup) {
  const { names, values, indicators, of } = content.overlays.streets;
  const features = decode(content.overlays.streets, { bubblingMouseEvents: false }, L.polyline);
  const cardOf = (street) => streetCard(street, recordOf(values, street), content);
  const zoomTo = (street) => popup.zoomTo(street, cardOf(street));
  const layer = L.featureGroup().addTo(map);
  layer.on("click", ({ propagatedFrom }) => {
    const street = features[propagatedFrom.options.row];
    popup.open(street, cardOf(street));
  });
  const switches = indicators.map((indicator, place) => {
    const [title, ranking] = STREET_TITLES[indicator.name] ?? [indicator.title, tr("Highest streets")];
    const own = overlaySwitch(title, (isOn) => {
      for (const { box, key } of switches.filter((_, other) => other !== place)) {
        [box.checked, key.hidden] = [false, true];
      }
      popup.close();
      layer.clearLayers();
      // A thin line needs a margin to be hit, above all by a finger.
      map.getRenderer(layer).options.tolerance = isOn ? 4 : 0;
      for (const line of isOn ? streetLayers(features, indicator) : []) layer.addLayer(line);
      blocks.fade(isOn);
      labels.refresh();
      document.body.classList.toggle("has-streets", isOn);
    });
    const overlay = { features, values, zoomTo, ranking, withEmpty: true };
    fillKey(own.key, overlay, indicator, (index) => strokePatch(indicator, index), content);
    if (names.length < of) {
      const counts = { n: fixed(names.length), all: fixed(of) };
      const drawn = tr("Only the {n} highest of {all} segments are drawn.", counts);
      own.key.prepend(element("p.notice", drawn, " ", tr("The GeoPackage has them all.")));
    }
    return own;
  });
  return drawable(features).filter(({ row }) => content.overlays.streets.isNamed[row]);
}

function symbol(kind, colour, letter) {
  const face = element("i");
  face.style.backgroundColor = colour;
  const rims = [element("i"), element("i")];
  const node = element(`span.symbol.${kind}`, rims, face, element("b", letter));
  node.style.color = parseInt(colour.slice(3, 5), 16) < 100 ? "#fff" : INK;
  return node;
}

/** A symbol at a place, which a click or the Enter key opens. */
function symbolMarker({ centre, name }, html, zIndexOffset, open) {
  const icon = L.divIcon({ className: "map-symbol", html, iconSize: [22, 22] });
  return L.marker(centre, { icon, title: name, zIndexOffset })
    .on("click", open)
    .on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && open());
}

function addLandmarks(kind, map, content, labels, popup) {
  const { names, values, geometry, indicators, candidates } = content.overlays[kind];
  const { noun, title, ranking, cardOf } = { ...LANDMARKS[kind], ...content.overlays[kind] };
  const [indicator] = indicators;
  const colourOf = (index) => indicator?.colours[index] ?? content.noValue.colour;
  const features = names.map((name, row) => ({ name, row, centre: L.latLng(geometry[row]) }));
  const placed = features.filter(({ centre }) => centre);
  const card = (feature) => cardOf(feature, recordOf(values, feature), content);
  const markers = placed.map((feature) => {
    const initial = [...(values.facility_kind?.[feature.row] ?? "")][0]?.toLocaleUpperCase(LANGUAGE);
    const html = symbol(kind, colourOf(indicator?.classes[feature.row]), initial);
    return symbolMarker(feature, html, 1000, () => popup.open(feature, card(feature)));
  });
  const layer = L.layerGroup(markers);
  const { box, key } = overlaySwitch(title, (isOn) => {
    popup.close();
    map[isOn ? "addLayer" : "removeLayer"](layer);
    labels.landmarks[isOn ? "add" : "delete"](placed);
    labels.refresh();
  });
  const zoomTo = (feature) => {
    if (!box.checked) box.click();
    popup.zoomTo(feature, card(feature));
  };
  const ranked = values.unsheltered ? tr("Most people without a place") : ranking;
  const overlay = { features, values, zoomTo, ranking: ranked, withEmpty: false };
  const patchOf = (index) => symbol(kind, colourOf(index));
  if (indicator) fillKey(key, overlay, indicator, patchOf, content);
  if (candidates?.rows.includes(true)) key.prepend(element("p.remark", candidates.meaning));
  return features.flatMap((feature) =>
    findable([feature], candidates?.rows[feature.row] ? tr("Candidate shelter") : noun, zoomTo),
  );
}

/** Returns the named streets, and the landmarks as the search lists them. */
function enableOverlays(map, content, blocks, labels, popup) {
  const { overlays } = content;
  if (Object.keys(overlays).length) byId("overlays").append(element("p.overline", tr("Also show")));
  for (const kind of Object.keys(FIRST)) if (overlays[kind]) addFirst(kind, map, content, popup);
  const streets = overlays.streets ? addStreets(map, content, blocks, labels, popup) : [];
  const landmarks = Object.keys(LANDMARKS)
    .filter((kind) => overlays[kind])
    .flatMap((kind) => addLandmarks(kind, map, content, labels, popup));
  return { streets, landmarks };
}
