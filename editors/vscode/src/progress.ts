import * as vscode from "vscode";
import type {
  ProgressToken,
  WorkDoneProgressBegin,
  WorkDoneProgressEnd,
  WorkDoneProgressReport,
} from "vscode-languageclient";

interface Shown {
  progress: vscode.Progress<{ message: string }>;
  end: () => void;
}

/** Shows the jobs that the user has asked for as notifications. The status bar would hide their Cancel button. */
export class JobProgress {
  private readonly jobs = new Map<ProgressToken, Shown>();

  constructor(private readonly cancel: (token: ProgressToken) => void) {}

  /** False for news that the client library is to handle: of work that nobody asked for, and of any end. */
  show(
    token: ProgressToken,
    news: WorkDoneProgressBegin | WorkDoneProgressReport | WorkDoneProgressEnd,
  ): boolean {
    if (news.kind === "end" || !String(token).startsWith("job-")) {
      this.jobs.get(token)?.end();
      this.jobs.delete(token);
      return false;
    }
    if (news.kind === "begin") {
      const options = {
        location: vscode.ProgressLocation.Notification,
        title: news.title,
        cancellable: true,
      };
      void vscode.window.withProgress(options, (progress, button) => {
        button.onCancellationRequested(() => this.cancel(token));
        return new Promise<void>((end) => this.jobs.set(token, { progress, end }));
      });
    }
    this.jobs.get(token)?.progress.report({ message: news.message ?? "" });
    return true;
  }

  endAll(): void {
    this.jobs.forEach(({ end }) => end());
    this.jobs.clear();
  }
}
