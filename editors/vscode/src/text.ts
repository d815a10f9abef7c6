// Wording, and keeping text from files from being taken for markup.

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export function bytesInWords(bytes: number): string {
  const [factor, unit] = bytes >= 1e9 ? [1e9, "GB"] : bytes >= 1e6 ? [1e6, "MB"] : [1e3, "kB"];
  return bytes < 1e3 ? counted(bytes, "byte") : `${(bytes / factor).toFixed(1)} ${unit}`;
}

/** Labels draw `$(name)` as an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll("$(", "$\u200b(");
}

/** Notifications turn `[label](target)` into a link that can run a command. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}

export function escapedHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
