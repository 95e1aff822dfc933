import { docComment } from "./comment";
import { fits, INDENT } from "./line";

/** A property of an interface. Its type is the union of `types`. */
export interface Property {
  key: string;
  types: string[];
  optional?: boolean | undefined;
  readonly?: boolean | undefined;
  comment?: string | undefined;
}

/** A file of blocks with an empty line between them. */
export function sourceText(...blocks: (string | false | undefined)[]): string {
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

export function lines(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}

/** Nothing when there are no names. A name may start with `type `. */
export function importLine(names: Iterable<string>, from: string, opening = "import "): string | undefined {
  const sorted = [...new Set(names)]
    .map((name) => ({ name, parts: name.replace(/^type /, "").match(/\d+|./gu) ?? [] }))
    .sort((one, other) => compareNames(one.parts, other.parts))
    .map(({ name }) => name);
  return sorted.length === 0 ? undefined : namesLine(opening, sorted, from);
}

/** `opening` is all that comes before the brace. */
export function namesLine(opening: string, names: readonly string[], from: string): string {
  const line = `${opening}{ ${names.join(", ")} } from "${from}";`;
  if (fits(line) || names.length === 1) return line;
  return lines(`${opening}{`, ...names.map((name) => `${INDENT}${name},`), `} from "${from}";`);
}

/** `head` ends in `=` or `:`. */
export function union(head: string, types: string[], indent = ""): string {
  const joined = types.join(" | ") || "never";
  if (isUnbreakable(types) || fits(`${indent}${head} ${joined};`)) return `${indent}${head} ${joined};`;
  const below = `${indent}${INDENT}${joined};`;
  if (head.endsWith("=") && fits(below) && !below.includes("\n")) return lines(indent + head, below);
  return `${lines(indent + head, ...types.map((type) => `${indent}${INDENT}| ${type}`))};`;
}

/** `head` is all that comes before the brace. */
export function interfaceOf(head: string, properties: Property[]): string {
  const open = properties.length === 0 ? `${head} {}` : `${head} {`;
  const broken = fits(open) ? open : open.replace(" extends ", `\n${INDENT}extends `);
  return properties.length === 0 ? broken : lines(broken, ...properties.map(propertyLines), "}");
}

function propertyLines({ key, types, optional, readonly, comment }: Property): string {
  const head = `${readonly ? "readonly " : ""}${key}${optional ? "?" : ""}:`;
  return lines(...docComment(comment, INDENT), union(head, types, INDENT));
}

/** `name<…>` as the type of the property that starts with `head`. Each argument is a union. */
export function generic(head: string, name: string, args: string[][]): string {
  const joined = args.map((types) => types.join(" | "));
  const line = `${name}<${joined.join(", ")}>`;
  const inner = INDENT + INDENT;
  if (fits(`${INDENT}${head} ${line};`) || (args.length === 1 && args.every(isUnbreakable))) return line;
  const broken = args.map((types, place) =>
    types.length === 1 || fits(inner + joined[place])
      ? inner + joined[place]
      : lines(...types.map((type) => `${inner}| ${type}`)),
  );
  return `${name}<\n${broken.join(",\n")}\n${INDENT}>`;
}

/** Formatters never break `Name | null`. */
function isUnbreakable(types: string[]): boolean {
  return types.length < 2 || (types.length === 2 && types[1] === "null" && /^[^"']*[^\]"']$/.test(types[0] ?? ""));
}

const collator = new Intl.Collator("en", { caseFirst: "upper", numeric: true });

/** As Biome orders names: letter by letter, each capital just before its small letter, and numbers by their value. */
function compareNames(one: readonly string[], other: readonly string[]): number {
  for (const [place, part] of one.entries()) {
    const order = part === other[place] ? 0 : collator.compare(part, other[place] ?? "");
    if (order !== 0) return order;
  }
  return one.length - other.length;
}
