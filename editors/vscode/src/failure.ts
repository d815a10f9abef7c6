import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { withoutLinks } from "./text";

function needsNoMessage(error: unknown): boolean {
  if (!(error instanceof ResponseError)) {
    return error instanceof vscode.CancellationError;
  }
  const isShownByServer = (error.data as { shown?: boolean } | undefined)?.shown === true;
  return isShownByServer || error.code === LSPErrorCodes.RequestCancelled;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Does something that the user asked for. If that fails, a notification says why. */
export async function withFailureShown<Result>(
  action: () => vscode.ProviderResult<Result>,
): Promise<Result | undefined> {
  try {
    return (await action()) ?? undefined;
  } catch (error) {
    if (!needsNoMessage(error)) {
      void vscode.window.showErrorMessage(`resolint: ${withoutLinks(reasonOf(error))}`);
    }
    return undefined;
  }
}
