import { parse } from "@babel/parser";
import type { Comment, Node, Statement } from "@babel/types";
import { ModelwrightError, messageOf } from "../../design/error";
import type { Options } from "../../export/models/declarations";
import type { SourceFile } from "../imported";

/** A TypeScript file, parsed and never run. */
export class ParsedFile {
  readonly path: string;
  readonly text: string;
  readonly body: Statement[];
  readonly comments: Comment[];
  /** By the name that the file uses. */
  readonly imports = new Map<string, { from: string; name: string; isType: boolean }>();
  /** Those at the top of the file, with their values. */
  readonly constants = new Map<string, Node>();

  constructor({ path, text }: SourceFile) {
    this.path = path;
    this.text = text;
    try {
      const tree = parse(text, {
        sourceType: "module",
        plugins: ["typescript", "decorators-legacy"],
        attachComment: false,
      });
      this.body = tree.program.body;
      this.comments = tree.comments ?? [];
    } catch (error) {
      const line = Object(error).loc?.line ?? 1;
      throw new ModelwrightError(
        `${path}, line ${line}: ${messageOf(error).replace(/\.? \(\d+:\d+\)$/, "")}. Correct the file, and save it.`,
      );
    }
    for (const statement of this.body) {
      if (statement.type === "ImportDeclaration") {
        for (const specifier of statement.specifiers) {
          const isNamed = specifier.type === "ImportSpecifier";
          const isType = statement.importKind === "type" || (isNamed && specifier.importKind === "type");
          const name = isNamed
            ? keyText(specifier.imported)
            : specifier.type === "ImportNamespaceSpecifier"
              ? "*"
              : specifier.local.name;
          this.imports.set(specifier.local.name, { from: statement.source.value, name: name ?? "", isType });
        }
      }
      const declared = declaredBy(statement);
      for (const { id, init } of declared?.type === "VariableDeclaration" && declared.kind === "const"
        ? declared.declarations
        : [])
        if (id.type === "Identifier" && init) this.constants.set(id.name, init);
    }
  }

  textOf(node: Pick<Node, "start" | "end">): string {
    return this.text.slice(node.start ?? 0, node.end ?? 0);
  }

  placeOf(node: Node): string {
    return `${this.path}, line ${node.loc?.start.line}`;
  }

  fail(node: Node, message: string): never {
    throw new ModelwrightError(`${this.placeOf(node)}: ${message}`);
  }

  /** The name that a class or constant has where it is declared. */
  originalName(local: string): string {
    return this.imports.get(local)?.name ?? local;
  }
}

export function declaredBy(statement: Statement): Node | null | undefined {
  return statement.type === "ExportNamedDeclaration" || statement.type === "ExportDefaultDeclaration"
    ? statement.declaration
    : statement;
}

export function keyText(key: Node): string | undefined {
  return key.type === "Identifier"
    ? key.name
    : key.type === "StringLiteral" || key.type === "NumericLiteral"
      ? String(key.value)
      : undefined;
}

/** Without what only TypeScript sees, such as `as const`. */
export function unwrapped(node: Node): Node {
  const isWrapper =
    node.type === "TSAsExpression" || node.type === "TSSatisfiesExpression" || node.type === "TSNonNullExpression";
  return isWrapper ? unwrapped(node.expression) : node;
}

/** Each node in the tree, with the one that holds it. */
export function* nodesIn(root: unknown, parent?: Node): Generator<[Node, Node | undefined]> {
  if (Array.isArray(root)) for (const item of root) yield* nodesIn(item, parent);
  else if (typeof root === "object" && root !== null && "type" in root) {
    yield [root as Node, parent];
    for (const child of Object.values(root)) yield* nodesIn(child, root as Node);
  }
}

/** Finds a constant of the folder, by the name that a file has for it. */
export type FindConstant = (file: ParsedFile, name: string) => { file: ParsedFile; node: Node } | undefined;

const DEEPEST = 40;

/** The value of a literal, which may use the folder's constants. */
export function literalOf(given: Node, file: ParsedFile, find: FindConstant, depth = 0): unknown {
  const node = unwrapped(given);
  const inner = (child: Node): unknown => literalOf(child, file, find, depth + 1);
  if (depth > DEEPEST) file.fail(node, "This value is nested too deeply, or refers to itself.");
  switch (node.type) {
    case "StringLiteral":
    case "NumericLiteral":
    case "BooleanLiteral":
    case "BigIntLiteral":
      return node.value;
    case "NullLiteral":
      return null;
    case "TemplateLiteral":
      return node.quasis
        .map(({ value }, place) => `${value.cooked}${node.expressions[place] ? inner(node.expressions[place]) : ""}`)
        .join("");
    case "UnaryExpression":
      if (node.operator === "-" && node.argument.type === "NumericLiteral") return -node.argument.value;
      break;
    case "ArrayExpression":
      return node.elements.flatMap((item) =>
        item?.type === "SpreadElement" ? inner(item.argument) : [item && inner(item)],
      );
    case "ObjectExpression": {
      const entries = node.properties.flatMap((entry): [string, unknown][] => {
        if (entry.type === "SpreadElement") return Object.entries(inner(entry.argument) as Options);
        if (entry.type === "ObjectMethod") return file.fail(entry, "Options cannot hold a method.");
        return [[String(entry.computed ? inner(entry.key) : keyText(entry.key)), inner(entry.value)]];
      });
      return Object.fromEntries(entries);
    }
    case "NewExpression":
      if (keyText(node.callee) === "URL" && node.arguments[0])
        return { $file: String(inner(node.arguments[0])).replace(/^\.\//, "") };
      break;
    case "Identifier": {
      const constant = find(file, node.name);
      if (constant) return literalOf(constant.node, constant.file, find, depth + 1);
      if (node.name === "undefined") return undefined;
    }
  }
  return file.fail(
    node,
    `Only running the code would tell what ${file.textOf(node).slice(0, 60)} is. Write the value itself, or a constant of this folder.`,
  );
}
