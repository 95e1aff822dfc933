import { createHash } from "node:crypto";
import { byteLength, cutName, MAX_NAME_BYTES } from "../../../design/naming";

/** Before 7.1 Rails refused a name that is too long. Now it keeps the columns, and ends in a hash. */
export function indexName(table: string, columns: string[]): string {
  const words = columns.map((column) => column.match(/\w+/g)?.join("_") ?? column);
  const name = `index_${table}_on_${words.join("_and_")}`;
  return byteLength(name) < MAX_NAME_BYTES ? name : `${cutName(`idx_on_${words.join("_")}`, 51)}_${digest(name)}`;
}

const SUFFIXES = { fk: "fk", chk: "chk", excl: "excl", uniq: "unique" };

/** Such as `fk_rails_3d5b2b1c4e`. `parts` are the columns, or the expression. */
export function constraintName(kind: keyof typeof SUFFIXES, table: string, parts: string[]): string {
  return `${kind}_rails_${digest(`${table}_${parts.join("_and_")}_${SUFFIXES[kind]}`)}`;
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 10);
}
