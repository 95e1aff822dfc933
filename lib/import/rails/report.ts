import type { Gap } from "../../design/design";
import type { Bearing } from "../../design/gap";

/** Where something is written, and how it starts. */
export interface Site {
  file: string;
  line: number;
  text: string;
}

/** What an import left out. A concern is read once for each model that includes it, so repeats are dropped. */
export class Report {
  private readonly entries = new Map<string, { gap: Gap; hidesSchema: boolean }>();
  /** By file, and then by what they are. */
  private readonly omitted = new Map<string, Map<string, Site[]>>();

  private bearing: Bearing = {};

  /** The gaps that `read` reports bear on this. */
  about<Result>(bearing: Bearing, read: () => Result): Result {
    const outer = this.bearing;
    this.bearing = bearing;
    try {
      return read();
    } finally {
      this.bearing = outer;
    }
  }

  /** Behaviour that a design cannot hold. An app has hundreds of these, so each file gets one entry for all of its own. */
  omit(site: Site, what: string): void {
    const kinds = this.omitted.get(site.file) ?? new Map<string, Site[]>();
    const sites = kinds.get(what) ?? [];
    if (!sites.some(({ line }) => line === site.line)) sites.push(site);
    this.omitted.set(site.file, kinds.set(what, sites));
  }

  /** Something that leaves the tables as they should be. */
  skip(site: Omit<Gap, "reason">, reason: string): void {
    this.add({ ...site, reason }, false);
  }

  /** Something that may hide a table, column or index, so that an upgrade could propose to drop it. */
  gap(site: Omit<Gap, "reason">, reason: string): void {
    this.add({ ...site, reason, ...this.bearing }, true);
  }

  skipped(): Gap[] {
    const behaviour = [...this.omitted.values()].flatMap(summaryOf).sort(byPlace);
    return [...this.sorted().map(({ gap }) => gap), ...behaviour];
  }

  gaps(): Gap[] {
    return this.sorted().flatMap(({ gap, hidesSchema }) => (hidesSchema ? [gap] : []));
  }

  private add(gap: Gap, hidesSchema: boolean): void {
    this.entries.set(JSON.stringify([gap.file, gap.line, gap.reason, gap.tables]), { gap, hidesSchema });
  }

  private sorted(): { gap: Gap; hidesSchema: boolean }[] {
    return [...this.entries.values()].sort((a, b) => byPlace(a.gap, b.gap));
  }
}

function byPlace(a: Omit<Gap, "reason">, b: Omit<Gap, "reason">): number {
  return (a.file ?? "").localeCompare(b.file ?? "", "en") || (a.line ?? 0) - (b.line ?? 0);
}

function summaryOf(kinds: ReadonlyMap<string, Site[]>): Gap[] {
  const lists = [...kinds].map(([what, sites]) => ({
    what,
    lines: sites.map(({ line }) => line).sort((a, b) => a - b),
  }));
  const parts = lists
    .sort((a, b) => (a.lines[0] ?? 0) - (b.lines[0] ?? 0))
    .map(({ what, lines }) => `${what} (line${lines.length > 1 ? "s" : ""} ${lines.join(", ")})`);
  const [first] = [...kinds.values()].flat().sort(byPlace);
  return first ? [{ ...first, reason: `Behaviour that a design cannot hold is left out: ${parts.join(", ")}.` }] : [];
}

/** A declaration that cannot be read without running Ruby, or that Rails would refuse. The message is the reason. */
export class Unreadable extends Error {}

/** Reads a declaration whose condition cannot be decided as if it held, and says so. */
export function reportCondition(report: Report, { site, isConditional }: { site: Site; isConditional: boolean }): void {
  if (isConditional) report.gap(site, "Its condition is known only when Ruby runs, and was taken to hold.");
}

/** Runs `read`, and reports an `Unreadable` as a gap so that the rest is still imported. */
export function attempt(report: Report, site: Site, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    report.gap(site, error.message);
  }
}
