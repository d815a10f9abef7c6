import type * as vscode from "vscode";

export interface Stop {
  /** Of the step in the proof's text. */
  offset: number;
  /** For a lemma that is not in the text: its number, which holds only until something changes. */
  step?: number;
}

/** The lemmas whose derivations the user has gone through. It moves with the edits of the proof. */
export class Trail {
  constructor(private stops: Stop[]) {}

  /** Undefined once edits have removed all of the steps. */
  get current(): Stop | undefined {
    return this.stops.at(-1);
  }

  get canGoBack(): boolean {
    return this.stops.length > 1;
  }

  push(stop: Stop): void {
    this.stops.push(stop);
  }

  goBack(): void {
    if (this.canGoBack) {
      this.stops.pop();
    }
  }

  forgetImplied(): void {
    this.stops = this.stops.filter(({ step }) => step === undefined);
  }

  /** Each change is in terms of the text that the one before it left. */
  follow(changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    for (const { rangeOffset, rangeLength, range, text } of changes) {
      this.stops = this.stops.flatMap((stop) => {
        if (stop.offset >= rangeOffset + rangeLength) {
          return { ...stop, offset: stop.offset + text.length - rangeLength };
        }
        // An edit within a line, such as a new id, leaves the step there.
        return stop.offset < rangeOffset ? stop : range.isSingleLine ? { ...stop, offset: rangeOffset } : [];
      });
    }
  }
}
