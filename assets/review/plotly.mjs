// Dash fetches plotly when it draws its first graph. The night's plot is none of its graphs, so it is given a hidden one.

let loading;

export function loaded() {
  loading ??= new Promise((done) => {
    if (window.Plotly) return done();
    document.addEventListener("load", () => window.Plotly && done(), true);
    const children = { namespace: "dash_core_components", type: "Graph", props: { config: { staticPlot: true } } };
    dash_clientside.set_props("plotly-loader", { children });
  });
  return loading;
}
