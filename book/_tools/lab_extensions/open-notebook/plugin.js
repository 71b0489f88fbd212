// JupyterLab tries once to open the notebook in its address, and can fail without a word,
// leaving an empty window. This opens it too; a notebook that is already open is only shown.
(() => {
  const ATTEMPTS = 4;
  const PAUSE_MS = 1000;
  const path = JSON.parse(document.getElementById("jupyter-config-data").textContent).treePath;

  async function open(commands) {
    let failure;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      await new Promise((resume) => setTimeout(resume, attempt * PAUSE_MS));
      try {
        return await commands.execute("docmanager:open", { path });
      } catch (error) {
        if (error.response?.status === 404) return; // JupyterLab reports a missing file itself
        console.warn(`Could not open ${path}.`, error);
        failure = error;
      }
    }
    await commands.execute("apputils:notify", {
      message: `${path} did not open: ${failure.message}. Is "make read" still running?`,
      type: "error",
      options: { autoClose: false },
    });
  }

  const plugin = {
    id: "open-notebook:plugin",
    autoStart: true,
    activate(app) {
      // Not returned: JupyterLab finishes restoring only after every plugin has started.
      if (path?.endsWith(".ipynb")) app.restored.then(() => open(app.commands));
    },
  };

  // What JupyterLab expects of a bundled extension, written out so that no Node is needed.
  // This file stays out of a folder named static, which browsers would cache for a year.
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["open-notebook"] = { init() {}, get: async () => () => plugin };
})();
