import type { Design } from "../../design/design";
import type { Dialect } from "../../design/dialect";
import { removeParts } from "../../design/edit/removal";
import type { Edit } from "../../design/edit/revise";
import { derivedId, type Id } from "../../design/id";
import { partsOf } from "../../design/parts";
import type { Place } from "../../design/place";
import { isSame } from "../../design/same";
import { fragmentFault } from "../../sql/fragment";
import { nameFault } from "../../sql/shapes";
import type { Compilation } from "../compile";
import type { Origin } from "../schema";

export interface Problem extends Place {
  /** With an error the design can be neither planned nor exported. What a real database can hold is a warning at most. */
  severity: "error" | "warning";
  message: string;
  fix?: Fix;
  /** It is a place in the SQL of a rule or definition, which the SQL editor marks by itself. */
  isInSql?: boolean;
}

export interface Fix {
  /** For a button: "Use real foreign keys". */
  label: string;
  edit: Edit;
}

/** What the checks read, and where they write. */
export class Report {
  readonly problems: Problem[] = [];
  /** Without this, a check may spare itself the work that can end only in a warning. */
  wantsWarnings = true;

  constructor(
    readonly design: Design,
    readonly compiled: Compilation,
    private readonly earlier: Design[] = [],
  ) {}

  /** Two clashing parts, the one that was changed last first, since that is the one to mend. With no sign of which, `later` is. */
  newestFirst<Part>(later: Part, other: Part, idOf: (part: Part) => Id | undefined): [Part, Part] {
    const lookOf = (design: Design, part: Part): unknown => {
      const found = partsOf(design).find(({ id }) => id === idOf(part));
      // A model is not changed, for this purpose, by a change of its members.
      return found && "fields" in found ? { ...found, fields: 0, associations: 0, indexes: 0, constraints: 0 } : found;
    };
    const now = [later, other].map((part) => lookOf(this.design, part));
    for (const design of this.earlier) {
      const [isLaterSame, isOtherSame] = [later, other].map((part, place) => isSame(lookOf(design, part), now[place]));
      if (!isLaterSame) return [later, other];
      if (!isOtherSame) return [other, later];
    }
    const wasRenamed = (part: Part): boolean =>
      [idOf(part) ?? "", derivedId(idOf(part) ?? "", "stored")].some((id) =>
        Object.hasOwn(this.design.formerNames, id),
      );
    return wasRenamed(other) && !wasRenamed(later) ? [other, later] : [later, other];
  }

  add(severity: Problem["severity"], place: Place, message: string, fix?: Fix): void {
    this.problems.push({ severity, message, ...place, ...(fix && { fix }) });
  }

  error(place: Place, message: string, fix?: Fix): void {
    this.add("error", place, message, fix);
  }

  warn(place: Place, message: string, fix?: Fix): void {
    this.add("warning", place, message, fix);
  }

  /** An error unless the SQL is exactly one thing of its shape. `what` starts the sentence: "The default of Pet.name". */
  checkSql(
    place: Place & Pick<Problem, "isInSql">,
    what: string,
    sql: string | undefined,
    shape = "expression",
    faultOf: (sql: string, dialect?: Dialect) => string | undefined = shape === "name" ? nameFault : fragmentFault,
    fix?: Fix,
  ): void {
    const fault = sql === undefined ? undefined : faultOf(sql, this.design.dialect);
    if (fault) this.error(place, `${what} must be exactly one ${shape}, but ${fault}.`, fix);
  }
}

export function placeOf(origin: Origin | undefined): Place {
  return {
    ...(origin?.modelId && { modelId: origin.modelId }),
    ...(origin?.memberId && { memberId: origin.memberId }),
  };
}

export function deletion(label: string, id: Id): Fix {
  return { label, edit: (design) => removeParts(design, [id]) };
}

/** Each item whose key an earlier one has, with that earlier one. */
export function repeats<Item>(items: readonly Item[], keyOf: (item: Item) => string): [Item, Item][] {
  if (items.length < 2 || new Set(items.map(keyOf)).size === items.length) return [];
  const seen = new Map<string, Item>();
  const found: [Item, Item][] = [];
  for (const item of items) {
    const key = keyOf(item);
    const first = seen.get(key);
    if (first === undefined) seen.set(key, item);
    else found.push([item, first]);
  }
  return found;
}
