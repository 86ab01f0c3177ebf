// Draws each figure of the viewer's page from the data that lies beside it.
for (const place of document.querySelectorAll("[data-figure]")) {
  const {data, layout} = JSON.parse(place.dataset.figure);
  layout.font = {...layout.font, family: "system-ui, sans-serif"};
  layout.dragmode = false;
  Plotly.newPlot(place, data, layout, {displayModeBar: false, responsive: true});
}
