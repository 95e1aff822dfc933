import { applyChange } from "../change";
import type { Design } from "../design";
import { withDependants } from "../edit/dependants";
import { idsNamedIn } from "../edit/references";
import { removeParts } from "../edit/removal";
import type { Id } from "../id";
import { isSame } from "../same";
import { type Entry, entriesOf, MEMBER_LISTS, pathOf } from "./entries";
import { mergeByValue, type Path } from "./values";

/** What one side deleted from `base`, held against what the other side did meanwhile. */
export class Deletion {
  private readonly inBase: Map<Id, Entry>;
  private readonly inDeleter: Map<Id, Entry>;
  private readonly ids: Set<Id>;
  /** The other side's new parts that cannot stand without the deleted ones. */
  private readonly newDependants: Id[] = [];
  /** The deleted parts that the other side changed, or built on. */
  private readonly contested: Id[] = [];
  /** Those, with what they need and what went because of them. */
  private readonly needed = new Set<Id>();

  constructor(
    private readonly base: Design,
    private readonly deleter: Design,
    other: Design,
  ) {
    this.inBase = entriesOf(base);
    this.inDeleter = entriesOf(deleter);
    // A promoted join table keeps the id of its association, which is gone all the same.
    this.ids = new Set([...this.inBase].flatMap(([id, { list }]) => (this.inDeleter.get(id)?.list === list ? [] : id)));
    if (this.ids.size === 0) return;
    const inOther = entriesOf(other);
    this.newDependants = [...withDependants(other, this.ids)].filter((id) => inOther.has(id) && !this.inBase.has(id));
    const used = this.usedIn(inOther);
    this.contested = [...this.ids].filter((id) => used.has(id) || this.isReadByNewSql(other, id));
    for (const id of withDependants(base, this.withNeeds(this.contested))) if (this.ids.has(id)) this.needed.add(id);
  }

  /** The members of a deleted model go unsaid. */
  contestedPaths(): Path[] {
    return this.contested.flatMap((id) => {
      const entry = this.inBase.get(id);
      const named = entry && this.ids.has(entry.ownerId ?? "") ? this.inBase.get(entry.ownerId ?? "") : entry;
      return named ? [pathOf(named)] : [];
    });
  }

  /** Where the deletion yields: the deleter's design, as if it had left the contested parts alone. */
  takenBack(): Design {
    if (this.needed.size === 0) return this.deleter;
    const ids = [...this.needed];
    const promoted = ids.filter((id) => this.inDeleter.has(id));
    // A member that was moved out before its model was deleted stays where it went.
    const movedOut = [...this.inBase].filter(([id, { ownerId = "" }]) => this.needed.has(ownerId) && !this.ids.has(id));
    const whole = applyChange(
      this.base,
      movedOut.map(([, entry]) => ({ op: "remove", path: pathOf(entry) })),
    );
    return mergeByValue(removeParts(whole, ids, this.heirsOf(ids)), removeParts(this.deleter, promoted), whole).design;
  }

  /** Where the deletion yields: the merged design, with no trace of what stays deleted. */
  tidy(merged: Design): Design {
    return this.removeFrom(merged, (id) => !this.needed.has(id));
  }

  /** Where the deletion stands: the other side's design, before the merge takes away what tells who needs whom. */
  withoutNewDependants(other: Design): Design {
    return removeParts(other, this.newDependants);
  }

  /** Where the deletion stands: the merged design, with no trace of the deleted parts. */
  enforce(merged: Design): Design {
    return this.removeFrom(merged, () => true);
  }

  private removeFrom(merged: Design, isChosen: (id: Id) => boolean): Design {
    const ids = [...this.ids].filter((id) => isChosen(id) && !this.inDeleter.has(id));
    return removeParts(merged, ids, this.heirsOf(ids));
  }

  private heirsOf(ids: Id[]): Map<Id, Id> {
    const retired = this.deleter.retiredModels?.filter(({ id }) => ids.includes(id));
    return new Map(retired?.map(({ id, becomesId }) => [id, becomesId]));
  }

  /** The parts that the other side changed, and those that it has begun to name. */
  private usedIn(inOther: Map<Id, Entry>): Set<Id> {
    const used = new Set<Id>();
    for (const [id, entry] of inOther) {
      const was = this.inBase.get(id);
      if (isSame(was, entry)) continue;
      used.add(id);
      // An association that became another kind leans anew on all that it names.
      const known = namedBy(was?.part.kind === entry.part.kind ? was : undefined);
      for (const named of namedBy(entry)) if (!known.has(named)) used.add(named);
    }
    return used;
  }

  /** An expression names a column by its name, and so only a trial tells. */
  private isReadByNewSql(other: Design, id: Id): boolean {
    if (this.newDependants.length === 0 || !this.inDeleter.has(this.inBase.get(id)?.ownerId ?? "")) return false;
    const dependants = withDependants(other, [id]);
    return this.newDependants.some((dependant) => dependants.has(dependant));
  }

  private withNeeds(ids: Id[]): Set<Id> {
    const all = new Set(ids);
    for (const id of all) for (const named of namedBy(this.inBase.get(id))) if (this.ids.has(named)) all.add(named);
    return all;
  }
}

/** Its model, and the ids in its own properties. A model's members speak for themselves. */
function namedBy(entry: Entry | undefined): Set<Id> {
  const noMembers = Object.fromEntries(MEMBER_LISTS.map((list) => [list, undefined]));
  return idsNamedIn({ ...entry?.part, ...noMembers, ownerId: entry?.ownerId });
}
