import type { Dialect } from "../sql/dialect";
import type { ManyToMany } from "./association";
import type { Field } from "./field";
import { plural, underscore } from "./inflection";
import { Inflector } from "./inflector";
import type { Model } from "./model";

export const MAX_NAME_BYTES = 63;

const encoder = new TextEncoder();

export function byteLength(text: string): number {
  return encoder.encode(text).length;
}

/** Cuts a name as the server does: to whole characters within the limit. */
export function cutName(name: string, bytes = MAX_NAME_BYTES): string {
  if (name.length * 3 <= bytes || (name.length <= bytes && /^[ -~]*$/.test(name))) return name;
  return name.slice(0, encoder.encodeInto(name, new Uint8Array(bytes)).read);
}

/** A derived name that is too long ends in a hash of the whole, so that two with the same start stay apart. */
export function derivedName(name: string): string {
  return cutName(name) === name ? name : `${cutName(name, MAX_NAME_BYTES - 9)}_${shortHash(name)}`;
}

/** A name that the design states. Only PostgreSQL cuts one that is too long; MySQL refuses it, which is a problem of the design. */
export function statedName(name: string, dialect: Dialect = "postgres"): string {
  return dialect === "postgres" ? cutName(name) : name;
}

/** FNV-1a. Names in users' databases are made with it, so it can never change. */
export function shortHash(text: string): string {
  const hash = encoder.encode(text).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

const inflector = new Inflector();

/** The name that Rails gives. Its rules are for English, so a word in another script stays as it is. */
export function defaultTableName(modelName: string): string {
  const word = underscore(modelName);
  return derivedName(/[\p{Script=Latin}\d]$/u.test(word) ? inflector.plural(word) : word);
}

export function tableNameOf(model: Model): string {
  return model.table === undefined ? defaultTableName(model.name) : cutName(model.table);
}

export function columnNameOf(field: Field): string {
  return cutName(field.column ?? field.name);
}

export function storedValueOf(model: Model): string {
  return model.storedAs ?? model.name;
}

/** What the target of a many-to-many calls it. */
export function inverseNameOf(association: ManyToMany, owner: Model): string {
  return association.inverseName ?? plural(underscore(owner.name));
}

export function defaultIndexName(table: string, columns: string[]): string {
  return derivedName(`index_${table}_on_${columns.join("_and_")}`);
}

/** The names that PostgreSQL itself would choose: `pets_pkey`, `pets_owner_id_fkey`, `pets_id_seq`. */
export function defaultObjectName(
  table: string,
  columns: string[],
  suffix: "pkey" | "key" | "fkey" | "check" | "excl" | "seq" | "required",
): string {
  return derivedName([table, ...columns, suffix].join("_"));
}

/** Both names, sorted, with a shared prefix written once: `shop_items` and `shop_tags` give `shop_items_tags`. */
export function defaultJoinTableName(one: string, other: string): string {
  const [first, second] = one <= other ? [one, other] : [other, one];
  let shared = 0;
  for (let place = 0; place < Math.min(first.length, second.length) - 1 && first[place] === second[place]; place += 1) {
    if (first[place] === "_") shared = place + 1;
  }
  return derivedName(`${first}_${second.slice(shared)}`);
}
