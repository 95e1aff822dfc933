import { text } from "./expression";

/** Words that cannot name a variable or a type in a module. */
export const KEYWORDS =
  `any arguments as await bigint boolean break case catch class const continue debugger default delete
  do else enum eval export exports extends false finally for function globalThis if implements import in instanceof
  interface let module never new null number object package private protected public require return static string super
  switch symbol this throw true try typeof undefined unknown var void while with yield`.split(/\s+/);

/** `invoice_line` and `InvoiceLine` give `invoiceLine`. Letters of any script stay. */
export function camelName(name: string): string {
  const [first = "", ...rest] = wordsOf(name);
  const lowered = first.replace(/^\p{Lu}+?(?=\p{Lu}\p{Ll}{2})|^\p{Lu}+/u, (capitals) => capitals.toLowerCase());
  return startable(lowered + rest.map(capitalized).join(""), "unnamed");
}

/** `invoice_line` and `Invoice::Line` give `InvoiceLine`. */
export function pascalName(name: string): string {
  return startable(wordsOf(name).map(capitalized).join(""), "Unnamed");
}

/** A key of an object or interface, in quotes where it needs them. */
export function propertyKey(key: string): string {
  if (key === "__proto__") return `[${text(key)}]`;
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(key) ? key : text(key);
}

/** Hands out names that differ from each other and from the reserved ones. */
export class Scope {
  private readonly taken: Set<string>;

  constructor(reserved: Iterable<string>) {
    this.taken = new Set(reserved);
  }

  /**
   * The first of the choices that is free, else the last with a number.
   * `derive` gives the further names that come with a choice, which have to be free too.
   */
  claim(choices: string[], derive: (name: string) => string[] = () => []): string {
    const isFree = (name: string): boolean => [name, ...derive(name)].every((each) => !this.taken.has(each));
    let name = choices.find(isFree);
    for (let number = 2; name === undefined; number += 1) name = [`${choices.at(-1)}${number}`].find(isFree);
    for (const each of [name, ...derive(name)]) this.taken.add(each);
    return name;
  }
}

function wordsOf(name: string): string[] {
  const words = name.match(/(?:(?=\p{ID_Continue})[\p{L}\p{M}\p{N}])+/gu) ?? [];
  // `ORDER_DATE` reads as `order_date`, but the capitals of `URL` and `HTTPLog` mean something.
  return words.length > 1 && name === name.toUpperCase() ? words.map((word) => word.toLowerCase()) : words;
}

function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

function startable(name: string, fallback: string): string {
  return name === "" ? fallback : /^\p{ID_Start}/u.test(name) ? name : `_${name}`;
}
