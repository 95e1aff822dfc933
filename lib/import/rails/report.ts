import type { Gap } from "../../design/design";

/** Where something is written, and how it starts. */
export interface Site {
  file: string;
  line: number;
  text: string;
}

/** What an import left out. A concern is read once for each model that includes it, so repeats are dropped. */
export class Report {
  private readonly entries = new Map<string, { gap: Gap; hidesSchema: boolean }>();

  /** Something that leaves the tables as they should be. */
  skip(site: Omit<Gap, "reason">, reason: string): void {
    this.add({ ...site, reason }, false);
  }

  /** Something that may hide a table, column or index, so that an upgrade could propose to drop it. */
  gap(site: Omit<Gap, "reason">, reason: string): void {
    this.add({ ...site, reason }, true);
  }

  skipped(): Gap[] {
    return this.sorted().map(({ gap }) => gap);
  }

  gaps(): Gap[] {
    return this.sorted().flatMap(({ gap, hidesSchema }) => (hidesSchema ? [gap] : []));
  }

  private add(gap: Gap, hidesSchema: boolean): void {
    this.entries.set(JSON.stringify([gap.file, gap.line, gap.reason]), { gap, hidesSchema });
  }

  private sorted(): { gap: Gap; hidesSchema: boolean }[] {
    return [...this.entries.values()].sort(
      ({ gap: a }, { gap: b }) => (a.file ?? "").localeCompare(b.file ?? "", "en") || (a.line ?? 0) - (b.line ?? 0),
    );
  }
}

/** A declaration that cannot be read without running Ruby, or that Rails would refuse. The message is the reason. */
export class Unreadable extends Error {}

/** Runs `read`, and reports an `Unreadable` as a gap so that the rest is still imported. */
export function attempt(report: Report, site: Site, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    report.gap(site, error.message);
  }
}
