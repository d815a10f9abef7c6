// Lets the user choose the formula of a proof.

import * as vscode from "vscode";
import { codeOf } from "./explanation";
import { kindOf } from "./files";
import type { Server } from "./server";
import { withoutIcons } from "./text";

const extensions = ["cnf", "gcnf", "dimacs"];
const compressions = ["gz", "xz", "lzma", "bz2", "zst", "zstd", "lz4"];
const mostListed = 2000;

type Choice = vscode.QuickPickItem & { formula: vscode.Uri | "browse" | "undo" };

async function choices(proof: vscode.Uri): Promise<Choice[]> {
  const found = await Promise.all(
    ["", ".*"].map((ending) =>
      vscode.workspace.findFiles(`**/*.{${extensions.join(",")}}${ending}`, undefined, mostListed),
    ),
  );
  const open = vscode.workspace.textDocuments
    .map(({ uri }) => uri)
    .filter(({ scheme }) => ["file", "untitled"].includes(scheme));
  const formulas = [...open, ...found.flat()].filter((uri) => kindOf(uri) === "formula");
  const likeness = ({ path }: vscode.Uri) =>
    path.split("").findIndex((letter, index) => letter !== proof.path[index]);
  const unique = [...new Map(formulas.map((uri) => [uri.toString(), uri])).values()];
  unique.sort((one, other) => likeness(other) - likeness(one) || one.path.localeCompare(other.path));
  return [
    ...unique.map((formula) => ({ label: withoutIcons(vscode.workspace.asRelativePath(formula)), formula })),
    { label: "$(folder-opened) Browse...", formula: "browse", alwaysShow: true },
    { label: "$(discard) Undo the choice", formula: "undo", alwaysShow: true },
  ];
}

async function browse(proof: vscode.Uri): Promise<vscode.Uri | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    openLabel: "Pair",
    filters: { Formulas: [...extensions, ...compressions] },
    ...(proof.scheme === "file" && { defaultUri: vscode.Uri.joinPath(proof, "..") }),
  });
  return chosen?.[0];
}

export async function chooseFormula(server: Server, proof: vscode.Uri): Promise<void> {
  const choice = (
    await vscode.window.showQuickPick(choices(proof), {
      title: "The formula that this file is checked against",
    })
  )?.formula;
  const formula = choice === "browse" ? await browse(proof) : choice;
  if (formula) {
    await server.execute("resolint.pair", proof.toString(), formula === "undo" ? null : formula.toString());
  }
}

export function pairingActions(
  uri: vscode.Uri,
  diagnostics: readonly vscode.Diagnostic[],
): vscode.CodeAction[] {
  const action = new vscode.CodeAction("Choose the formula...", vscode.CodeActionKind.QuickFix);
  action.command = { title: action.title, command: "resolint.chooseFormula", arguments: [uri] };
  return diagnostics.some((diagnostic) => codeOf(diagnostic) === "no-formula") ? [action] : [];
}
