import * as vscode from "vscode";

const names = ["bicycle.cnf", "pigeons.cnf", "pigeons.lrat"];

/** Opens a copy of a shipped example, which the user may change. */
export async function openExample(context: vscode.ExtensionContext, asked: unknown): Promise<void> {
  const name = names.find((known) => known === asked) ?? (await vscode.window.showQuickPick(names));
  const folder = vscode.Uri.joinPath(vscode.Uri.file(context.globalStorageUri.fsPath), "examples");
  if (!name) {
    return;
  }
  await vscode.workspace.fs.createDirectory(folder);
  const present = (await vscode.workspace.fs.readDirectory(folder)).map(([entry]) => entry);
  for (const missing of names.filter((known) => !present.includes(known))) {
    const text = await vscode.workspace.fs.readFile(
      vscode.Uri.joinPath(context.extensionUri, "examples", missing),
    );
    await vscode.workspace.fs.writeFile(vscode.Uri.joinPath(folder, missing), text);
  }
  await vscode.window.showTextDocument(vscode.Uri.joinPath(folder, name), {
    viewColumn: vscode.ViewColumn.Two,
    preview: false,
  });
}
