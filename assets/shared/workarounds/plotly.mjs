// Dash fetches plotly when it draws its first graph. The night's plot is none of its graphs, so it gets a hidden one.

// Drawing the night's kinds of trace once also has the browser compile their code.
const x = ["2000-01-01", "2000-01-02"];
const SAMPLE = {
  data: [
    { x, y: [0, 1], mode: "lines+markers", fill: "tozeroy" },
    { type: "heatmap", x, z: [[0, 1]], showscale: false },
  ],
  layout: { annotations: [{ text: "<b>.</b>" }], showlegend: false },
};

let loading;

/** Loads plotly and draws the sample, for a time when nobody is waiting. */
export const warmUp = () => loaded(SAMPLE);

export function loaded(figure) {
  loading ??= new Promise((done) => {
    if (window.Plotly) return done();
    document.addEventListener("load", () => window.Plotly && done(), true);
    const children = {
      namespace: "dash_core_components",
      type: "Graph",
      props: { figure, config: { displayModeBar: false } },
    };
    dash_clientside.set_props("plotly-loader", { children });
  });
  return loading;
}
