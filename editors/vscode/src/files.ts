import * as vscode from "vscode";
import { languages } from "./protocol";

export type FileKind = "formula" | "proof" | "pack" | "model";

const compressions = "gz|xz|lzma|bz2|zstd?|lz4";
const extensions: [FileKind, string][] = [
  ["formula", "g?cnf|dimacs"],
  ["proof", "[ldf]rat|[ld]?rup|[ld]?[ps]r|trace(check)?"],
  ["pack", "rpack"],
  ["model", "model|sol|solution"],
];

function documentOf(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}

/** By the language of an open file, and else by its name. */
export function kindOf(uri: vscode.Uri): FileKind | undefined {
  const language = documentOf(uri)?.languageId;
  if (language && languages.includes(language)) {
    return language === "dimacs" ? "formula" : language === "sat-model" ? "model" : "proof";
  }
  const isNamed = (endings: string) =>
    new RegExp(`\\.(${endings})(\\.(${compressions}))?$`, "i").test(uri.path);
  // Such as `openssl.cnf`, or a contract in Solidity.
  const isForeign = language !== undefined && language !== "plaintext";
  return isForeign ? undefined : extensions.find(([, endings]) => isNamed(endings))?.[0];
}

/** The formula, proof or model in the active tab. Binary files and those over 50 MiB have a tab but no editor. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const uri = input instanceof vscode.TabInputText ? input.uri : vscode.window.activeTextEditor?.document.uri;
  return uri && kindOf(uri) ? uri : undefined;
}

/** The server gets this file's text from the editor. */
export function isSynchronised(uri: vscode.Uri): boolean {
  return languages.includes(documentOf(uri)?.languageId ?? "");
}

/** Selects a range in the tab that the file has already, and takes no other tab's place. */
export async function reveal(
  uri: vscode.Uri,
  selection: vscode.Range,
  preserveFocus: boolean,
): Promise<void> {
  const holdsIt = ({ input }: vscode.Tab) =>
    input instanceof vscode.TabInputText && input.uri.toString() === uri.toString();
  const isText = ({ activeTab }: vscode.TabGroup) => activeTab?.input instanceof vscode.TabInputText;
  const groups = [vscode.window.tabGroups.activeTabGroup, ...vscode.window.tabGroups.all];
  const group = groups.find(({ tabs }) => tabs.some(holdsIt)) ?? groups.find(isText);
  const viewColumn = group?.viewColumn ?? vscode.ViewColumn.Beside;
  await vscode.window.showTextDocument(uri, { viewColumn, preserveFocus, preview: false, selection });
}
