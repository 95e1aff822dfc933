import type { RowSet } from "../../../design/data";
import { counted, listed } from "../../../design/inflection";
import { rulesOf, uniqueColumnsOf } from "../../../schema/rule";
import { displayName, findByName, nameKey, type Table } from "../../../schema/schema";
import { quoteName, quoteQualified } from "../../../sql/quote";
import { tableLabel } from "../../../upgrade/names";
import { storedName } from "../bridge-mark";
import { originalOf } from "../plan/live/pairs";
import { comparing, hasKeyIn, isRemoved, textsOf } from "../plan/statements/data";
import type { PutRows, RemoveRows } from "../plan/steps/data-change";
import type { Step } from "../plan/steps/step";
import { type Finding, notChecked, noteFailure, type Probing, refuseRows } from "./finding";

type Row = RowSet["rows"][number];

export async function probePut(probing: Probing, finding: Finding, step: Step, change: PutRows): Promise<void> {
  const { planned, projection, asker } = probing;
  const { table, set, ifStill } = change;
  const had = change.isEmpty ? [] : change.had;
  const { values, isSameRow, differs, asStored } = comparing(change, (type) => planned.samples.typeSql(type));
  const needed = [...set.columns, ...(had ?? []).flatMap(({ key }) => key)];
  const stored = projection.has(table)
    ? projection.rows(table, needed, { before: step, alias: "stored" })
    : `(SELECT * FROM ${values} WHERE false) stored`;
  const isThere = `stored.${quoteName(set.key[0] ?? "")} IS NOT NULL`;
  const subject = `Writing the reference rows of ${tableLabel(table)}`;
  const { value: found, failure } = await asker.rows<{ row: Row; isThere: boolean; isOwn: boolean | null }>(
    `SELECT ARRAY[${set.columns.map((name) => asStored(name, `wanted.${quoteName(name)}`)).join(", ")}] AS row, ${isThere} AS "isThere", ${had ? hasKeyIn(had) : "true"} AS "isOwn"
     FROM ${values} LEFT JOIN ${stored} ON ${isSameRow} WHERE NOT ${isThere}${set.columns.length > set.key.length ? ` OR ${differs}` : ""}`,
  );
  if (failure) {
    noteFailure(finding, failure, "how many rows it adds and changes", subject);
    finding.hazards.push({ kind: "notReverted", message: "A revert leaves these rows as they then are." });
    return;
  }
  const added = ifStill ? [] : found.filter((one) => !one.isThere);
  const changed = found.filter((one) => one.isThere);
  finding.amendment.isIdle = had !== undefined && added.length + changed.length === 0;
  const counts = [
    added.length > 0 && `adds ${counted(added.length, "row")}`,
    changed.length > 0 && `changes ${counted(changed.length, "row")}`,
  ];
  const told = counts.filter(Boolean).join(" and ") || "changes no row";
  finding.hazards.push({ kind: "movesRows", message: `${told.replace(/^./, (first) => first.toUpperCase())}.` });
  const keyOf = (row: Row): Row => set.key.map((name) => row[set.columns.indexOf(name)] ?? null);
  const strangers = changed
    .filter(({ isOwn }) => !isOwn)
    .map(({ row }) => `${set.key.join(", ")} ${keyOf(row).join(", ")}`);
  if (strangers.length > 0) {
    finding.amendment.destructive = true;
    finding.losesData = true;
    const message = `It overwrites ${counted(strangers.length, "row")} that did not come from the design: ${listed(strangers, 3)}. If the app added them, give the reference rows other keys.`;
    finding.hazards.push({ kind: "losesData", message });
  }

  const keysOf = (some: typeof found): RowSet => ({
    key: set.key,
    columns: set.key,
    rows: some.map(({ row }) => keyOf(row)),
  });
  const was = await rowsNow(probing, table, keysOf(changed), set.columns);
  const written = new Map(changed.map(({ row }) => [JSON.stringify(keyOf(row)), row]));
  const is = was?.rows.map((row) => {
    const now = written.get(JSON.stringify(set.key.map((name) => row[was.columns.indexOf(name)])));
    return was.columns.map((name) => now?.[set.columns.indexOf(name)] ?? null);
  });
  const undo = { ...(added.length > 0 && { added: keysOf(added) }), ...(was && is && { changed: { was, is } }) };
  finding.amendment.change = { ...change, undo };
  if (changed.length > 0 && !was)
    finding.hazards.push({
      kind: "notReverted",
      message: "A revert leaves the changed rows as they then are, since their key is new.",
    });

  for (const columns of ifStill ? [] : rulesOf(table).map(uniqueColumnsOf)) {
    if (!columns?.every((name) => set.columns.includes(name)) || columns.join() === set.key.join()) continue;
    const isTwin = columns.map((name) => `stored.${quoteName(name)} = wanted.${quoteName(name)}`).join(" AND ");
    await refuseRows(probing, finding, `${stored} JOIN ${values} ON ${isTwin} WHERE NOT ${hasKeyIn([set])}`, {
      question: `whether another row has the ${listed(columns)} of a reference row`,
      subject,
      message: (count) =>
        `${displayName(table)} has ${counted(count, "row")} with the ${listed(columns)} of a reference row, under another ${listed(set.key)}. Give the reference rows those keys, or correct the rows first.`,
    });
  }
}

