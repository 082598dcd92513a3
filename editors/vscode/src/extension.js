// Starts `flowcodec lsp`, which does all the work.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const { findServer } = require("./finding");

// A data file is known by its content, so the server is shown every file.
const EVERY_FILE = [{ scheme: "file" }, { scheme: "untitled" }];
const SPECS = [{ scheme: "file", language: "flowcodec" }];
const FOR_SPECS_ALONE = ["completion", "documentSymbol", "formatting", "references", "rename"];

/** It must not stand as a formatter, or the like, for every language. */
class Client extends LanguageClient {
  registerFeature(feature) {
    const method = feature.registrationType?.method;
    if (FOR_SPECS_ALONE.some((name) => method === `textDocument/${name}`)) {
      const initialize = feature.initialize.bind(feature);
      feature.initialize = (capabilities) => initialize(capabilities, SPECS);
    }
    super.registerFeature(feature);
  }
}

let client;
let untold;

async function chosenPython() {
  const api = await vscode.extensions.getExtension("ms-python.python")?.activate();
  return api?.environments?.getActiveEnvironmentPath()?.path;
}

async function start() {
  await deactivate();
  const folders = (vscode.workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  const setting = vscode.workspace.getConfiguration("flowcodec").get("path");
  const python = await chosenPython().catch(() => undefined);
  const { command, trouble } = await findServer({ setting, folders, python, env: process.env });
  untold = trouble;
  if (command) {
    client = new Client("flowcodec", { command, args: ["lsp"] }, { documentSelector: EVERY_FILE });
    await client.start();
  }
}

/** Once; and unless it is asked, only where a spec shows that flowcodec is wanted. */
function tell(isAsked) {
  const hasSpec = vscode.workspace.textDocuments.some((each) => each.languageId === "flowcodec");
  if (untold && (isAsked || hasSpec)) {
    vscode.window.showWarningMessage(untold);
    untold = undefined;
  }
}

async function activate(context) {
  // One after another, lest two servers run.
  let turn = Promise.resolve();
  const restart = (isAsked) => (turn = turn.then(start, start).then(() => tell(isAsked)));
  context.subscriptions.push(
    vscode.commands.registerCommand("flowcodec.restart", () => restart(true)),
    vscode.workspace.onDidOpenTextDocument(() => tell(false)),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration("flowcodec") && restart(true),
    ),
  );
  await restart(false);
}

async function deactivate() {
  const running = client?.isRunning() ? client : undefined;
  client = undefined;
  await running?.stop();
}

module.exports = { activate, deactivate };
