import type { Design } from "../../../design/design";
import { counted } from "../../../design/inflection";
import { placeName } from "../../../schema/place-name";
import type { Column, Table } from "../../../schema/schema";
import type { Bindings } from "../../../upgrade/match/bindings";
import type { Blocker, Conversion, Hazard, WayOut } from "../../../upgrade/plan";
import type { Planned } from "../plan";
import type { Amendment } from "../plan/steps/step";
import type { Asker } from "./asker";
import type { Facts } from "./facts";
import type { Failure } from "./failure";
import { type Projection, ROW_KEY } from "./projection";

/** What the rows say about one step. */
export interface Finding {
  hazards: Hazard[];
  blockers: Blocker[];
  /** It would drop or change stored values, or nobody can tell that it would not. */
  losesData?: boolean;
  /** It waits for approval for another reason than what it destroys. */
  destroysNothing?: boolean;
  conversion?: Conversion;
  /** Tells why the step is left out. */
  note?: string;
  /** Its conversion may give another value each time that it is worked out. */
  isUnpredictable?: boolean;
  amendment: Amendment;
}

export interface Probing {
  planned: Planned;
  facts: Facts;
  bindings: Bindings;
  /** The facts and the rows are those of a stand-in, and say nothing of any real database. */
  withoutRows?: boolean;
  design?: Design;
  asker: Asker;
  projection: Projection;
}

export function emptyFinding(): Finding {
  return { hazards: [], blockers: [], amendment: {} };
}

export function notChecked(finding: Finding, question: string, { reason }: Failure): void {
  finding.hazards.push({ kind: "notChecked", message: `Not checked: ${question}, since ${reason}.` });
}

/** SQL that fails on the rows now would fail in the upgrade too. */
export function noteFailure(
  finding: Finding,
  failure: Failure,
  question: string,
  subject: string,
  wayOut?: WayOut,
): void {
  if (failure.kind === "unchecked") notChecked(finding, question, failure);
  else finding.blockers.push({ message: `${subject} would fail: ${failure.reason}.`, ...(wayOut && { wayOut }) });
}

/** A few of the rows that `source` (all after FROM) selects, in words. */
async function sampleKeys({ asker }: Probing, source: string): Promise<string[]> {
  const { value = [] } = await asker.rows<{ key: string | null }>(`SELECT ${ROW_KEY} AS key FROM ${source} LIMIT 3`);
  return value.flatMap(({ key }) => key ?? []);
}

/** Adds a blocker if `source` selects any row. */
export async function refuseRows(
  probing: Probing,
  finding: Finding,
  source: string,
  words: { question: string; subject: string; message(rows: number): string; wayOut?: WayOut },
): Promise<void> {
  const { value: rows, failure } = await probing.asker.count(`SELECT count(*) FROM ${source}`);
  const { question, subject, wayOut } = words;
  if (failure) noteFailure(finding, failure, question, subject, wayOut);
  else if (rows > 0) {
    finding.blockers.push({
      message: words.message(rows),
      rows,
      keys: await sampleKeys(probing, source),
      ...(wayOut && { wayOut }),
    });
  }
}

/** "1 row has", "3 rows have". */
export function rowsThat(count: number, one: string, many: string): string {
  return `${counted(count, "row")} ${count === 1 ? one : many}`;
}

export function fillWayOut(table: Table, column: Column): WayOut {
  return { kind: "fill", target: placeName(table, column.name), columnId: column.origin?.id };
}
