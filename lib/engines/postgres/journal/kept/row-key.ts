import { parseType } from "../../../../design/field-type";
import { rulesOf, uniqueColumnsOf } from "../../../../schema/rule";
import { type Column, nameKey, type Table } from "../../../../schema/schema";
import { quoteName } from "../../../../sql/quote";
import type { TablePair } from "../../plan/live/pairs";
import type { Step } from "../../plan/steps/step";
import { columnPart } from "../../plan/touched/part";
import type { Kept, KeptKey } from "../entry";
import type { StartingPoint } from "../starting-point";
import { labelsBack, oldText } from "./labels";
import { keptName, keyText } from "./names";

/** A column of a table that the entry found there. */
interface Candidate {
  /** As this run finds it, in the new names. */
  live: Column;
  /** As the entry found it. */
  first: Column;
  /** The step of this run that changes how its values read. */
  retype?: Step;
  /** Its values read the same before the upgrade, at each of its steps, and in a revert. */
  isSteady: boolean;
  /** Steady, or converted in a way that can be followed back. */
  isTraceable: boolean;
}

/** Finds the rows of one table again after an upgrade. A key that is converted is followed back through a copy of its own. */
export class RowKey {
  readonly isUnique: boolean;
  private readonly columns: Candidate[];

  constructor(
    private readonly start: StartingPoint,
    pair: TablePair,
    steps: readonly Step[],
    isUnpredictable: (step: Step) => boolean,
  ) {
    const own = steps.filter(({ change }) => "column" in change && nameKey(change.table) === nameKey(pair.live));
    const candidates = pair.live.columns.flatMap((live) => candidateOf(start, pair, live, own, isUnpredictable) ?? []);
    // A key does not reach the children under INHERITS.
    const hasHeirs = [...start.planned.pairs.values()].some(({ live }) =>
      live.inherits?.some((parent) => nameKey(parent) === nameKey(pair.live)),
    );
    const keys = (hasHeirs ? [] : keysOf(pair.live)).map((names) =>
      names.map((name) => candidates.find(({ live }) => live.name === name && live.notNull)),
    );
    const staying = new Set(keysOf(pair.table).map((names) => names.toSorted().join("\0")));
    const staysUnique = (key: (Candidate | undefined)[]): boolean =>
      staying.has(
        key
          .map((one) => one?.live.name)
          .toSorted()
          .join("\0"),
      );
    const key =
      keys.find((one) => one.every((column) => column?.isSteady)) ??
      keys.find((one) => one.every((column) => column?.isTraceable) && staysUnique(one));
    this.isUnique = key !== undefined;
    const steady = candidates.filter(({ isSteady }) => isSteady);
    const unique = key?.filter((column) => column !== undefined);
    const marks = unique?.some(isDrawn) ? [] : steady.filter((one) => isBirthMark(one) && !unique?.includes(one));
    this.columns = unique ? [...unique, ...marks.slice(0, 1)] : steady;
  }

  /** The steps that convert the key. Each must keep a copy, whether or not it loses anything. */
  get conversions(): Step[] {
    return this.columns.flatMap(({ retype }) => retype ?? []);
  }

  /** Whether the database draws its values, so that no new row takes over the key of a deleted one. */
  get isGenerated(): boolean {
    return this.columns.some((one) => isDrawn(one) || isBirthMark(one));
  }

