import type { Design } from "../design/design";
import { shortType } from "../design/field-type";
import { mermaidLines, mermaidText, mermaidWord } from "../export/mermaid";
import { compilation } from "../schema/compile";
import { displayName } from "../schema/schema";
import type { PlannedStep, Subject } from "../upgrade/plan";

const MOST_MODELS = 12;
const MOST_COLUMNS = 10;
const EFFECTS = { add: "added", change: "changed", remove: "removed" };

interface Box {
  effect: Subject["effect"];
  /** By the name of a column: its type, and what happens to it. */
  columns: Map<string, [type: string, effect: Subject["effect"]]>;
}

/** A Mermaid diagram of the models that the steps touch, with only the columns that change. Empty if they touch none. */
export function changeDiagram(steps: PlannedStep[], from: Design, to: Design): string {
  const boxes = boxesOf(steps, from, to);
  const shown = new Map([...boxes].slice(0, MOST_MODELS));
  if (shown.size === 0) return "";
  const title = (name: string): string => {
    const effect = shown.get(name)?.effect ?? "change";
    return effect === "change" ? name : `${name} - ${EFFECTS[effect]}`;
  };
  const entities = [...shown].flatMap(([name, { columns }]) => {
    const rows = [...columns].map(
      ([column, [type, effect]]) =>
        `  ${mermaidWord(shortType(type, to.dialect) || "any")} ${mermaidWord(column)} "${EFFECTS[effect]}"`,
    );
    const more = rows.length > MOST_COLUMNS ? [`  and more "${rows.length - MOST_COLUMNS}"`] : [];
    const head = mermaidText(title(name));
    return rows.length === 0 ? head : [`${head} {`, ...rows.slice(0, MOST_COLUMNS), ...more, "}"];
  });
  const changed = new Set(steps.map(({ subject }) => subject.memberId));
  const lines = mermaidLines(to, compilation(to), title).flatMap(({ model, target, link, text }) => {
    const isNew = !link || changed.has(link.id) || shown.get(model.name)?.effect === "add";
    return shown.has(model.name) && (isNew || shown.has(target.name)) ? text : [];
  });
  const rest = boxes.size > shown.size ? [mermaidText(`and ${boxes.size - shown.size} more`)] : [];
  return ["erDiagram", ...[...entities, ...lines, ...rest].map((line) => `  ${line}`)].join("\n");
}

/** By the name of a model, or of a table that has none. */
function boxesOf(steps: PlannedStep[], from: Design, to: Design): Map<string, Box> {
  const tablesOf = (design: Design) =>
    new Map(compilation(design).schema.tables.map((table) => [displayName(table), table]));
  const [before, after] = [tablesOf(from), tablesOf(to)];
  const names = new Map([...from.models, ...to.models].map(({ id, name }) => [id, name]));
  const boxes = new Map<string, Box>();
  for (const { table: tableName = "", column: columnName, modelId, memberId, effect } of steps.map(
    ({ subject }) => subject,
  )) {
    const table = after.get(tableName) ?? before.get(tableName);
    if (!table) continue;
    const column = [table, before.get(tableName)]
      .flatMap((one) => one?.columns ?? [])
      .find(({ name }) => name === columnName);
    const isJoin = table.origin?.memberId !== undefined;
    const name = (!isJoin && names.get(modelId ?? column?.origin?.modelId ?? table.origin?.modelId ?? "")) || tableName;
    const isWhole =
      !columnName && (isJoin || !memberId) && effect !== "change" && before.has(tableName) !== after.has(tableName);
    const box = boxes.get(name) ?? { effect: "change", columns: new Map() };
    boxes.set(name, box);
    if (isWhole && box.effect === "change") box.effect = effect;
    if (box.effect === "add") for (const { name: added, type } of table.columns) box.columns.set(added, [type, "add"]);
    if (columnName && !box.columns.has(columnName)) box.columns.set(columnName, [column?.type ?? "column", effect]);
  }
  return boxes;
}
