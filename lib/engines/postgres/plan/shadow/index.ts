import { columnsOf, type Rule, rulesOf } from "../../../../schema/rule";
import { type Column, nameKey, type QualifiedName, type Table } from "../../../../schema/schema";
import { quoteName } from "../../../../sql/quote";
import type { Planned } from "..";
import { isRepeatable } from "../statements/batches";
import { type Change, worksOn } from "../steps/change";
import type { Step } from "../steps/step";
import { hasNoTwin, whyNoShadow } from "./obstacles";
import type { Shadow, ShadowFacts, Swap, Twin } from "./shadow";

/** These may come between the making of a second column and its swap. Anything else that it needs has to be there first. */
const MAKES_WAY: Change["kind"][] = ["dropRule", "dropDefinition", "dropNotNull", "setDefault", "setGeneration"];

/** Which of these steps go through a second column, and why each other one that rewrites a table does not. */
export function planSwap(
  planned: Planned,
  steps: readonly Step[],
  facts: ShadowFacts,
): { swap?: Swap; refusals: Map<Step, string> } {
  const refusals = new Map<Step, string>();
  const refuse = (shadow: Shadow, why: string | false | undefined): boolean => {
    if (why) refusals.set(shadow.step, why);
    return !why;
  };
  let shadows = steps
    .flatMap((step) => shadowOf(planned, step, steps, facts))
    .filter((one) => refuse(one, whyNoShadow(planned, one)))
    .filter((one) => refuse(one, facts.isUnpredictable(one.step) && "the conversion may give another value each time"));
  const heldRenames = planned.steps.filter((step) => step.change.kind === "rename" && !steps.includes(step));
  for (let [first] = shadows; first; [first] = shadows) {
    const before = freeBefore(steps, first.step);
    const twins = twinsOf(planned, steps, { shadows, before }, facts);
    const sound = shadows.filter((shadow) => {
      const tables = [shadow.table, ...twins.filter((one) => one.shadows.includes(shadow)).flatMap(tablesOf)];
      const awaited =
        shadow.step.needs.find((need) => !before.includes(need) && !makesWay(need)) ??
        heldRenames.find(({ change }) => tables.some((table) => worksOn(change, table)));
      return refuse(shadow, awaited && `"${awaited.summary}" has to come first`);
    });
    if (sound.length === shadows.length) {
      // A rule that goes with its column cannot wait for a successor that is built later.
      const drops = steps.filter(({ change }) => change.kind === "dropRule" && under(shadows, change).length > 0);
      const tied = [...shadows.map(({ step }) => step), ...drops.flatMap((drop) => [drop, ...drop.partners])];
      return { swap: { shadows, twins, before, tied: new Set(tied.filter((one) => !before.includes(one))) }, refusals };
    }
    shadows = sound;
  }
  return { refusals };
}

/** The tables that a twin's statements name. */
export function tablesOf({ table, rule }: { table: QualifiedName; rule: Rule }): QualifiedName[] {
  return rule.kind === "foreignKey" ? [table, rule.target] : [table];
}

function makesWay({ change }: Step): boolean {
  return change.kind === "rename" ? !["enum", "label"].includes(change.object) : MAKES_WAY.includes(change.kind);
}

