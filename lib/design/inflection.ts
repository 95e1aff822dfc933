import pluralize from "pluralize";

/** `InvoiceLine` gives `invoice_line`, `HTTPLog` gives `http_log`, and `Shop::Item` gives `shop_item`. */
export function underscore(name: string): string {
  return name
    .replace(/(\p{Lu}+)(\p{Lu}\p{Ll})/gu, "$1_$2")
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, "$1_$2")
    .replace(/(::|[\s-])+/g, "_")
    .toLowerCase();
}

/** `invoice_line` gives `InvoiceLine`. */
export function pascalCase(name: string): string {
  return name
    .split(/[^\p{L}\p{N}]+/u)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("");
}

/** Good English, for sentences and the names of associations. Tables are named by the `Inflector`. */
export function plural(name: string): string {
  return inflectLastWord(name, pluralize.plural);
}

export function singular(name: string): string {
  return inflectLastWord(name, pluralize.singular);
}

/** "1 row", "1,204 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? noun : plural(noun)}`;
}

/** "Cat", "Cat and Dog", "Cat, Dog and 3 more". */
export function listed(items: string[], most = 6): string {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return new Intl.ListFormat("en-GB").format(shown);
}

/** The rules are English, so a word in another script stays as it is. */
function inflectLastWord(name: string, inflect: (word: string) => string): string {
  return name.replace(/[A-Za-z]+$/, (word) => inflect(word) || word);
}
