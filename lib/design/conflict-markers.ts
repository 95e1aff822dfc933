/** No line of JSON starts with one of these. A repository may ask for longer ones. */
const MARKER = /^([<|=>])\1{6,}(?: (.*?))?\r?$/;

export interface MarkedSides {
  ours: string;
  theirs: string;
  /** Only with git's `diff3` styles. */
  base?: string;
  /** What git calls the two sides. */
  labels: [ours: string, theirs: string];
}

export function hasConflictMarkers(text: string): boolean {
  return text.includes("<<<<<<<") && /^<{7,}( |\r?$)/m.test(text);
}

/** The whole text of each side. */
export function sidesOf(text: string): MarkedSides {
  const sides = { "<": [] as string[], "|": [] as string[], "=": [] as string[] };
  const labels = new Map<string, string>();
  let inside: string[] | undefined;
  for (const line of text.split("\n")) {
    const [, mark, label = ""] = MARKER.exec(line) ?? [];
    if (mark === undefined) {
      for (const side of inside ? [inside] : Object.values(sides)) side.push(line);
      continue;
    }
    labels.set(mark, label);
    inside = mark === "<" || mark === "|" || mark === "=" ? sides[mark] : undefined;
  }
  return {
    ours: sides["<"].join("\n"),
    theirs: sides["="].join("\n"),
    base: labels.has("|") ? sides["|"].join("\n") : undefined,
    labels: [labels.get("<") || "ours", labels.get(">") || "theirs"],
  };
}
