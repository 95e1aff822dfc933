import type { Compilation } from "../../schema/compile";
import { displayName, nameKey, type Table } from "../../schema/schema";
import { type Box, emptyPicture, endAt, type Picture, sized } from "../picture";
import { columnRowId, tableRows } from "./rows";
import { detailOf, type Scope, shownRows } from "./scope";

/** The tables as the database will have them, joined by their real foreign keys. Each stands where its model does. */
export function drawTables({ schema, lineage }: Compilation, scope: Scope): Picture {
  const picture = emptyPicture(scope.detail);
  const boxOf = new Map<string, Box>();
  const isShown = ({ origin }: Table): boolean => {
    const model = lineage.model(origin?.modelId);
    return model !== undefined && [model, ...lineage.descendantsOf(model)].some(({ id }) => scope.shows(id));
  };
  const tables = schema.tables.filter(isShown);
  for (const table of tables) {
    const { id: originId = "", label = "", modelId, memberId } = table.origin ?? {};
    // Positions are kept by plain ids, and the id of a lent join table is a derived one.
    const id = originId.replaceAll(".", "-");
    const [rows, detail] = [shownRows(id, tableRows(table, schema.dialect), scope), detailOf(id, scope)];
    const { external } = table;
    const subtitle = external ? "external" : detail !== "all" ? "" : memberId ? "join table" : label;
    const box = sized(
      { id, kind: "model", title: displayName(table), subtitle, external, rows, place: { modelId, memberId } },
      detail,
    );
    picture.boxes.set(id, box);
    boxOf.set(nameKey(table), box);
  }
  for (const table of tables) {
    for (const key of table.constraints) {
      const [from, to] = [boxOf.get(nameKey(table)), key.kind === "foreignKey" && boxOf.get(nameKey(key.target))];
      if (key.kind !== "foreignKey" || !from || !to) continue;
      const isRequired = table.columns.every(({ name, notNull }) => notNull || !key.columns.includes(name));
      picture.links.push({
        id: `${from.id} ${key.name}`,
        kind: "association",
        from: endAt(from, columnRowId({ name: key.columns[0] ?? "" }), "many"),
        to: endAt(to, columnRowId({ name: key.targetColumns[0] ?? "" }), isRequired ? "one" : "optional"),
        title: key.name,
        place: { modelId: key.origin?.modelId, memberId: key.origin?.memberId },
      });
    }
  }
  return picture;
}
