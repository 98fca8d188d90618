// @ts-check
// Starts `mar64 --lsp`, and starts it again when its settings change.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function start() {
  const settings = vscode.workspace.getConfiguration("mar64");
  const command = settings.get("path", "mar64");
  const args = ["--lsp", ...settings.get("arguments", [])];
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "macro64" }));
  client = new LanguageClient("mar64", "MACRO-64", { command, args }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot run ${command}. Install mar64, or name it in the setting mar64.path.`);
  }
}

/** @returns {Promise<void>} */
async function deactivate() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
function activate(context) {
  const listener = vscode.workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration("mar64")) {
      await deactivate();
      await start();
    }
  });
  context.subscriptions.push(listener);
  return start();
}

module.exports = { activate, deactivate };
