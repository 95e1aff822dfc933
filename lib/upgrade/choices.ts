import { ModelwrightError } from "../design/error";
import type { QualifiedName } from "../schema/schema";
import type { Dialect } from "../sql/dialect";
import { fragmentFault } from "../sql/fragment";
import { isSymbol, tokenize } from "../sql/tokens";

/** One `LEFT=RIGHT` of `--rename`, `--using` or `--fill`. */
export interface Assignment {
  /** As the user gave it, with its flag. */
  text: string;
  left: string;
  right: string;
}

const FORMS = { rename: "OLD=NEW", using: "table.column=SQL", fill: "table.column=SQL" };

export function parseAssignments(
  flag: keyof typeof FORMS,
  given: readonly string[] = [],
  dialect: Dialect = "postgres",
): Assignment[] {
  return given.map((item) => {
    const text = `--${flag} ${item}`;
    const split = tokenize(item).find((token) => isSymbol(token, "="))?.start ?? item.indexOf("=");
    const [left, right] = [item.slice(0, Math.max(split, 0)).trim(), item.slice(split + 1).trim()];
    if (!left || !right) throw new ModelwrightError(`${text} is not of the form ${FORMS[flag]}.`);
    const fault = flag === "rename" ? undefined : fragmentFault(right, dialect);
    if (fault) throw new ModelwrightError(`${text} does not give one SQL expression: ${fault}.`);
    return { text, left, right };
  });
}

/** Whether the text names this object, or this member of it. Each part may be bare or in double quotes, and `public.` may be left out. */
export function isNamed(text: string, { schema, name }: QualifiedName, member?: string): boolean {
  const path = member === undefined ? [name] : [name, member];
  return spells(text, [schema, ...path]) || (schema === "public" && spells(text, path));
}

export function spells(text: string, [first, ...rest]: string[]): boolean {
  if (first === undefined) return false;
  return [first, `"${first.replaceAll('"', '""')}"`].some((form) =>
    rest.length === 0 ? text === form : text.startsWith(`${form}.`) && spells(text.slice(form.length + 1), rest),
  );
}
