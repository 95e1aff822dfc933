import type { ReferentialAction } from "../../../design/association";
import type { Model } from "../../../design/model";
import type { Table } from "../../../schema/schema";
import { isUnique } from "../../database/associations";
import type { Arrival } from "../associations";
import { allColumnsOf, areSame, type Link, type Links } from "../associations/links";
import { lineOf, type ModelClass } from "../models/classes";
import type { Declaration } from "../models/declarations";
import { type Family, membersOf } from "../models/families";
import type { Report } from "../report";
import type { Call } from "../ruby/calls";
import { isTruthy, textOf } from "../ruby/value";

const ACTIONS = new Map<string | undefined, ReferentialAction>([
  ["destroy", "cascade"],
  ["destroy_async", "cascade"],
  ["delete", "cascade"],
  ["delete_all", "cascade"],
  ["nullify", "setNull"],
  ["restrict", "restrict"],
  ["restrict_with_error", "restrict"],
  ["restrict_with_exception", "restrict"],
]);

/** These hide some of a model's rows from all its associations. */
export const HIDERS: ReadonlySet<string> = new Set(["default_scope", "acts_as_paranoid", "acts_as_tenant"]);
/** With one of these, destroying a record may leave its row. */
const GUARDS = new Set(["before_destroy", "around_destroy"]);

/** A has-one or has-many that has `dependent:`, with the link that it reads. */
interface Dependent extends Arrival {
  link: Link;
  action: ReferentialAction | undefined;
}

/**
 * Turns `dependent:` into the on-delete action of a link that has no foreign key, which the exported classes apply.
 * Such an action reaches every row that points at the record, so it is set only where Rails would reach them all too.
 */
export class Dependents {
  private readonly byTable = new Map<Table | undefined, Dependent[]>();
  private readonly familyByTable: Map<string | undefined, Family>;

  constructor(
    private readonly links: Links,
    families: readonly Family[],
    private readonly declarations: ReadonlyMap<ModelClass, Declaration[]>,
    private readonly report: Report,
  ) {
    this.familyByTable = new Map(families.map((family) => [family.table, family]));
  }

  addAll(arrivals: readonly Arrival[]): void {
    for (const arrival of arrivals) {
      const { owner, declaration } = arrival;
      if (!hasDependent(declaration)) continue;
      const link = this.links.readBy(this.links.find(owner, declaration.name));
      if (!link) {
        this.report.omit(declaration.site, "dependent:");
        continue;
      }
      const table = this.links.compiled.tableOf(link.holder.id);
      const dependent = { ...arrival, link, action: actionOf(declaration) };
      this.byTable.set(table, [...(this.byTable.get(table) ?? []), dependent]);
    }
    for (const dependents of this.byTable.values()) {
      for (const { link, action, declaration } of dependents) {
        const { association, columns } = link;
        const hasForeignKey = association.kind === "belongsTo" && association.foreignKey !== false;
        const rivals = dependents.filter((other) => areSame(other.link.columns, columns));
        if (!hasForeignKey && action && this.agree(link, action, rivals)) association.onDelete = action;
        // A foreign key's action is part of the table, so it stays as the schema has it.
        const held = association.onDelete ?? (hasForeignKey ? "restrict" : undefined);
        if (!action || held !== action) this.report.omit(declaration.site, "dependent:");
      }
    }
  }

  /** Whether every model that the link can point at asks for this action on all its rows, and none for another. */
  private agree(link: Link, action: ReferentialAction, rivals: readonly Dependent[]): boolean {
    const { association } = link;
    const whole = rivals.filter((rival) => rival.link === link && this.reachesAll(rival)).map(({ owner }) => owner);
    const isCovered = (target: Model | undefined): boolean =>
      target !== undefined && this.links.lineOf(target).some((model) => whole.includes(model));
    const targetIds = association.kind === "polymorphic" ? association.targetIds : [association.targetId];
    return (
      rivals.every((rival) => rival.action === action) &&
      targetIds.every((id) => isCovered(this.links.compiled.lineage.model(id)))
    );
  }

  private reachesAll({ owner, declaration, link, action }: Dependent): boolean {
    const { macro, scope, target, isConditional } = declaration;
    const table = this.links.compiled.tableOf(link.holder.id);
    const has = this.links.find(owner, declaration.name);
    const readsHolder = has !== undefined && "targetId" in has && has.targetId === link.holder.id;
    if (!table || !target || !readsHolder || scope === "narrows" || isConditional) return false;
    if (!this.holdsForAllOwners(declaration)) return false;
    const relatives = this.relativesOf(target);
    const calls = relatives.flatMap((relative) => relative.calls);
    const words = [...calls.map(({ name }) => name), ...relatives.flatMap(({ classMethods }) => classMethods)];
    if (words.some((word) => HIDERS.has(word))) return false;
    if (action === "restrict") return true;
    // A has-one takes only the first of several rows.
    if (macro === "has_one" && !isUnique(table, allColumnsOf(link))) return false;
    if (action !== "cascade") return true;
    // Unlike a cascade, a plain delete leaves the children of the deleted rows.
    if (textOf(declaration.options.get("dependent"))?.startsWith("delete")) return !calls.some(hasDependent);
    const isGuarded = calls.some((call) => GUARDS.has(call.name) || actionOf(call) === "restrict");
    return !isGuarded && !relatives.some(({ instanceMethods }) => instanceMethods.includes("destroy"));
  }

  /** Not where only an alias has it, or where a subclass declares it again. */
  private holdsForAllOwners(declaration: Declaration): boolean {
    const { member } = declaration;
    const family = this.familyByTable.get(member.table);
    if (!family || family.aliases.includes(member)) return false;
    const below = membersOf(family).filter((other) => other !== member && lineOf(other).includes(member));
    return !below.some((other) => this.declarations.get(other)?.some(({ name }) => name === declaration.name));
  }

  /** The classes whose Ruby applies to some row of this one: its ancestors, itself and its subclasses. */
  private relativesOf(modelClass: ModelClass): ModelClass[] {
    const subclasses = this.familyByTable.get(modelClass.table)?.subclasses ?? [];
    return [...lineOf(modelClass), ...subclasses.filter((other) => lineOf(other).includes(modelClass))];
  }
}

function hasDependent({ options }: Pick<Call, "options">): boolean {
  return isTruthy(options.get("dependent"));
}

function actionOf({ options }: Pick<Call, "options">): ReferentialAction | undefined {
  return ACTIONS.get(textOf(options.get("dependent")));
}
