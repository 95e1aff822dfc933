import type { Design } from "../design/design";
import { removeRows } from "../design/edit/data";
import { updateField } from "../design/edit/fields";
import { renamePart } from "../design/edit/rename";
import type { Edit } from "../design/edit/revise";
import { compilation } from "../schema/compile";
import { adding, converting, deleting, filling, released, stepping, writing } from "./data-edits";
import { seededRandom } from "./seeded-random";
import { model, sketch } from "./sketch";

/** A design, and the SQL by which one would get there by hand from the release before. */
export interface Release {
  design: Design;
  byHand: string[];
}

export const FIRST = sketch(
  model("Person", ["name", "age:integer", "city"]),
  model("Pet", ["tag", "weight:integer"]),
  model("Plan", ["code"]),
);

export const FIRST_ROWS = `INSERT INTO people (name, age, city) VALUES ('Ann', 30, 'Oslo'), ('Bo', NULL, 'Rome'), (NULL, 7, NULL);
  INSERT INTO pets (tag, weight) VALUES ('x1', 4), (NULL, 12)`;

/** Releases of one to three changes each, most of which read what an earlier one wrote, or take it away. */
export function randomReleases(seed: number, count: number): Release[] {
  const random = seededRandom(seed);
  const pick = <Item>(items: readonly Item[]): Item => items[random(items.length)] as Item;
  let [design, serial] = [FIRST, 0];
  const change = (): [Edit[], string] | undefined => {
    serial += 1;
    const { tableOf } = compilation(design);
    const [modelId, otherId] = random(3) === 0 ? ["Pet", "Person"] : ["Person", "Pet"];
    const [table, other] = [modelId, otherId].map((id) => tableOf(id)?.name);
    const columnsOf = (id: string) => tableOf(id)?.columns.slice(1) ?? [];
    const columns = columnsOf(modelId);
    // The newest columns are the likeliest, which makes chains.
    const [column, source] = [pick([...columns, ...columns.slice(-2)]), pick([...columns, ...columns.slice(-2)])];
    const [id, name, fresh] = [column.origin?.id ?? "", column.name, `c${serial}`];
    // Each reads its column in a way that only that column's type allows.
    const read = ({ name: own, type } = source) =>
      type === "text" ? `coalesce(ascii(upper(${own})) + length(${own}), 1)` : `coalesce(${own} % 97 + 2, 3)`;
    const as = (type: string, sql: string) => (type === "text" ? `'v' || ${sql}` : sql);
    const step = (sql: string): [Edit[], string] => [[stepping(`step ${serial}`, sql)], sql];
    const rows = design.models.find((one) => one.id === "Plan")?.rows ?? [];
    const type = pick(["text", "integer"]);
    switch (
      pick([
        "fill",
        "fill",
        "fill",
        "default",
        "convert",
        "convert",
        "rename",
        "rename",
        "shift",
        "model",
        "drop",
        "drop",
        "drop",
        "loosen",
        "update",
        "update",
        "join",
        "insert",
        "plan",
        "plan",
        "unplan",
        "count",
      ] as const)
    ) {
      case "fill":
        return [
          [adding(modelId, `${fresh}:${type}!`), filling(`${modelId}-${fresh}`, as(type, read()))],
          `ALTER TABLE ${table} ADD ${fresh} ${type}; UPDATE ${table} SET ${fresh} = ${as(type, read())}`,
        ];
      case "default":
        return [
          [adding(modelId, `${fresh}:integer=${serial}`)],
          `ALTER TABLE ${table} ADD ${fresh} int DEFAULT ${serial}`,
        ];
      case "convert": {
        // A conversion from a type that the column has had before would be taken for a correction of the first.
        const had = design.dataSteps?.filter(
          (one) => one.kind === "conversion" && one.waypoint.tables[0]?.columns[0]?.columnId === id,
        );
        if (column.default !== undefined || (had?.length ?? 0) > 1) return undefined;
        const to = column.type === "text" ? "integer" : "text";
        const sql = as(to, `${read(column)} * ${read()}`);
        return [
          [
            (one) => updateField(one, modelId, id, { type: { kind: "sql", name: to } }),
            converting(id, column.type, to, sql),
          ],
          `ALTER TABLE ${table} ALTER ${name} TYPE ${to} USING ${sql}`,
        ];
      }
      case "rename":
        return [[(one) => renamePart(one, id, fresh)], `ALTER TABLE ${table} RENAME ${name} TO ${fresh}`];
      case "shift":
        if (source === column) return undefined;
        return [
          [(one) => renamePart(one, id, fresh), (one) => renamePart(one, source.origin?.id ?? "", name)],
          `ALTER TABLE ${table} RENAME ${name} TO ${fresh}; ALTER TABLE ${table} RENAME ${source.name} TO ${name}`,
        ];
      case "model":
        return [[(one) => renamePart(one, modelId, `M${serial}x`)], `ALTER TABLE ${table} RENAME TO m${serial}xes`];
      case "drop": {
        const gone = pick(columns);
        return columns.length > 1
          ? [[deleting(gone.origin?.id ?? "")], `ALTER TABLE ${table} DROP ${gone.name}`]
          : undefined;
      }
      case "loosen":
        return [[(one) => updateField(one, modelId, id, { required: undefined })], "SELECT"];
      case "update":
        return step(`UPDATE ${table} SET ${name} = ${as(column.type, `${read()} + id`)} WHERE id <> 2`);
      case "join": {
        const theirs = pick(columnsOf(otherId));
        return step(`UPDATE ${table} SET ${name} = ${as(column.type, `(SELECT sum(${read(theirs)}) FROM ${other})`)}`);
      }
      case "insert": {
        const given = columns.filter(({ notNull }) => notNull).concat(column.notNull ? [] : column);
        return step(
          `INSERT INTO ${table} (${given.map((one) => one.name)}) VALUES (${given.map((one) => as(one.type, String(serial)))})`,
        );
      }
      case "plan": {
        const place = random(rows.length + 1);
        const key = rows[place]?.values["Plan.key"] ?? String(serial);
        return [
          [writing("Plan", place, ["Plan.key", "Plan-code"], [key, fresh])],
          `INSERT INTO plans OVERRIDING SYSTEM VALUE VALUES (${key}, '${fresh}') ON CONFLICT (id) DO UPDATE SET code = excluded.code`,
        ];
      }
      case "unplan": {
        const [row] = rows;
        return (
          row && [
            [(one) => removeRows(one, "Plan", [row.id])],
            `DELETE FROM plans WHERE id = ${row.values["Plan.key"]}`,
          ]
        );
      }
      case "count":
        return step(
          `UPDATE ${table} SET ${name} = ${as(column.type, "(SELECT coalesce(sum(id + ascii(right(code, 1))), 0) FROM plans)")}`,
        );
    }
  };
  return Array.from({ length: count }, () => {
    const byHand: string[] = [];
    for (let left = 1 + random(3); left > 0; left -= 1) {
      const [edits, sql] = change() ?? [[], "SELECT"];
      design = released(design, ...edits);
      byHand.push(sql);
    }
    return { design, byHand };
  });
}
