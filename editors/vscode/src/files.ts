import * as vscode from "vscode";
import { languages } from "./protocol";

const knownName = /\.(g?cnf|dimacs|[ldf]rat|[ld]?rup|[ld]?[ps]r|trace(check)?|rpack)(\.(gz|xz|lzma|bz2|zstd?|lz4))?$/i;

/** The formula or proof in the active tab. Binary files and those over 50 MiB have a tab but no editor. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const uri = input instanceof vscode.TabInputText ? input.uri : vscode.window.activeTextEditor?.document.uri;
  return uri && (isSynchronised(uri) || knownName.test(uri.path)) ? uri : undefined;
}

/** The server gets this file's text from the editor. */
export function isSynchronised(uri: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some(
    (document) => document.uri.toString() === uri.toString() && languages.includes(document.languageId),
  );
}
