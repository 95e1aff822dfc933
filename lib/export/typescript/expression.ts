/** The few kinds of expression that exported code is made of. A plain string is a name or a literal. */
export type Expression =
  | string
  | { kind: "template"; text: string }
  | { kind: "object"; entries: Entry[]; expanded: boolean }
  | { kind: "array"; items: Expression[]; expanded: boolean }
  | { kind: "chain"; head: Call; links: Call[] }
  | { kind: "arrow"; head: string; body: Expression };

export interface Entry {
  key: string;
  value: Expression;
  comment?: string | undefined;
}

export interface Call {
  callee: string;
  args: Expression[];
}

type Absent = undefined | false;

/** Leaves out absent values. It stays on one line where it fits and holds no object that is expanded. */
export function object(properties: Record<string, Expression | Absent>): Expression {
  return { kind: "object", entries: entriesOf(properties), expanded: false };
}

/** An object with a line for each entry. */
export function tallObject(entries: Entry[]): Expression {
  return { kind: "object", entries, expanded: true };
}

export function entriesOf(properties: Record<string, Expression | Absent>): Entry[] {
  const entries: Entry[] = [];
  for (const key of Object.keys(properties)) {
    const value = properties[key];
    if (value) entries.push({ key, value });
  }
  return entries;
}

export function array(items: Expression[]): Expression {
  // Formatters always expand a list of several objects, or of several lists, that each hold several things.
  const isGrid = (kind: string): boolean =>
    items.every((item) => typeof item !== "string" && item.kind === kind && sizeOf(item) > 1);
  return { kind: "array", items, expanded: items.length > 1 && (isGrid("object") || isGrid("array")) };
}

export function call(callee: string, ...args: (Expression | Absent)[]): Call {
  return { callee, args: args.filter((arg) => arg !== undefined && arg !== false) };
}

/** `head(…).link(…).link(…)`, without the absent links. */
export function chain(head: Call, ...links: (Call | Absent)[]): Expression {
  return { kind: "chain", head, links: links.filter((link) => link !== undefined && link !== false) };
}

/** `head` is all that comes before the `=>`. */
export function arrow(head: string, body: Expression): Expression {
  return { kind: "arrow", head, body };
}

/** A string literal, in the quotes that need fewer escapes. */
export function text(value: string): string {
  if (/^[\w .:-]*$/.test(value)) return `"${value}"`;
  const escaped = escapeInvisible(JSON.stringify(value));
  if (value.split('"').length <= value.split("'").length) return escaped;
  const inner = escaped.slice(1, -1).replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found);
  return `'${inner}'`;
}

export function texts(values: readonly string[]): Expression {
  return array(values.map(text));
}

/** Drizzle's `sql` tag around SQL that stays text, whatever it holds. */
export function sqlTemplate(sql: string): Expression {
  const inner = escapeInvisible(JSON.stringify(sql))
    .slice(1, -1)
    .replace(/\\.|`|\$\{/g, (found) => (found === '\\"' ? '"' : found.startsWith("\\") ? found : `\\${found}`));
  return { kind: "template", text: `sql\`${inner}\`` };
}

/** Line separators end a line in some tools, and direction marks can make code read as other than it runs. */
function escapeInvisible(code: string): string {
  return code.replace(
    /[\u0085\u2028-\u202e\u2066-\u2069\ufeff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function sizeOf(expression: Exclude<Expression, string>): number {
  return expression.kind === "object" ? expression.entries.length : "items" in expression ? expression.items.length : 0;
}