  /** The key of what this step keeps, and its text in a row at that step. `kept` is all that has been kept before. */
  at(step: Step, table: Kept["table"], kept: Kept[]): { key: KeptKey; sql: string } {
    // The copy of a converted key column goes by its own new value, and by the steady rest of the key.
    const columns = this.conversions.includes(step) ? this.columns.filter(({ isSteady }) => isSteady) : this.columns;
    const text = (key: KeptKey): string => {
      const found = key.columns.flatMap((name) => this.columns.find(({ first }) => first.name === name) ?? []);
      const candidate = (first: Column): Candidate => found.find((one) => one.first === first) as Candidate;
      const nameOf = (first: Column): string => quoteName(candidate(first).live.name);
      return keyText(
        key,
        found.map(({ first }) => first),
        nameOf,
        (first) => {
          const { live, retype } = candidate(first);
          const copies = kept.filter(
            (item) =>
              item.kind === "conversion" && nameKey(item.table) === nameKey(table) && item.column === first.name,
          );
          const isConverted =
            retype?.change.kind === "retype" && copies.some((item) => !this.start.earlier?.kept.includes(item));
          const now = isConverted && retype.change.kind === "retype" ? retype.change.column : live;
          return copies.reduceRight(
            (value, item) => `${keptName(item)}(${text(item.key ?? key)}, ${value}, ${value})`,
            oldText(this.start, now, nameOf(first)),
          );
        },
      );
    };
    const converted = columns.filter(({ isSteady, live }) => !isSteady || labelsBack(this.start, live.type).length > 0);
    const key: KeptKey = {
      columns: columns.map(({ first }) => first.name),
      isUnique: this.isUnique,
      ...(converted.length > 0 && { converted: converted.map(({ first }) => first.name) }),
    };
    return { key, sql: text(key) };
  }
}

function isDrawn({ live }: Candidate): boolean {
  return live.generation !== undefined || live.default !== undefined;
}

/** Nothing in PostgreSQL tells an updated row from a new one under the same key. A column that is set once, as a row is made, does. */
function isBirthMark({ live: { name, type, notNull, generation } }: Candidate): boolean {
  const isTimeOfBirth = /^(created|inserted)_?(at|on)$/i.test(name) && type.startsWith("timestamp");
  return notNull === true && (generation !== undefined || isTimeOfBirth);
}

/** The primary key first. */
function keysOf(table: Table): string[][] {
  return rulesOf(table)
    .toSorted((one, other) => Number(other.kind === "primaryKey") - Number(one.kind === "primaryKey"))
    .map(uniqueColumnsOf)
    .filter((columns) => columns !== undefined);
}

function candidateOf(
  start: StartingPoint,
  pair: TablePair,
  live: Column,
  steps: Step[],
  isUnpredictable: (step: Step) => boolean,
): Candidate | undefined {
  const was = start.was(columnPart(pair.live, live.name));
  const first = was && (start.get(was) as Column | undefined);
  const own = steps.filter(({ change }) => "column" in change && change.column.name === live.name);
  const earlier = (start.earlier?.kept ?? []).filter(
    ({ table, column }) => column === first?.name && nameKey(table) === nameKey(was?.object as Kept["table"]),
  );
  const isRewritten =
    own.some(({ change }) => change.kind === "dropColumn" || change.kind === "updateRows") ||
    earlier.some(({ kind }) => kind !== "conversion");
  if (!first || isRewritten || live.generation?.kind === "expression") return undefined;
  const retype = own.find(
    ({ change, destructive }) =>
      change.kind === "retype" &&
      (destructive || change.source || !(change.staysInEnum || readsAlike(change.from.type, change.column.type))),
  );
  const wasConverted =
    earlier.length > 0 ||
    (start.earlier?.touched.some(({ part }) => part.property === "type" && part.member?.name === live.name) === true &&
      !readsAlike(first.type, live.type));
  return {
    live,
    first,
    retype,
    isSteady: !retype && !wasConverted,
    isTraceable:
      !(retype && isUnpredictable(retype)) &&
      (!wasConverted || (earlier.length > 0 && !earlier.some(({ isMissing }) => isMissing))),
  };
}

function readsAlike(from: string, to: string): boolean {
  const [had, has] = [parseType(from), parseType(to)];
  const families = [
    ["smallint", "integer", "bigint"],
    ["text", "varchar"],
  ];
  return (
    from === to ||
    (had.array === has.array && families.some((family) => family.includes(had.name) && family.includes(has.name)))
  );
}
