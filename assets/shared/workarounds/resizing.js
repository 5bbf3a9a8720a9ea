// Dash resizes every plot just after it appears, and plotly does so 100 ms later, dropping any pan that has begun.
// This resize comes at once, only if the size has changed, and never while a button is down.

{
  let released = Promise.resolve();

  async function resize(plot) {
    await released;
    const { clientWidth, clientHeight } = plot;
    const drawn = plot.querySelector(".main-svg");
    if (!drawn || !clientWidth) return;
    const [width, height] = [drawn.width, drawn.height].map((length) => length.baseVal.value);
    if (Math.abs(width - clientWidth) > 1 || Math.abs(height - clientHeight) > 1) {
      await Plotly.relayout(plot, { autosize: true });
    }
  }

  function install() {
    if (window.Plotly) Plotly.Plots.resize = resize;
  }

  install();
  document.addEventListener("load", install, true); // Dash fetches plotly for the first plot
  document.addEventListener(
    "mousedown",
    ({ target }) => {
      if (!target.closest(".js-plotly-plot")) return;
      // The timeout lets plotly end the gesture first.
      released = new Promise((resolve) => addEventListener("mouseup", () => setTimeout(resolve), { once: true }));
    },
    true,
  );
}
