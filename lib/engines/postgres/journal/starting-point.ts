import type { Schema } from "../../../schema/schema";
import { noRenames, type Renames } from "../../../upgrade/match/renames";
import type { Planned } from "../plan";
import { Alignment } from "../plan/live/alignment";
import { type Part, PartSet, renamedPart } from "../plan/touched/part";
import { SchemaParts } from "../plan/touched/schema-parts";
import { Touches } from "../plan/touched/touched";
import type { Undo } from "./entry";

/** The database as an entry found it: as it is now, or as it was before the interrupted runs that this one finishes. */
export class StartingPoint {
  readonly touches: Touches;
  private readonly back: Alignment;
  private readonly madeEarlier: PartSet;
  private readonly sources: SchemaParts[];

  constructor(
    readonly planned: Planned,
    readonly earlier?: Undo,
  ) {
    this.touches = new Touches(planned);
    this.back = new Alignment(planned.original, earlier ? renamesBack(earlier) : noRenames());
    this.madeEarlier = new PartSet(earlier ? madeBy(earlier) : []);
    this.sources = [...(earlier ? [earlier.before] : []), this.back.schema].map((schema) => new SchemaParts(schema));
  }

  /** What a part of the plan was called then. Nothing, if it was not there. */
  was(part: Part): Part | undefined {
    const live = this.touches.inLiveNames(part);
    return this.touches.exists(part) && !this.madeEarlier.covers(live) ? renamedPart(this.back, live) : undefined;
  }

  /** Tells a move from the others of the entry, whose earlier runs may have had some. */
  placeOf({ place }: { place: number }): number {
    return place + Math.max(0, ...(this.earlier?.moves ?? []).map((one) => one.place));
  }

  /** The value then, of a part by its name then. */
  get(was: Part): unknown {
    return this.sources.find((source) => source.has({ object: was.object }))?.get(was);
  }

  /** The objects that hold these parts, and all that the earlier runs recorded. */
  schemaAround(parts: Part[]): Schema {
    const around = new SchemaParts(this.earlier?.before ?? { tables: [], enums: [], definitions: [] });
    for (const { object } of parts) around.set({ object }, this.get({ object }));
    const { definitions, ...rest } = around.schema;
    return {
      ...rest,
      definitions: definitions.map((one) => ({ ...one, uses: undefined })),
    };
  }
}

/** The objects and members that an entry made, by their names after it. */
export function madeBy({ touched }: Undo): Part[] {
  return touched.flatMap(({ part, was }) => (was || part.property ? [] : part));
}

/** From the names after an entry to those before it. */
export function renamesBack({ touched }: Undo): Renames {
  return renamesBetween(touched.flatMap(({ part, was }) => (was && part.property === "name" ? [[part, was]] : [])));
}

export function renamesBetween(pairs: [from: Part, to: Part][]): Renames {
  const renames = noRenames();
  for (const [from, to] of pairs) {
    if (from.object.list === "definitions" || to.object.list === "definitions") continue;
    const [{ list, ...owner }, { list: _list, ...name }] = [from.object, to.object];
    if (!from.member || !to.member) renames[list].push({ from: owner, to: name });
    else renames[list === "tables" ? "columns" : "labels"].push({ owner, from: from.member.name, to: to.member.name });
  }
  return renames;
}