export async function probeRemoval(probing: Probing, finding: Finding, step: Step, change: RemoveRows): Promise<void> {
  const { planned, projection, asker } = probing;
  const { table, keys, spared } = change;
  const key = keys[0]?.key ?? [];
  const going = (more: string[]): string =>
    `${projection.rows(table, [...[...keys, ...(spared ? [spared] : [])].flatMap((set) => set.key), ...more], { before: step, alias: "stored" })} WHERE ${isRemoved(change)}`;
  const { value: found, failure } = await asker.rows<{ key: Row }>(
    `SELECT ARRAY[${textsOf(key)}] AS key FROM ${going([])}`,
  );
  finding.losesData = !planned.isRevert && found?.length !== 0;
  if (failure) {
    notChecked(finding, "how many rows it removes", failure);
    finding.hazards.push({ kind: "notReverted", message: "A revert does not bring these rows back." });
    return;
  }
  // In a revert, an earlier step may bring the rows back first.
  finding.amendment.isIdle = found.length === 0 && !planned.isRevert;
  const named = listed(
    found.map((one) => `${key.join(", ")} ${one.key.join(", ")}`),
    3,
  );
  finding.hazards.push({
    kind: planned.isRevert ? "movesRows" : "losesData",
    message: `Removes ${counted(found.length, "row")}${named && `: ${named}`}.`,
  });
  const removed = await rowsNow(probing, table, { key, columns: key, rows: found.map((one) => one.key) });
  finding.amendment.change = { ...change, undo: { removed } };

  const dropped = planned.steps.flatMap((one) => (one.change.kind === "dropTable" ? one.change.table : []));
  for (const { live } of planned.pairs.values()) {
    const referrer = findByName(planned.wanted.tables, live) ?? live;
    for (const rule of findByName(dropped, live) ? [] : referrer.constraints) {
      if (rule.kind !== "foreignKey" || nameKey(rule.target) !== nameKey(table) || nameKey(live) === nameKey(table))
        continue;
      const targets = rule.targetColumns.map((name) => `stored.${quoteName(name)}`).join(", ");
      const source = `${projection.rows(referrer, rule.columns, { before: step })} WHERE (${rule.columns.map(quoteName).join(", ")}) IN (SELECT ${targets} FROM ${going(rule.targetColumns)})`;
      const [question, from] = [`whether rows of ${displayName(live)} point at them`, displayName(live)];
      if (rule.onDelete === undefined || rule.onDelete === "restrict") {
        const message = (count: number): string =>
          `The reference rows that leave ${displayName(table)} are in use by ${counted(count, "row")} of ${from}. Point those elsewhere first${planned.isRevert ? "" : ", by hand or in a data step"}.`;
        await refuseRows(probing, finding, source, { question, subject: step.summary, message });
        continue;
      }
      const { value: count, failure: unasked } = await asker.count(`SELECT count(*) FROM ${source}`);
      if (count === 0) continue;
      if (planned.isRevert) finding.amendment.undoes = "writes";
      const effect = rule.onDelete === "cascade" ? "deletes" : "clears the link of";
      if (unasked) notChecked(finding, question, unasked);
      else
        finding.hazards.unshift({
          kind: "losesData",
          message: `Its foreign key ${effect} ${counted(count, "row")} of ${from}, which no revert brings back.`,
        });
    }
  }
}

/** The rows with these keys as the database has them, under their columns' new names. Nothing where it lacks them or the key. */
async function rowsNow(
  { planned, asker }: Probing,
  table: Table,
  keys: RowSet,
  names?: string[],
): Promise<RowSet | undefined> {
  const pair = planned.pairs.get(nameKey(table));
  if (!pair || keys.rows.length === 0) return undefined;
  const isKept = (name: string): boolean => {
    const column = originalOf(pair, { name });
    return column !== undefined && column.generation?.kind !== "expression";
  };
  const columns = (names ?? pair.live.columns.map(({ name }) => name)).filter(isKept);
  const asNow = (list: string[]): string[] => list.map((name) => originalOf(pair, { name })?.name ?? name);
  if (!keys.key.every(isKept)) return undefined;
  const source = quoteQualified(storedName(planned.original.bridges, pair.original));
  const { value } = await asker.rows<{ row: Row }>(
    `SELECT ARRAY[${textsOf(asNow(columns))}] AS row FROM ${source} stored WHERE ${hasKeyIn([{ ...keys, key: asNow(keys.key), columns: asNow(keys.key) }])}`,
  );
  return value?.length ? { key: keys.key, columns, rows: value.map(({ row }) => row) } : undefined;
}
