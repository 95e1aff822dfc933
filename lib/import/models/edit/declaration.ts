import type { Node } from "@babel/types";
import { isSame } from "../../../design/same";
import { declarationCode, Verbatim } from "../../../export/models/code";
import type { Declaration, Options } from "../../../export/models/declarations";
import type { Site } from "../folder";
import { declaredBy, keyText, unwrapped } from "../source-file";
import { indentAt, rangeOf } from "./text";

type Said = Pick<Declaration, "options" | "implied">;

/** One part as the file says it, and as an export would say it before and after the edit. */
export interface Versions<Part> {
  written: Part;
  before: Part;
  after: Part;
}

/** Two spellings of one option. */
const TWINS: Record<string, string> = { validate: "validations", validations: "validate" };

/** The options as written, with the changes of the edit. A value that it leaves alone keeps its text. */
export function mergedOptions(
  { written, before, after }: Versions<Said>,
  { file, call }: Site,
  place: number,
): Options | undefined {
  const merged = { ...written.options };
  for (const key of Object.keys({ ...before.options, ...before.implied, ...after.options, ...after.implied })) {
    const isStillImplied = !(key in after.options) && !(key in written.options);
    if (
      isSame(before.options[key], after.options[key]) &&
      (isStillImplied || isSame(before.implied?.[key], after.implied?.[key]))
    )
      continue;
    delete merged[TWINS[key] ?? ""];
    if (key in after.options) merged[key] = after.options[key];
    else delete merged[key];
  }
  if (isSame(merged, written.options)) return undefined;
  const literal = call?.arguments[place] && unwrapped(call.arguments[place]);
  for (const entry of literal?.type === "ObjectExpression" ? literal.properties : []) {
    const key = entry.type === "ObjectProperty" && !entry.computed ? keyText(entry.key) : undefined;
    const code = entry.type === "ObjectProperty" ? file.textOf(entry.value) : "";
    if (key && key in merged && merged[key] === written.options[key] && !code.includes("\n"))
      merged[key] = new Verbatim(code);
  }
  return merged;
}

/** The statement or member after the edit. Its modifiers, type annotation and comments stay. */
export function editedDeclaration(versions: Versions<Declaration>, site: Site): string {
  const { written, before, after } = versions;
  const { file, node, call = node } = site;
  const [whole, inner, name] = [rangeOf(node), rangeOf(call), nameIn(node)];
  const head = name
    ? file.text.slice(whole.start, name.start) +
      (before.name === after.name ? file.textOf(name) : after.name) +
      file.text.slice(name.end, inner.start)
    : file.text.slice(whole.start, inner.start);
  const tail = file.text.slice(inner.end, whole.end);
  const options = mergedOptions(versions, site, written.args.length);
  const isSameCall =
    before.builder === after.builder && before.typeArgument === after.typeArgument && isSame(before.args, after.args);
  if (!options && isSameCall) return head + file.textOf(call) + tail;
  const indent = indentAt(file, whole.start);
  const typeArgument = before.typeArgument === after.typeArgument ? written.typeArgument : after.typeArgument;
  const code = declarationCode({ ...after, typeArgument, options: options ?? written.options }, head, tail, indent);
  return commentsLostFrom(site, code, indent) + code;
}

/** Those inside a call that is written anew, on lines of their own. */
export function commentsLostFrom({ file, call }: Site, code: string, indent: string): string {
  const { start, end } = call ? rangeOf(call) : { start: 0, end: 0 };
  const inside = file.comments.filter((comment) => (comment.start ?? 0) > start && (comment.end ?? 0) < end);
  return inside
    .map((comment) => file.textOf(comment))
    .filter((text) => !code.includes(text))
    .map((text) => `${text}\n${indent}`)
    .join("");
}

function nameIn(node: Node): { start: number; end: number } | undefined {
  if (node.type === "ClassProperty") return rangeOf(node.key);
  const declared = node.type === "ExportNamedDeclaration" ? declaredBy(node) : node;
  const id = declared?.type === "VariableDeclaration" ? declared.declarations[0]?.id : undefined;
  return id?.type === "Identifier" ? { start: id.start ?? 0, end: (id.start ?? 0) + id.name.length } : undefined;
}
