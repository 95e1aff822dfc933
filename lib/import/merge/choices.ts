import type { Design } from "../../design/design";
import type { Id } from "../../design/id";
import { compareDesigns, type Difference } from "../../design/merge/comparison";
import { membersOf } from "../../design/parts";
import { compilation } from "../../schema/compile";
import { nameKey } from "../../schema/schema";
import type { Imported } from "../imported";
import { idsIn } from "./ids";
import { withPartsOf } from "./restore";

/** One change that a merge would make. */
export interface MergeLine extends Difference {
  /** That of the model, member, enum or definition. Empty for the design's own settings. */
  id: Id;
  isTaken: boolean;
  /** Why it is not taken unless the user says so. */
  doubt?: string;
}

export interface ChosenMerge {
  design: Design;
  lines: MergeLine[];
}

/** Notes which parts come from a source, so that a later merge can tell them from those drawn since. */
export function withImportedIds(design: Design, except: ReadonlySet<Id> = new Set()): Design {
  const parts = design.models.flatMap((model) => [model, ...membersOf(model)]);
  const ids = [...parts, ...design.enums].flatMap(({ id }) => (except.has(id) ? [] : id));
  return { ...design, importedIds: ids };
}

/**
 * Takes those changes of a merge that the user wants. `decisions` has their word, by the id of a line. Without one, a
 * change is taken unless it removes what the source may only seem to lack, or what rests on something that stays.
 */
export function chooseChanges(
  existing: Design,
  merged: Design,
  source: Pick<Imported, "appliedIds">,
  decisions: Record<Id, boolean> = {},
): ChosenMerge {
  const doubtOf = doubts(existing, merged, source.appliedIds ?? []);
  const lines = compareDesigns(existing, merged).map((difference) => {
    const { memberId, modelId, enumId, definitionId } = difference.subject;
    const id = memberId ?? modelId ?? enumId ?? definitionId ?? "";
    return { ...difference, id, doubt: doubtOf(id, difference) };
  });
  const declined = new Set(lines.flatMap(({ id, doubt }) => ((decisions[id] ?? doubt === undefined) ? [] : id)));
  const [parts, inMerged, inExisting] = [partsById(existing), idsIn(merged), idsIn(existing)];
  const namedBy = (id: Id): Id[] => idsNamedIn(parts.get(id)).filter((other) => parts.has(other) && other !== id);
  const isBack = (id: Id): boolean => declined.has(id) && !inMerged.has(id);
  for (let size = -1; size !== declined.size; ) {
    size = declined.size;
    for (const id of declined) for (const needed of namedBy(id)) if (!inMerged.has(needed)) declined.add(needed);
    for (const { id } of lines) {
      const named = decisions[id] === undefined && !declined.has(id) ? namedBy(id) : [];
      if (named.some(isBack) && named.every((other) => inMerged.has(other) || isBack(other))) declined.add(id);
    }
  }
  const design = withPartsOf(existing, merged, declined);
  const present = idsIn(design);
  // What was drawn and stays is still not the source's, and the next merge has to know that too.
  const known = new Set(existing.importedIds);
  const drawn = [...inExisting].filter((id) => !inMerged.has(id) && !known.has(id));
  return {
    design: withImportedIds(design, new Set(drawn)),
    lines: lines.map((line) => ({
      ...line,
      isTaken: !declined.has(line.id) && (line.subject.effect !== "add" || present.has(line.id)),
    })),
  };
}

function doubts(existing: Design, merged: Design, appliedIds: Id[]): (id: Id, line: Difference) => string | undefined {
  const { tableOf } = compilation(existing);
  const unread = new Set(merged.gaps.flatMap(({ tables = [] }) => tables.map(nameKey)));
  const inDesign = idsIn(existing);
  // A database that was last upgraded from another design says nothing about this one.
  const seen = new Set([...(existing.importedIds ?? []), ...appliedIds].filter((id) => inDesign.has(id)));
  const linkIds = new Set(existing.models.flatMap(({ associations }) => associations.map(({ id }) => id)));
  const readerIds = new Set(
    existing.models.flatMap(({ associations }) =>
      associations.flatMap((link) => ("inverseId" in link || "throughId" in link ? link.id : [])),
    ),
  );
  return (id, { subject: { effect, modelId } }) => {
    const table = modelId && tableOf(modelId);
    const isLoss = effect === "remove" || (effect === "change" && linkIds.has(id));
    if (isLoss && table && unread.has(nameKey(table))) return "a part of its table could not be read";
    // The journal knows only what makes something in a table, so it cannot vouch for a reader or an enum.
    const isTold = existing.importedIds !== undefined || (modelId !== undefined && !readerIds.has(id));
    const isDrawn = effect === "remove" && seen.size > 0 && isTold && !seen.has(id);
    return isDrawn && !existing.definitions.some((definition) => definition.id === id)
      ? "the source never had it"
      : undefined;
  };
}

/** Each member names its model, which it cannot be without. */
function partsById({ models, enums, definitions }: Design): Map<Id, object> {
  const members = models.flatMap((model) => membersOf(model).map((member) => ({ ...member, modelId: model.id })));
  return new Map([...models, ...members, ...enums, ...definitions].map((part) => [part.id, part]));
}

/** The ids in a part's properties that end in `Id` or `Ids`. A derived id counts as its owner's. */
function idsNamedIn(part: unknown): Id[] {
  if (typeof part !== "object" || part === null) return [];
  return Object.entries(part).flatMap(([key, value]) =>
    /Ids?$|^include$/.test(key) ? [value ?? []].flat().map((id) => String(id).replace(/\..*/s, "")) : idsNamedIn(value),
  );
}