/** Two stored types that swap cannot be told apart halfway, so they change over at once, as a type does. */
function shadowOf({ pairs }: Planned, step: Step, steps: readonly Step[], facts: ShadowFacts): Shadow[] {
  const { change } = step;
  const isSwap = change.kind === "updateRows" && change.purpose === "move" && !isRepeatable(change);
  if ((change.kind !== "retype" && !isSwap) || !facts.rewrites(step)) return [];
  const table = pairs.get(nameKey(change.table))?.live;
  const live = table?.columns.find(({ name }) => name === change.column.name);
  if (!table || !live) return [];
  const name = quoteName(live.name);
  const notNull = live.notNull && change.column.notNull;
  if (change.kind === "retype") {
    const { type, collation, default: given, generation } = change.column;
    const details = { ...live.details, storage: undefined, compression: undefined };
    const column: Column = { ...live, type, collation, default: given, generation, notNull, details };
    return [{ step, table, column, value: change.using ?? name }];
  }
  const hasRun = (kind: Change["kind"]): boolean =>
    steps
      .slice(0, steps.indexOf(step))
      .some(
        ({ change: other }) =>
          other.kind === kind && "column" in other && other.table === change.table && other.column.name === live.name,
      );
  const column: Column = {
    ...live,
    notNull,
    default: (hasRun("setDefault") ? change.column : live).default,
    details: (hasRun("setDetails") ? change.column : live).details,
  };
  return [{ step, table, column, value: `CASE WHEN ${change.where} THEN ${change.value} ELSE ${name} END` }];
}

/** The steps before this one that can commit without it, and without any later one. */
function freeBefore(steps: readonly Step[], first: Step): Step[] {
  // While a bridge stands, the steps that follow its lifting would meet a view.
  const end = steps.findIndex((step) => step === first || (step.change.kind === "dropBridge" && step.role));
  const free = new Set(steps.slice(0, end));
  for (let size = 0; size !== free.size; ) {
    size = free.size;
    for (const step of free) if ([...step.needs, ...step.partners].some((other) => !free.has(other))) free.delete(step);
  }
  return [...free];
}

function under(shadows: Shadow[], { table, rule }: { table: Table; rule: Rule }): Shadow[] {
  const has = (shadow: Shadow, home: QualifiedName, columns: string[]): boolean =>
    nameKey(shadow.table) === nameKey(home) && columns.includes(shadow.column.name);
  return shadows.filter(
    (shadow) =>
      has(shadow, table, columnsOf(rule)) ||
      (rule.kind === "foreignKey" && has(shadow, rule.target, rule.targetColumns)),
  );
}

/** A rule that stays gets a twin, and so does one that the plan makes again, where all that it needs is there by then. */
function twinsOf(
  { alignment }: Planned,
  steps: readonly Step[],
  { shadows, before }: Pick<Swap, "shadows" | "before">,
  facts: ShadowFacts,
): Twin[] {
  const twins: Twin[] = [];
  for (const table of alignment.schema.tables)
    for (const rule of rulesOf(table)) {
      const own = under(shadows, { table, rule });
      if (!own[0]) continue;
      const earlier = steps
        .slice(0, steps.indexOf(own[0].step))
        .map(({ change }) => change)
        .filter((change) => worksOn(change, table));
      if (earlier.some((one) => one.kind === "dropTable" || (one.kind === "dropRule" && one.rule.name === rule.name)))
        continue;
      const [name = rule.name] = earlier.flatMap((one) =>
        one.kind === "rename" &&
        ["index", "key", "constraint"].includes(one.object) &&
        one.purpose !== "detour" &&
        (one.original ?? one.from).name === rule.name
          ? one.to.name
          : [],
      );
      const marks = facts.marksOf({ schema: alignment.source(table).schema, name: rule.name });
      twins.push({ table, rule: { ...rule, name }, marks, shadows: own });
    }
  for (const step of steps) {
    const { change, partners, needs } = step;
    if (change.kind !== "addRule" || hasNoTwin(change.rule)) continue;
    const own = under(shadows, change);
    const replaces = partners.some(({ change: old }) => old.kind === "dropRule" && under(shadows, old).length > 0);
    const isThere = (need: Step): boolean =>
      before.includes(need) ||
      makesWay(need) ||
      own.some((shadow) => shadow.step === need) ||
      twins.some(({ madeBy }) => madeBy === need);
    if (own.length > 0 && replaces && needs.every(isThere))
      twins.push({ table: change.table, rule: change.rule, marks: change.marks, shadows: own, madeBy: step });
  }
  return twins;
}
