import { mentionedNames } from "../../../sql/mentions";
import type { Planned } from "../plan";
import { sequenceOf } from "../plan/parts/sequence";
import { STAND_IN_NAME } from "../plan/samples/stand-ins";
import type { Change } from "../plan/steps/change";
/**
 * - `unchecked`: there is no answer, which is never taken as a good one.
 * - `data`: a value made the SQL fail.
 * - `invalid`: the SQL itself is wrong.
 */
export interface Failure {
  kind: "unchecked" | "data" | "invalid";
  /** Has no full stop. */
  reason: string;
  state?: string;
}

export interface ServerError {
  state: string;
  message: string;
}

/** What the upgrade makes or renames, by the SQLSTATE that the server gives while such a name is missing. */
type PendingNames = Record<"42883" | "42704" | "42P01" | "42703" | "3F000", Set<string>>;

/** Tells SQL that is wrong from SQL that cannot be judged until the upgrade has run. */
export class FailureReader {
  private readonly pending: PendingNames = {
    "42883": new Set(),
    "42704": new Set(),
    "42P01": new Set(),
    "42703": new Set(),
    "3F000": new Set(),
  };
  /** An extension, operator or cast can bring what no name shows. */
  private hasUnnamed = false;
  private readonly standIns: string[];
  private readonly routines: string[];

  constructor({ steps, samples, original }: Planned) {
    for (const { change } of steps) this.note(change);
    this.standIns = samples.standIns.map(({ to }) => to.name);
    this.routines = original.definitions.filter(({ kind }) => kind === "function").map(({ name }) => name);
  }

  /** `isSample` tells that the SQL ran on a temporary table, which has the columns that are still to come. */
  read({ state, message }: ServerError, sql: string, isSample = false): Failure {
    const reason = withoutStandIns(message);
    if (/^2[23]|^P0/.test(state)) return { kind: "data", reason, state };
    const names = mentionedNames(sql);
    const pending = Object.hasOwn(this.pending, state) ? this.pending[state as keyof PendingNames] : undefined;
    // PL/pgSQL tells no place in the SQL, but in every language the message has the name that is missing.
    const suspects = isSample && state === "42703" ? [] : [...names].filter((name) => holdsName(message, name));
    const isPending = pending !== undefined && (this.hasUnnamed || suspects.some((name) => pending.has(name)));
    // A function or operator takes and gives an enum as it is now, and not its stand-in.
    const callsRoutine = this.routines.some((name) => names.has(name));
    const isMismatch =
      this.standIns.some((name) => names.has(name)) &&
      (["42883", "42704", "3F000"].includes(state) || (state === "42804" && callsRoutine));
    if (isPending || isMismatch)
      return { kind: "unchecked", reason: "it needs something that this upgrade is still to make" };
    return { kind: state.startsWith("42") && state !== "42501" ? "invalid" : "unchecked", reason, state };
  }

  private note(change: Change): void {
    const { "42883": routines, "42704": types, "42P01": relations, "42703": columns, "3F000": schemas } = this.pending;
    const add = (name: string | undefined, ...sets: Set<string>[]): void => {
      if (name !== undefined) for (const set of sets) set.add(name);
    };
    if (change.kind === "rename") add(change.to.name, ...(change.object === "column" ? [columns] : [types, relations]));
    if (change.kind === "createEnum") add(change.enum.name, types);
    if (change.kind === "createTable") {
      add(change.table.name, types, relations);
      for (const column of change.table.columns) add(sequenceOf(column)?.name, relations);
    }
    if (change.kind === "addColumn" || change.kind === "setGeneration") {
      add(change.column.name, columns);
      add(sequenceOf(change.column)?.name, relations);
    }
    if (change.kind !== "createDefinition") return;
    const { kind, name } = change.definition;
    add(name, routines, types, relations, schemas);
    this.hasUnnamed ||= kind === "extension" || kind === "operator" || kind === "cast";
  }
}

function holdsName(message: string, name: string): boolean {
  const parts = message.split(name);
  return parts.some((after, place) => place > 0 && !/\w$/.test(parts[place - 1] ?? "") && !/^\w/.test(after));
}

/** A message of the server, with no full stop and none of our temporary names. */
export function withoutStandIns(message: string): string {
  return message.replace(STAND_IN_NAME, "").replace(/\.$/, "");
}
