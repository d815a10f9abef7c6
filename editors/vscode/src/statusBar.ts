import * as vscode from "vscode";
import { activeFile } from "./files";
import type { Status } from "./protocol";
import { isAutoCompressing, type Server } from "./server";

interface Look {
  text: string;
  tooltip: string;
  command: string;
}

const looks: Record<Status["state"], Omit<Look, "tooltip">> = {
  checking: { text: "Checking", command: "workbench.actions.view.problems" },
  verified: { text: "$(verified-filled) Verified", command: "workbench.actions.view.problems" },
  wellFormed: { text: "$(check) Well-formed", command: "workbench.actions.view.problems" },
  rejected: { text: "$(error) Has errors", command: "workbench.actions.view.problems" },
  unpaired: { text: "$(question) No formula", command: "resolint.chooseFormula" },
  unchecked: { text: "$(circle-slash) Not checked", command: "resolint.checkOnDisk" },
};

function lookOf(server: Server, file: vscode.Uri): Look {
  const status = server.statusOf(file);
  if (!server.isRunning) {
    return { text: "$(debug-disconnect) resolint", tooltip: "Start the server", command: "resolint.restart" };
  }
  if (status) {
    const { text, command } = looks[status.state];
    return { text: status.busy ? `${text} $(sync~spin)` : text, tooltip: status.summary, command };
  }
  return {
    text: "$(play) Check on disk",
    tooltip: "This file is binary or too large to follow",
    command: "resolint.checkOnDisk",
  };
}

/** Shows the active file's verdict, and whether auto-compression is on. */
export function createStatusBar(server: Server): vscode.Disposable {
  const verdict = vscode.window.createStatusBarItem("verdict", vscode.StatusBarAlignment.Left);
  verdict.name = "resolint: Verdict";
  const toggle = vscode.window.createStatusBarItem("autoCompress", vscode.StatusBarAlignment.Left, -1);
  toggle.name = "resolint: Auto-Compression";
  toggle.command = "resolint.toggleAutoCompress";
  toggle.tooltip = "Write a compressed copy of each proof that appears in the workspace";

  const update = (): void => {
    const file = activeFile();
    if (file) {
      Object.assign(verdict, lookOf(server, file));
    }
    toggle.text = isAutoCompressing() ? "$(eye) Auto-compress: on" : "$(eye-closed) Auto-compress: off";
    verdict[file ? "show" : "hide"]();
    toggle[isAutoCompressing() || (file && vscode.workspace.isTrusted) ? "show" : "hide"]();
  };
  update();
  return vscode.Disposable.from(
    verdict,
    toggle,
    server.onDidChangeStatus(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.tabGroups.onDidChangeTabs(update),
    vscode.workspace.onDidChangeConfiguration(update),
    vscode.workspace.onDidGrantWorkspaceTrust(update),
    vscode.workspace.onDidCloseTextDocument((document) => server.forget(document.uri)),
  );
}
