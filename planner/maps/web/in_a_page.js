// The map as a Streamlit component. What is large comes as an address, and is fetched once.
(() => {
  const tell = (type, more) => parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...more }, "*");
  const shown = {};
  let fetched = new Map();
  let latest;

  async function render(args, isDark) {
    const earlier = fetched;
    fetched = new Map();
    const content = (part) => {
      if (typeof part !== "string") return part;
      // The address starts from the app's root, two folders up, wherever a proxy has put that.
      fetched.set(part, earlier.get(part) ?? fetch(`../..${part}`).then((reply) => reply.json()));
      return fetched.get(part).catch((error) => (fetched.delete(part), Promise.reject(error)));
    };
    const parts = await Promise.all([args.frame, ...args.plan.layers].map(content)).catch(() => null);
    // The server forgets an address once a newer map is on its way.
    if (!parts || latest !== args) return;
    const [frame, ...layers] = parts;
    if (shown.frame !== args.frame + isDark) {
      window.map?.remove();
      const crs = frame.plane ? L.CRS.Simple : L.CRS.EPSG3857;
      window.map = L.map("map_div", { crs, preferCanvas: true, zoomSnap: 0, zoomDelta: 0.5, scrollWheelZoom: false });
      plannerMap.setUp(map, frame, isDark);
      // The time tells two clicks on one spot apart.
      map.on("click", ({ latlng, layerPoint }) => {
        const value = { x: latlng.lng, y: latlng.lat, key: plannerMap.keyAt(map, layerPoint), time: Date.now() };
        if (latest.hears_clicks) tell("setComponentValue", { value, dataType: "json" });
      });
      Object.assign(shown, { frame: args.frame + isDark, plan: null });
    }
    const plan = JSON.stringify(args.plan);
    if (shown.plan !== plan) plannerMap.draw(map, { ...args.plan, layers });
    shown.plan = plan;
  }

  addEventListener("message", ({ source, data }) => {
    if (source !== parent || data.type !== "streamlit:render") return;
    if (latest?.height !== data.args.height) {
      document.getElementById("map_div").style.height = `${data.args.height}px`;
      tell("setFrameHeight", { height: data.args.height });
    }
    render((latest = data.args), data.theme?.base === "dark");
  });
  tell("componentReady", { apiVersion: 1 });
})();
