import * as vscode from "vscode";
import { withFailureShown } from "./failure";
import { activeFile, isSynchronised } from "./files";
import type { GraphPanel } from "./graph/panel";
import { isAutoCompressing, type Server } from "./server";

const explanationScheme = "resolint-explain";

/** The file that a menu passed, or else the active one. */
function target(argument: unknown): vscode.Uri {
  const uri = argument instanceof vscode.Uri ? argument : activeFile();
  if (!uri) {
    throw new Error("Open a formula or a proof first.");
  }
  return uri;
}

function activeEditor(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (!editor) {
    throw new Error("Put the cursor in a formula or a proof first.");
  }
  return editor;
}

async function chooseFormula(server: Server, proof: vscode.Uri): Promise<void> {
  const chosen = await vscode.window.showOpenDialog({
    title: "The formula that this proof refutes",
    openLabel: "Pair",
    ...(proof.scheme === "file" && { defaultUri: vscode.Uri.joinPath(proof, "..") }),
  });
  if (chosen?.[0]) {
    await server.execute("resolint.pair", proof.toString(), chosen[0].toString());
  }
}

async function explainDiagnostic(): Promise<void> {
  const { document, selection } = activeEditor();
  const all = vscode.languages.getDiagnostics(document.uri).filter(({ source }) => source === "resolint");
  const here = all.filter(({ range }) => range.intersection(selection));
  const codes = [
    ...new Set(
      (here.length > 0 ? here : all).flatMap(({ code }) => (typeof code === "string" ? [code] : [])),
    ),
  ];
  if (codes.length === 0) {
    throw new Error("This file has no diagnostics.");
  }
  const code = codes.length === 1 ? codes[0] : await vscode.window.showQuickPick(codes);
  if (code) {
    const uri = vscode.Uri.from({ scheme: explanationScheme, path: code });
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
  }
}

export function registerCommands(server: Server, graph: GraphPanel): vscode.Disposable {
  const applyFix = (fix: string, uri: vscode.Uri) => server.execute("resolint.applyFix", uri.toString(), fix);
  const compressFile = (uri: vscode.Uri) => server.execute("resolint.compressFile", uri.toString());
  const commands: Record<string, (argument: unknown) => Thenable<unknown>> = {
    checkOnDisk: (file) => server.execute("resolint.checkFile", target(file).toString()),
    compress: (file) =>
      isSynchronised(target(file)) ? applyFix("compress", target(file)) : compressFile(target(file)),
    compressOnDisk: (file) => compressFile(target(file)),
    shorten: (file) => applyFix("shorten", target(file)),
    prove: (file) => applyFix("prove", target(file)),
    chooseFormula: (file) => chooseFormula(server, target(file)),
    showDerivation: () => graph.show(activeEditor().document.uri.toString(), activeEditor().selection.active),
    explainDiagnostic,
    toggleAutoCompress: () => {
      const scope = vscode.workspace.workspaceFolders ? vscode.ConfigurationTarget.Workspace : true;
      return vscode.workspace
        .getConfiguration("resolint")
        .update("autoCompress", !isAutoCompressing(), scope);
    },
    restart: () => server.restart(),
  };
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(explanationScheme, {
      provideTextDocumentContent: (uri) => server.execute<string>("resolint.explain", uri.path),
    }),
    ...Object.entries(commands).map(([name, run]) =>
      vscode.commands.registerCommand(`resolint.${name}`, (argument: unknown) =>
        withFailureShown(() => run(argument)),
      ),
    ),
  );
}
