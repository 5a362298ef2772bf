// The blocks to search and to inspect first, as numbers to switch on.

const FIRST = {
  rescue_first: tr("Where to search first"),
  inspect_first: tr("Where to inspect first"),
};

function firstCard(kind, place, record, { columns }) {
  const figures = Object.keys(record).filter((name) => !columns[name].isKey);
  const caution = tr("It is an order in which to look, to be changed as reports come in.");
  return {
    title: `${record.priority}. ${place.name}`,
    facts: [FIRST[kind], record.street_names, record.district],
    body: [figureList("dl.figures", figures, record, columns), element("p.small-print", caution)],
  };
}

function addFirst(kind, map, content, popup) {
  const { names, values, geometry } = content.overlays[kind];
  const places = names.map((id, row) => {
    return { name: tr("Block {id}", { id }), row, centre: L.latLng(geometry[row]) };
  });
  const card = (place) => firstCard(kind, place, recordOf(values, place), content);
  const badge = ({ row }) => element(`span.priority.${kind}`, values.priority[row]);
  const marker = (place) => {
    const zIndexOffset = 1000 * (names.length + 1 - place.row);
    return symbolMarker(place, badge(place), zIndexOffset, () => popup.open(place, card(place)));
  };
  const layer = L.layerGroup(places.filter(({ centre }) => centre).map(marker));
  const { key } = overlaySwitch(FIRST[kind], (isOn) => {
    popup.close();
    map[isOn ? "addLayer" : "removeLayer"](layer);
  });
  const entry = (place) => {
    const where = element("span", values.street_names?.[place.row] || place.name);
    return element("li", button("button", () => popup.zoomTo(place, card(place)), badge(place), where));
  };
  key.append(element("ol.first", places.map(entry)));
}
