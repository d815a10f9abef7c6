import * as vscode from "vscode";
import { activeFile, kindOf } from "./files";
import type { Status, Tally } from "./protocol";
import type { Server } from "./server";
import { isAutoCompressing } from "./settings";
import { bytesInWords, counted, withoutIcons } from "./text";

interface Look {
  text: string;
  tooltip: string;
  command: string;
}

const looks: Record<Status["state"], Omit<Look, "tooltip">> = {
  checking: { text: "Checking", command: "workbench.actions.view.problems" },
  verified: { text: "$(verified-filled) Verified", command: "workbench.actions.view.problems" },
  satisfies: { text: "$(check) Valid model", command: "workbench.actions.view.problems" },
  wellFormed: { text: "$(check) Well-formed", command: "workbench.actions.view.problems" },
  rejected: { text: "$(error) Has errors", command: "workbench.actions.view.problems" },
  unpaired: { text: "$(question) No formula", command: "resolint.chooseFormula" },
  unchecked: { text: "$(circle-slash) Not checked", command: "resolint.checkOnDisk" },
};

function verdictLook(server: Server, file: vscode.Uri): Look {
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

/** The bar has little room, so the lens and the tooltip keep the full wording. */
function findingsLook(findings: string): Look {
  const text = findings
    .replace(/ (clause|variable)s?/g, "")
    .replace("the search is ", "")
    .replace(/[\d,]+ findings? listed only when in view/, "not all listed");
  return { text, tooltip: `${findings}. Click for the next finding.`, command: "resolint.nextFinding" };
}

function tallyLook({ working, written, bytesSaved, rejected, failed }: Tally): Look {
  const parts = [
    working.length > 0 &&
      `$(sync~spin) ${working.length === 1 ? withoutIcons(working.join()) : counted(working.length, "file")}`,
    written > 0 && `${written} written, ${bytesInWords(bytesSaved)} saved`,
    rejected > 0 && `$(error) ${rejected} rejected`,
    failed > 0 && `$(warning) ${failed} failed`,
  ];
  const text = parts.filter(Boolean).join(", ") || "$(output)";
  return { text, tooltip: "What auto-compression has done. Click for its log.", command: "resolint.showLog" };
}

/** Shows the active file's verdict and findings, and the work of auto-compression. */
export function createStatusBar(server: Server): vscode.Disposable {
  const item = (id: string, name: string, priority: number) => {
    const made = vscode.window.createStatusBarItem(id, vscode.StatusBarAlignment.Left, priority);
    made.name = `resolint: ${name}`;
    return made;
  };
  const [verdict, findings] = [item("verdict", "Verdict", 0), item("findings", "Findings", -1)];
  const [toggle, tally] = [
    item("autoCompress", "Auto-Compression", -2),
    item("tally", "Auto-Compressed Files", -3),
  ];
  const show = (shown: vscode.StatusBarItem, look: Look | false | undefined) =>
    look ? Object.assign(shown, look).show() : shown.hide();

  const update = (): void => {
    const [file, isOn] = [activeFile(), isAutoCompressing()];
    const counts = file && server.statusOf(file)?.findings;
    void vscode.commands.executeCommand("setContext", "resolint.activeKind", file && kindOf(file));
    show(verdict, file && verdictLook(server, file));
    show(findings, counts !== undefined && findingsLook(counts));
    show(tally, isOn && tallyLook(server.tally));
    show(
      toggle,
      (isOn || (file && vscode.workspace.isTrusted)) && {
        text: isOn ? "$(eye) Auto-compress: on" : "$(eye-closed) Auto-compress: off",
        tooltip: "Write a compressed copy of each proof that appears in the workspace",
        command: "resolint.toggleAutoCompress",
      },
    );
  };
  update();
  return vscode.Disposable.from(
    verdict,
    findings,
    toggle,
    tally,
    server.onDidChangeStatus(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.tabGroups.onDidChangeTabs(update),
    vscode.workspace.onDidChangeConfiguration(update),
    vscode.workspace.onDidGrantWorkspaceTrust(update),
    vscode.workspace.onDidCloseTextDocument((document) => server.forget(document.uri)),
  );
}
