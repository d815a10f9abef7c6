import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { GraphPanel } from "./graph/panel";
import { Server } from "./server";
import { createStatusBar } from "./statusBar";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context.asAbsolutePath("server/resolint"));
  const graph = new GraphPanel(server, context.extensionUri);
  running = server;
  context.subscriptions.push(
    graph,
    registerCommands(server, graph),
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
