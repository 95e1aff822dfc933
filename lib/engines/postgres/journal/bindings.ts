import { definitionKey } from "../../../design/definition";
import { rulesOf } from "../../../schema/rule";
import { nameKey, type Origin, qualifiedName, type Schema } from "../../../schema/schema";
import { isSameDesign } from "../../../upgrade/goal/scope";
import type { Binding, Bindings, DefinitionBinding } from "../../../upgrade/match/bindings";
import type { Planned } from "../plan";
import { spellingOf } from "../plan/goal/spellings";
import type { Change } from "../plan/steps/change";
import { keyOf } from "../plan/steps/keys";
import type { Step } from "../plan/steps/step";

/** Which object each id of the design stands for, once these steps have run and the others have not. */
export function bindingsAfter(before: Bindings, planned: Planned, done: ReadonlySet<Step>, after?: Schema): Bindings {
  const { wanted } = planned;
  const waiting = new Map(
    planned.steps.filter((step) => !done.has(step)).map(({ change }) => [placeKey(change), change]),
  );
  /** Nothing for what is still to be made. */
  const nameNow = <Name>(
    key: string,
    name: Name,
    pick: (rename: Extract<Change, { kind: "rename" }>) => Name,
  ): Name[] => {
    const change = waiting.get(key);
    return change?.kind === "rename" ? [pick(change)] : change ? [] : [name];
  };
  const members = (all: { origin?: Origin; name: string }[], key: (name: string) => string): Binding[] =>
    all.flatMap(({ origin, name }) =>
      origin
        ? nameNow(key(name), name, ({ from, original = from }) => original.name).map((now): Binding => [origin.id, now])
        : [],
    );
  const oldTables = new Map(before.tables.map((table) => [table.id, table]));

  const tables = wanted.tables.flatMap((table) =>
    nameNow(keyOf.table(table), qualifiedName(table), ({ from, original = from }) => original).map((name) => ({
      id: table.origin?.id ?? "",
      ...name,
      columns: members(table.columns, (column) => keyOf.column(table, column)),
      rules: members(rulesOf(table), (rule) => keyOf.constraint(table, rule)),
      stored: table.columns.flatMap(({ origin, name: column, storedValues }): [string, Binding[]][] => {
        if (!origin || !storedValues) return [];
        if (!waiting.has(keyOf.rows(keyOf.column(table, column))))
          return [[origin.id, storedValues.map((one) => [one.origin.id, one.value])]];
        return oldTables.get(table.origin?.id ?? "")?.stored.filter(([id]) => id === origin.id) ?? [];
      }),
    })),
  );
  const enums = wanted.enums.flatMap((type) =>
    nameNow(keyOf.enum(type), qualifiedName(type), ({ from, original = from }) => original).map((name) => ({
      id: type.origin?.id ?? "",
      ...name,
      labels: members(type.labels, (label) => keyOf.label(type, label)),
    })),
  );

  // What the design has deleted stays known for as long as it is there.
  const isOwn = isSameDesign(before, wanted);
  const dropped = new Set(
    [...done].flatMap(({ change }) =>
      change.kind === "dropTable" ? [nameKey(change.table)] : change.kind === "dropEnum" ? [nameKey(change.enum)] : [],
    ),
  );
  const lingering = <Item extends { id: string; schema: string; name: string }>(
    old: Item[],
    now: Item[],
    live: Item["id"][],
  ): Item[] => {
    const [ids, names, present] = [new Set(now.map(({ id }) => id)), new Set(now.map(nameKey)), new Set(live)];
    return old.filter(
      (item) =>
        isOwn &&
        !ids.has(item.id) &&
        !names.has(nameKey(item)) &&
        present.has(nameKey(item)) &&
        !dropped.has(nameKey(item)),
    );
  };
  const { schema: live } = planned.alignment;
  return {
    tables: [...tables, ...lingering(before.tables, tables, live.tables.map(nameKey))],
    enums: [...enums, ...lingering(before.enums, enums, live.enums.map(nameKey))],
    definitions: definitionBindings(before, planned, done, after, isOwn),
  };
}

/** The key of what a change makes or names. */
function placeKey(change: Change): string {
  switch (change.kind) {
    case "rename": {
      const { object, to, owner = to } = change;
      if (object === "table" || object === "enum") return keyOf[object](to);
      return object === "column" || object === "label"
        ? keyOf[object](owner, to.name)
        : keyOf.constraint(owner, to.name);
    }
    case "createTable":
      return keyOf.table(change.table);
    case "createEnum":
      return change.replaces ? "" : keyOf.enum(change.enum);
    case "addColumn":
      return keyOf.column(change.table, change.column.name);
    case "updateRows":
      return change.purpose === "move" ? keyOf.rows(keyOf.column(change.table, change.column.name)) : "";
    default:
      return "";
  }
}

function definitionBindings(
  before: Bindings,
  planned: Planned,
  done: ReadonlySet<Step>,
  after: Schema | undefined,
  isOwn: boolean,
): DefinitionBinding[] {
  const keysOf = (steps: readonly Step[], kind: Change["kind"]): Set<string> =>
    new Set(
      steps.flatMap(({ change }) =>
        change.kind === kind && "definition" in change ? [definitionKey(change.definition)] : [],
      ),
    );
  const [made, dropped] = [keysOf([...done], "createDefinition"), keysOf([...done], "dropDefinition")];
  const proposed = keysOf(planned.steps, "dropDefinition");
  const now = new Map(
    (after ?? planned.alignment.schema).definitions.map((definition) => [definitionKey(definition), definition]),
  );
  const old = new Map(before.definitions.map((binding) => [binding.key, binding]));
  const listed = planned.wanted.definitions.flatMap((wanted): DefinitionBinding[] => {
    const key = definitionKey(wanted);
    const live = after && now.get(key);
    const earlier = old.get(key);
    old.delete(key);
    return wanted.origin
      ? [{ key, spelling: made.has(key) ? live && spellingOf(wanted, live) : earlier?.spelling }]
      : [];
  });
  // A partition that has outlasted its design holds rows, and is left alone from then on.
  const lingering = [...old.values()].filter(
    ({ key }) =>
      now.has(key) && !dropped.has(key) && ((isOwn && now.get(key)?.kind !== "partition") || proposed.has(key)),
  );
  return [...listed, ...lingering];
}
