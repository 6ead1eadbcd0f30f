const os = require("os");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  // Both settings have the scope "machine", so a folder that was merely opened cannot set them.
  // Nor does the server start in that folder, where a relative name would find its files.
  const settings = vscode.workspace.getConfiguration("lrp");
  const extensions = settings.get("extensions").flatMap((name) => ["--extension", name]);
  const server = {
    command: settings.get("command"),
    args: ["lsp", ...extensions],
    options: { cwd: os.homedir() },
  };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "lrp" }));
  client = new LanguageClient("lrp", "lrpc", server, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `"${server.command} lsp" did not start. Set lrp.command to the path of lrpc, and check lrp.extensions.`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function restart() {
  await stop();
  await start();
}

function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("lrp.restart", restart),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration("lrp")) restart();
    }),
  );
  return start();
}

module.exports = { activate, deactivate: stop };
