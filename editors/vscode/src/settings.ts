import * as vscode from "vscode";

/** VS Code draws no more than 1,500 inlay hints in an editor. */
const mostInlayHints = 1400;

export function isAutoCompressing(): boolean {
  return (
    vscode.workspace.isTrusted && vscode.workspace.getConfiguration("resolint").get("autoCompress", false)
  );
}

export function serverSettings(): object {
  const settings = vscode.workspace.getConfiguration("resolint");
  // A default that the settings page shows must not override resolint.toml.
  const chosen = (name: string, unset?: unknown): unknown => {
    const { workspaceValue, globalValue } = settings.inspect(name) ?? {};
    const value = workspaceValue === undefined ? globalValue : workspaceValue;
    return value === unset ? undefined : value;
  };
  return {
    effort: chosen("effort"),
    objective: chosen("objective", "auto"),
    timeLimit: chosen("timeLimit", 0),
    maxFindings: chosen("maxFindings"),
    severity: settings.get("severity"),
    plugins: settings.get("plugins"),
    inlayHints: { ...settings.get<object>("inlayHints"), limit: mostInlayHints },
    autoCompress: isAutoCompressing(),
    workspaceTrusted: vscode.workspace.isTrusted,
    statusNotifications: true,
  };
}
