import path from "node:path";
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";
import { linkCode } from "./explanation";
import { withFailureShown } from "./failure";
import { JobProgress } from "./progress";
import { languages, type ServerCommand, type Status, type Tally } from "./protocol";
import { serverSettings } from "./settings";
import { narrowedToView } from "./view";

const nothingDone: Tally = { working: [], written: 0, bytesSaved: 0, rejected: 0, failed: 0 };

/** The running `resolint lsp`. */
export class Server {
  private client: LanguageClient | undefined;
  private lifecycle = Promise.resolve();
  readonly log = vscode.window.createOutputChannel("resolint", { log: true });
  private readonly statuses = new Map<string, Status>();
  private readonly changed = new vscode.EventEmitter<Status | undefined>();
  private readonly started = new vscode.EventEmitter<void>();
  /** With the status, if the news is of one file. */
  readonly onDidChangeStatus = this.changed.event;
  readonly onDidStart = this.started.event;
  tally = nothingDone;

  constructor(private readonly bundledPath: string) {}

  get isRunning(): boolean {
    return this.client?.state === State.Running;
  }

  statusOf(uri: vscode.Uri): Status | undefined {
    return this.statuses.get(uri.toString());
  }

  forget(uri: vscode.Uri): void {
    this.statuses.delete(uri.toString());
  }

  /** Starts the server, after stopping the one that runs. */
  restart(): Promise<void> {
    this.lifecycle = this.stop().then(() => this.start());
    return this.lifecycle;
  }

  async stop(): Promise<void> {
    await this.lifecycle;
    if (this.isRunning) {
      // One that does not answer is killed by the client library.
      await this.client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
    }
    this.statuses.clear();
    this.tally = nothingDone;
  }

  async execute<Result>(command: ServerCommand, ...parameters: unknown[]): Promise<Result> {
    await this.lifecycle;
    if (!this.client || !this.isRunning) {
      throw new Error("The server is not running. The output panel says why.");
    }
    return (await this.client.sendRequest(ExecuteCommandRequest.type, {
      command,
      arguments: parameters,
    })) as Result;
  }

  private async start(): Promise<void> {
    // VS Code hides an untrusted folder's values of the restricted settings.
    const settings = vscode.workspace.getConfiguration("resolint");
    const chosen = settings.get<string>("serverPath", "");
    // A relative path would lead into the folder all the same, and on Windows so would a bare name.
    const isSearched = process.platform !== "win32" && !chosen.includes("/");
    const isSafe = vscode.workspace.isTrusted || path.isAbsolute(chosen) || isSearched;
    const progress = new JobProgress(
      (token) => void this.client?.sendNotification("window/workDoneProgress/cancel", { token }),
    );
    const client = new LanguageClient(
      "resolint",
      { command: isSafe && chosen !== "" ? chosen : this.bundledPath, args: ["lsp"] },
      {
        documentSelector: languages.flatMap((language) =>
          ["file", "untitled"].map((scheme) => ({ language, scheme })),
        ),
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: () => serverSettings(),
        middleware: {
          handleWorkDoneProgress: (token, news, next) => {
            if (!progress.show(token, news)) {
              next(token, news);
            }
          },
          handleDiagnostics: (uri, diagnostics, next) => {
            diagnostics.forEach(linkCode);
            next(uri, diagnostics);
          },
          provideInlayHints: (document, range, token, next) =>
            next(document, narrowedToView(document, range), token),
          resolveCodeAction: (action, token, next) => withFailureShown(() => next(action, token)),
          executeCommand: (command, parameters, next) =>
            withFailureShown<unknown>(() => next(command, parameters)),
        },
      },
    );
    client.onNotification("resolint/status", (status: Status) => {
      const uri = vscode.Uri.parse(status.uri).toString();
      this.statuses.set(uri, status);
      this.changed.fire({ ...status, uri });
    });
    client.onNotification("resolint/autoCompress", (tally: Tally) => {
      this.tally = tally;
      this.changed.fire(undefined);
    });
    client.onDidChangeState(({ newState }) => {
      this.changed.fire(undefined);
      progress.endAll();
      if (newState === State.Running) {
        this.started.fire();
      }
    });
    this.client = client;
    // The client library has already shown the reason to the user.
    await client.start().catch((error: unknown) => this.log.error(String(error)));
  }

  async sendSettings(): Promise<void> {
    await this.lifecycle;
    if (this.isRunning) {
      await this.client?.sendNotification("workspace/didChangeConfiguration", {
        settings: { resolint: serverSettings() },
      });
    }
  }
}
