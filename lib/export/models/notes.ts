// A design keeps former names, answers and adoptions in maps by id. Model files say them on the declaration concerned.
import type { Design } from "../../design/design";
import { underscore } from "../../design/inflection";
import { defaultTableName } from "../../design/naming";
import { isRecord, isSame, own } from "../../design/same";
import type { Options } from "./declarations";
import type { References } from "./references";

export type Notes = Pick<Design, "formerNames" | "answers" | "adopt">;

/** What `formerly` is about, by what a declaration is. `own` is the key for its own id. */
export interface Subject {
  id: string;
  own: string;
  /** The column that `fill` and `conversion` are for. */
  columnId?: string;
  /** What a plain `formerly: "name"` stands for. */
  expand(name: string): Record<string, string>;
  /** The key whose names may be written so. */
  short: string;
}

export function subjectOf(id: string, kind: "model" | "subclass" | "field" | "belongsTo" | "other"): Subject {
  switch (kind) {
    case "model":
    case "subclass": {
      const expand = (name: string): Record<string, string> => {
        if (kind === "subclass") return { stored: name };
        return /^\p{Lu}/u.test(name) ? { table: defaultTableName(name), stored: name } : { table: name };
      };
      return { id, own: "table", short: "stored", expand };
    }
    case "field":
      return { id, own: "column", columnId: id, short: "column", expand: (name) => ({ column: underscore(name) }) };
    case "belongsTo": {
      const expand = (name: string) => ({ key: `${underscore(name).replace(/_id$/, "")}_id` });
      return { id, own: "name", columnId: `${id}.key`, short: "key", expand };
    }
    case "other":
      return { id, own: "name", short: "name", expand: (name) => ({ name }) };
  }
}

/** Hands out a design's notes, so that those which no declaration took are known at the end. */
export class NoteTaker {
  readonly left: Notes;

  constructor(
    { formerNames, answers, adopt }: Notes,
    private readonly references: References,
  ) {
    // An upgrade finds a derived index by its columns, so its former name would only be clutter.
    const kept = Object.entries(formerNames).filter(([id]) => id.split(".")[1] !== "index");
    this.left = { formerNames: Object.fromEntries(kept), answers: { ...answers }, adopt: { ...adopt } };
  }

  take(subject: Subject): Options {
    const { id, columnId = "" } = subject;
    const keys = [subject.own, "stored", "key", "type"];
    const names = keys.map((key) => [key, taken(this.left.formerNames, key === subject.own ? id : `${id}.${key}`)]);
    const former: Record<string, string[]> = Object.fromEntries(names.filter(([, list]) => list !== undefined));
    const short = [former[subject.short], former[subject.own]].find(
      (list) => list && isSame(formerOf(subject, list), former),
    );
    const long = Object.fromEntries(Object.entries(former).map(([key, list]) => [key, oneOrAll(list)]));
    return {
      formerly: short ? oneOrAll(short) : Object.keys(former).length > 0 ? long : undefined,
      ...taken(this.left.answers, columnId),
      adopt: this.references.toNames(taken(this.left.adopt ?? {}, id)),
    };
  }

  formerNamesOf(id: string): string | string[] | undefined {
    const names = taken(this.left.formerNames, id);
    return names && oneOrAll(names);
  }
}

/** Moves the notes among the options into the design's maps, and gives the rest. */
export function withoutNotes(options: Options, subject: Subject, notes: Required<Notes>): Options {
  const { formerly, fill, conversion, adopt, ...rest } = options;
  for (const [key, names] of Object.entries(formerOf(subject, formerly)))
    notes.formerNames[key === subject.own ? subject.id : `${subject.id}.${key}`] = names;
  if (fill !== undefined || conversion !== undefined)
    Object.assign(notes.answers, { [subject.columnId ?? subject.id]: { fill, conversion } });
  if (adopt !== undefined) Object.assign(notes.adopt ?? {}, { [subject.id]: adopt });
  return rest;
}

/** The names that `formerly` gives, oldest first, by what they were the names of. */
export function formerOf({ expand }: Pick<Subject, "expand">, formerly: unknown): Record<string, string[]> {
  const former: Record<string, string[]> = {};
  const parts = isRecord(formerly) ? [formerly] : [formerly ?? []].flat().map((name) => expand(String(name)));
  for (const [key, names] of parts.flatMap(Object.entries)) former[key] = [...(former[key] ?? []), ...[names].flat()];
  return former;
}

function taken<Value>(map: Record<string, Value>, id: string): Value | undefined {
  const value = own(map, id) as Value | undefined;
  delete map[id];
  return value;
}

function oneOrAll(names: string[]): string | string[] {
  return names.length === 1 ? (names[0] ?? "") : names;
}
