import { pascalCase, singular } from "../../design/inflection";
import type { QualifiedName } from "../../schema/schema";

/** Hands out names that differ in more than case and punctuation, since code generated from them has to tell them apart. */
export class Names {
  private readonly taken = new Set<string>();

  constructor(taken: Iterable<string> = []) {
    for (const name of taken) this.taken.add(essence(name));
  }

  /** The first of these that is free, or else the last with a number. */
  take(...candidates: string[]): string {
    let name = candidates.find((candidate) => candidate !== "" && this.isFree(candidate));
    for (let number = 2; name === undefined; number += 1) {
      const numbered = `${candidates.at(-1)}${number}`;
      if (this.isFree(numbered)) name = numbered;
    }
    this.taken.add(essence(name));
    return name;
  }

  private isFree(name: string): boolean {
    return !this.taken.has(essence(name));
  }
}

/** `invoice_lines` gives `InvoiceLine`. Where two schemas have the same table, `public` keeps the short name. */
export function modelNames<Table extends QualifiedName>(tables: Table[]): Map<Table, string> {
  const names = new Names();
  const publicFirst = tables.toSorted((a, b) => Number(a.schema !== "public") - Number(b.schema !== "public"));
  return new Map(
    publicFirst.map((table) => {
      const name = asModelName(singular(table.name));
      const other = table.schema === "public" ? asModelName(table.name) : asModelName(table.schema) + name;
      return [table, names.take(name, other)];
    }),
  );
}

export function asModelName(words: string): string {
  const name = pascalCase(words === words.toUpperCase() ? words.toLowerCase() : words);
  return /^\p{L}/u.test(name) ? name : `Table${name}`;
}

function essence(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}
