import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";

function isCancellation(error: unknown): boolean {
  return (
    error instanceof vscode.CancellationError ||
    (error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled)
  );
}

/** Does something that the user asked for. If that fails, a notification says why. */
export async function withFailureShown<Result>(
  action: () => vscode.ProviderResult<Result>,
): Promise<Result | undefined> {
  try {
    return (await action()) ?? undefined;
  } catch (error) {
    if (!isCancellation(error)) {
      // Notifications turn `[label](target)` into a link that can run a command.
      const reason = (error instanceof Error ? error.message : String(error)).replaceAll("](", "] (");
      void vscode.window.showErrorMessage(`resolint: ${reason}`);
    }
    return undefined;
  }
}
