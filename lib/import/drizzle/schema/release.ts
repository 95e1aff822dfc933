import { MAX_NAME_BYTES } from "../../../design/naming";
import type { SourceFile } from "../../imported";

/** Drizzle 1.0 names keys in another way than 0.x, and reads `array()` differently. */
export type Release = 0 | 1;

const ONLY_IN_1 = /\b(snake|camel)Case\.(table|schema|view)\b|\.withRLS\(|\bdefineRelations(Part)?\(/;

/** By what only 1.0 has, else by the version that a package.json asks for. */
export function releaseOf(files: SourceFile[], manifest = ""): Release {
  const showsIt = ({ path, text }: SourceFile): boolean =>
    /(^|\/)\d{14}_[^/]*\/migration\.sql$/.test(path) || (text.includes("drizzle-orm") && ONLY_IN_1.test(text));
  if (files.some(showsIt)) return 1;
  const manifests = [...files.flatMap(({ path, text }) => (/(^|\/)package\.json$/.test(path) ? text : [])), manifest];
  const version = manifests.map((text) => /"drizzle-orm"\s*:\s*"([^"]*)"/.exec(text)?.[1]).find(Boolean) ?? "";
  return /^[\^~>= ]*[1-9]|^(beta|rc)$/.test(version) ? 1 : 0;
}

/** The name that drizzle-kit gives a foreign key. From 1.0 on, one that is too long is replaced by its hash. */
export function foreignKeyName(release: Release, table: string, parts: string[]): string {
  const name = [table, ...parts, release === 0 ? "fk" : "fkey"].join("_");
  if (release === 0 || name.length <= MAX_NAME_BYTES) return name;
  return `${table.length < 45 ? `${table}_` : ""}${hashOf(name)}_fkey`;
}

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** The text as a number in base 53, lowest place first; of that, the last twelve digits in base 62. */
function hashOf(text: string): string {
  const number = [...text].reduceRight((sum, letter) => sum * 53n + BigInt(letter.codePointAt(0) ?? 0), 0n);
  return Array.from({ length: 12 }, (_, place) => DIGITS[Number((number / 62n ** BigInt(11 - place)) % 62n)]).join("");
}
