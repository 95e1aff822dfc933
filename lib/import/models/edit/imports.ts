import type { ImportDeclaration, Node } from "@babel/types";
import { importLines } from "../../../export/models";
import type { Need } from "../../../export/models/class-parts";
import { keyText, nodesIn, ParsedFile } from "../source-file";
import { type Edit, edited, rangeOf, removal } from "./text";

/** Renames a class or an enum wherever code uses it, so that methods and imports follow. */
export function withRenames(file: ParsedFile, renames: Map<string, string>): string {
  const edits = new Map<number, Edit>();
  for (const [node, parent] of nodesIn(file.body)) {
    const name = node.type === "Identifier" && !isPropertyName(node, parent) ? node.name : "";
    const text = renames.get(name);
    const isOurs = file.imports.get(name)?.from.startsWith(".") ?? true;
    const { start } = rangeOf(node);
    if (text && isOurs) edits.set(start, { start, end: start + name.length, text });
  }
  return edited(file.text, [...edits.values()]);
}

/** Imports what is needed, and takes out those of `spare` that nothing uses any more. Every need has its `from`. */
export function withImports(file: ParsedFile, needs: Need[], spare: Set<string>): string {
  const statements = file.body.filter(
    (statement): statement is ImportDeclaration => statement.type === "ImportDeclaration",
  );
  const rest = [...nodesIn(file.body.filter(({ type }) => type !== "ImportDeclaration"))];
  const used = new Set(
    rest.flatMap(([node, parent]) => (node.type === "Identifier" && !isPropertyName(node, parent) ? node.name : [])),
  );
  const isMet = ({ name, isType }: Need): boolean =>
    file.imports.has(name) && (isType || !file.imports.get(name)?.isType);
  let missing = needs.filter((need) => used.has(need.name) && !isMet(need));
  const edits = statements.flatMap((statement): Edit[] => {
    const from = statement.source.value;
    const isPlain = statement.specifiers.every(
      (each) => each.type === "ImportSpecifier" && keyText(each.imported) === each.local.name,
    );
    if (!isPlain || statement.specifiers.length === 0) return [];
    const had = statement.specifiers.map(({ local: { name } }) => ({
      name,
      from,
      isType: file.imports.get(name)?.isType === true,
    }));
    const kept = had.filter(({ name }) => used.has(name) || !spare.has(name));
    const added = missing.filter((need) => need.from === from || had.some(({ name }) => name === need.name));
    missing = missing.filter((need) => !added.includes(need));
    if (kept.length === had.length && added.length === 0) return [];
    const text = importLines([...kept, ...added.map((need) => ({ ...need, from }))]);
    return [text ? { ...rangeOf(statement), text } : removal(file, rangeOf(statement))];
  });
  for (const from of [...new Set(missing.map((need) => need.from ?? ""))].sort()) {
    const line = importLines(missing.filter((need) => need.from === from));
    const order = (path: string): string => (path.startsWith(".") ? `~${path}` : path);
    const next = statements.find(({ source }) => order(source.value) > order(from));
    const last = statements.at(-1);
    const start = next ? rangeOf(next).start : last ? file.text.indexOf("\n", rangeOf(last).end) + 1 : 0;
    edits.push({ start, end: start, text: `${line}\n` });
  }
  const gap = statements.length === 0 && missing.length > 0 ? [{ start: 0, end: 0, text: "\n" }] : [];
  return edited(file.text, [...edits, ...gap]);
}

/** The list of files in models.ts, with these added and those removed. */
export function withExports(
  source: { path: string; text: string },
  added: string[],
  isRemoved: (from: string) => boolean,
): string {
  const file = new ParsedFile(source);
  const listed = file.body.flatMap((statement) =>
    statement.type === "ExportAllDeclaration" || statement.type === "ExportNamedDeclaration" ? statement : [],
  );
  const isEmpty = (statement: (typeof listed)[number]): boolean =>
    file.textOf(statement) === "export {};" && added.length > 0;
  const edits = listed
    .filter((each) => (each.source ? isRemoved(each.source.value) : isEmpty(each)))
    .map((each) => removal(file, rangeOf(each)));
  for (const from of added.toSorted()) {
    const next = listed.find(({ source }) => source && source.value > from);
    const start = next ? rangeOf(next).start : file.text.length;
    edits.push({
      start,
      end: start,
      text: `${start > 0 && file.text[start - 1] !== "\n" ? "\n" : ""}export * from "${from}";\n`,
    });
  }
  return edited(file.text, edits) || "export {};\n";
}

function isPropertyName(node: Node, parent: Node | undefined): boolean {
  if (!parent || ("computed" in parent && parent.computed)) return false;
  return ("key" in parent && parent.key === node) || ("property" in parent && parent.property === node);
}
