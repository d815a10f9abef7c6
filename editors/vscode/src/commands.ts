import * as vscode from "vscode";
import { openExample } from "./examples";
import { explainingActions, ExplanationPanel, pickCode } from "./explanation";
import { withFailureShown } from "./failure";
import { activeFile, isSynchronised, kindOf } from "./files";
import { GraphPanel } from "./graph/panel";
import { showBackbone, showDifference } from "./meaning";
import { chooseFormula, pairingActions } from "./pairing";
import { languages, type Status } from "./protocol";
import type { Server } from "./server";
import { isAutoCompressing } from "./settings";
import { counted } from "./text";

/** The file that a menu passed, or else the active one. */
function target(argument: unknown): vscode.Uri {
  const uri = argument instanceof vscode.Uri ? argument : activeFile();
  if (!uri) {
    throw new Error("Open a formula or a proof first.");
  }
  return uri;
}

/** The explorer passes the clicked file, and then all that are selected. */
function targets(argument: unknown, selected: unknown): vscode.Uri[] {
  const uris = Array.isArray(selected) ? selected.filter((uri) => uri instanceof vscode.Uri) : [];
  return uris.length > 1 ? uris.filter(kindOf) : [target(argument)];
}

function activeEditor(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (!editor) {
    throw new Error("Put the cursor in a formula or a proof first.");
  }
  return editor;
}

/** One after the other, and a failure does not end the rest. */
async function forEach<Result>(
  uris: vscode.Uri[],
  run: (uri: vscode.Uri) => Promise<Result>,
): Promise<(Result | undefined)[]> {
  const results = [];
  for (const uri of uris) {
    results.push(await withFailureShown(() => run(uri)));
  }
  return results;
}

async function checkOnDisk(server: Server, uris: vscode.Uri[]): Promise<void> {
  const verdicts = await forEach(uris, (uri) => server.execute<Status>("resolint.checkFile", uri.toString()));
  const good = verdicts.filter(
    (verdict) => verdict && ["verified", "satisfies", "wellFormed"].includes(verdict.state),
  ).length;
  if (uris.length > 1) {
    void vscode.window.showInformationMessage(
      `Checked ${counted(uris.length, "file")}: ${good} passed, ${uris.length - good} did not.`,
    );
  }
}

async function compressOnDisk(server: Server, uris: vscode.Uri[], format?: string): Promise<void> {
  const proofs = uris.length > 1 ? uris.filter((uri) => ["proof", "pack"].includes(kindOf(uri) ?? "")) : uris;
  const results = await forEach(proofs, (uri) =>
    server.execute<object>("resolint.compressFile", uri.toString(), format ?? null),
  );
  if (proofs.length > 1) {
    void vscode.window.showInformationMessage(
      `Compressed ${results.filter(Boolean).length} of ${counted(proofs.length, "proof")}.`,
    );
  }
}

async function goToFinding(server: Server, isBackwards: boolean): Promise<void> {
  const { document, selection } = activeEditor();
  const { line, character } = selection.start;
  await server.execute("resolint.goToFinding", document.uri.toString(), { line, character }, isBackwards);
}

export function registerCommands(server: Server, context: vscode.ExtensionContext): vscode.Disposable {
  const [graph, explanation] = [new GraphPanel(server, context.extensionUri), new ExplanationPanel()];
  const applyFix = (fix: string, uri: vscode.Uri) => server.execute("resolint.applyFix", uri.toString(), fix);
  const commands: Record<string, (argument: unknown, selected: unknown) => vscode.ProviderResult<unknown>> = {
    checkOnDisk: (file, selected) => checkOnDisk(server, targets(file, selected)),
    compress: (file) =>
      isSynchronised(target(file))
        ? applyFix("compress", target(file))
        : compressOnDisk(server, [target(file)]),
    compressOnDisk: (file, selected) => compressOnDisk(server, targets(file, selected)),
    pack: (file, selected) => compressOnDisk(server, targets(file, selected), "pack"),
    unpack: (file, selected) => compressOnDisk(server, targets(file, selected), "lrat"),
    shorten: (file) => applyFix("shorten", target(file)),
    prove: (file) => applyFix("prove", target(file)),
    showBackbone: (file) => showBackbone(server, target(file)),
    compareWithSaved: (file) => showDifference(server, target(file)),
    nextFinding: () => goToFinding(server, false),
    previousFinding: () => goToFinding(server, true),
    chooseFormula: (file) => chooseFormula(server, target(file)),
    showDerivation: () => graph.show(activeEditor().document, activeEditor().selection.active),
    explainDiagnostic: async (given) => {
      const code = typeof given === "string" ? given : await pickCode(activeEditor());
      if (code) {
        explanation.show(code, await server.execute<string>("resolint.explain", code));
      }
    },
    openExample: (name) => openExample(context, name),
    toggleAutoCompress: () => {
      const scope = vscode.workspace.workspaceFolders ? vscode.ConfigurationTarget.Workspace : true;
      return vscode.workspace
        .getConfiguration("resolint")
        .update("autoCompress", !isAutoCompressing(), scope);
    },
    showLog: () => server.log.show(true),
    restart: () => server.restart(),
  };
  return vscode.Disposable.from(
    graph,
    explanation,
    vscode.languages.registerCodeActionsProvider(
      languages,
      {
        provideCodeActions: ({ uri }, _, { diagnostics }) => [
          ...pairingActions(uri, diagnostics),
          ...explainingActions(diagnostics),
        ],
      },
      { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
    ),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`resolint.${name}`, (argument: unknown, selected: unknown) =>
        withFailureShown(() => run(argument, selected)),
      ),
    ),
  );
}
