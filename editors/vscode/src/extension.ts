import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { Server } from "./server";
import { createStatusBar } from "./statusBar";
import { followView } from "./view";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const program = process.platform === "win32" ? "server/resolint.exe" : "server/resolint";
  const server = new Server(context.asAbsolutePath(program));
  running = server;
  context.subscriptions.push(
    registerCommands(server, context),
    // While the server is down, the view does not matter.
    followView(
      (uri, ranges) => void server.execute("resolint.view", uri, ranges).catch(() => undefined),
      server.onDidStart,
    ),
    createStatusBar(server),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.sendSettings()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("resolint.serverPath")) {
        await server.restart();
      } else if (change.affectsConfiguration("resolint")) {
        await server.sendSettings();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
