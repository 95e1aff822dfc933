import type { CallExpression, ClassDeclaration as ClassNode, Node } from "@babel/types";
import { ModelwrightError, messageOf } from "../../design/error";
import { isRecord } from "../../design/same";
import { FILES } from "../../export/models";
import {
  ARGUMENT_COUNTS,
  type ClassDeclaration,
  type Declaration,
  type Declarations,
  type Options,
  PACKAGE_ENTRY,
  RULE_BUILDERS,
} from "../../export/models/declarations";
import type { SourceFile } from "../imported";
import { declaredBy, type FindConstant, keyText, literalOf, nodesIn, ParsedFile, unwrapped } from "./source-file";

/** Where a declaration stands. */
export interface Site {
  file: ParsedFile;
  /** The whole statement or member. */
  node: Node;
  /** The call with its options. A class that says none has none. */
  call: CallExpression | undefined;
}

const MEMBER_BUILDER = /^(field\.\w+|belongsTo|polymorphic|hasOne|hasMany|manyToMany)$/;

export function isModelCode({ path }: SourceFile): boolean {
  return /\.m?ts$/.test(path) && !/\.(d|test|spec)\.m?ts$/.test(path);
}

/** The declarations in a folder of model files. What cannot be read is an error, so that it is never taken for removed. */
export class ModelFolder {
  readonly files: ParsedFile[];
  readonly declarations: Declarations = { classes: [], enums: [], settings: {}, layout: {} };
  /** Also that of the settings. */
  readonly sites = new Map<Declaration | ClassDeclaration | Options, Site>();
  /** Where index.ts, layout.json and the `.sql` files are: a path that ends in a slash, or is empty. */
  readonly home: string;

  constructor(readonly sources: SourceFile[]) {
    this.files = sources.filter(isModelCode).map((source) => new ParsedFile(source));
    const classes = this.files.flatMap((file) =>
      file.body.flatMap((statement) => {
        const node = declaredBy(statement);
        return node?.type === "ClassDeclaration" && node.id ? { file, statement, node, name: node.id.name } : [];
      }),
    );
    const isModel = ({ file, node }: (typeof classes)[number], depth = 0): boolean => {
      const { base } = heritageOf(node);
      if (!base || depth > classes.length) return false;
      const parent = classes.find(({ name }) => name === file.originalName(base));
      return (
        this.builderOf(file, { type: "Identifier", name: base }) === "Model" ||
        (parent !== undefined && isModel(parent, depth + 1))
      );
    };
    for (const file of this.files) this.readTop(file);
    for (const each of classes) if (isModel(each)) this.readClass(each.file, each.statement, each.node);
    this.refuseStrays();
    const byName = (one: { name: string }, other: { name: string }): number => (one.name < other.name ? -1 : 1);
    this.declarations.classes.sort(byName);
    const anchor = this.sites.get(this.declarations.settings) ?? [...this.sites.values()][0];
    this.home = anchor?.file.path.replace(/[^/]*$/, "") ?? "";
    this.declarations.layout = layoutIn(sources.find(({ path }) => path === this.home + FILES.layout));
  }

  readonly findConstant: FindConstant = (file, name) => {
    const imported = file.imports.get(name);
    const holders = imported
      ? this.files.filter((other) => imported.from.startsWith(".") && other.constants.has(imported.name))
      : [file];
    const stem = (path: string): string | undefined =>
      path
        .replace(/\.m?[jt]s$/, "")
        .split("/")
        .at(-1);
    const holder =
      holders.length === 1 ? holders[0] : holders.find(({ path }) => stem(path) === stem(imported?.from ?? ""));
    const node = holder?.constants.get(imported?.name ?? name);
    return holder && node && { file: holder, node };
  };

  private readTop(file: ParsedFile): void {
    for (const statement of file.body) {
      const node = declaredBy(statement);
      const [first, second] = node?.type === "VariableDeclaration" ? node.declarations : [];
      const call = unwrapped(
        first?.init ?? (statement.type === "ExpressionStatement" ? statement.expression : statement),
      );
      if (call.type !== "CallExpression" || second) continue;
      const builder = this.builderOf(file, call.callee);
      if (builder === "enumeration" && first) {
        this.declarations.enums.push(
          this.declaration({ file, node: statement, call }, builder, keyText(first.id) ?? ""),
        );
      } else if (builder === "register") {
        if (this.sites.has(this.declarations.settings))
          file.fail(call, "register() is called twice. Give the folder of one set of models.");
        this.declarations.settings = this.optionsOf(file, call.arguments[1]);
        this.sites.set(this.declarations.settings, { file, node: statement, call });
      }
    }
  }

  private readClass(file: ParsedFile, statement: Node, node: ClassNode): void {
    const { base = "", call } = heritageOf(node);
    const name = node.id?.name ?? "";
    const twin = this.declarations.classes.find((other) => other.name === name);
    if (twin) file.fail(node, `There is another model ${name}, in ${twin.place}. Rename one of them.`);
    const options = this.optionsOf(file, call?.arguments[0]);
    if (node.abstract && options.abstract !== true)
      file.fail(
        node,
        `The word "abstract" is gone when the code runs. Write extends ${base}.with({ abstract: true }).`,
      );
    const parent = file.imports.get(base)?.from === PACKAGE_ENTRY ? undefined : file.originalName(base);
    const declared: ClassDeclaration = { name, parent, options, members: [], rules: [], place: file.placeOf(node) };
    for (const member of node.body.body) {
      if (member.type === "StaticBlock")
        declared.rules.push(...member.body.flatMap((each) => this.ruleIn(file, each, name) ?? []));
      if (member.type !== "ClassProperty" || member.static || !member.value) continue;
      const value = unwrapped(member.value);
      const builder = value.type === "CallExpression" ? this.builderOf(file, value.callee) : undefined;
      const property = member.computed ? undefined : keyText(member.key);
      if (value.type === "CallExpression" && builder && MEMBER_BUILDER.test(builder) && property !== undefined)
        declared.members.push(this.declaration({ file, node: member, call: value }, builder, property));
      else if (
        /^(CallExpression|Identifier|MemberExpression)$/.test(value.type) &&
        !member.readonly &&
        (member.accessibility ?? "public") === "public"
      )
        file.fail(
          member,
          `Only running the code would tell whether ${name}.${property} is a field. Call field.…() here, or make it readonly or private.`,
        );
    }
    this.declarations.classes.push(declared);
    this.sites.set(declared, { file, node: statement, call });
  }

  private ruleIn(file: ParsedFile, node: Node, className: string): Declaration | undefined {
    const call = node.type === "ExpressionStatement" ? node.expression : node;
    const builder = ruleBuilderOf(call, className);
    if (builder && call.type === "CallExpression") return this.declaration({ file, node, call }, builder, "");
    const [hidden] = [...nodesIn(node)].find(([inner]) => ruleBuilderOf(inner, className)) ?? [];
    return (
      hidden &&
      file.fail(
        hidden,
        "Only running the code would tell of this rule. Make it a statement of its own in the static block.",
      )
    );
  }

  private declaration(site: Site & { call: CallExpression }, builder: string, name: string): Declaration {
    const { file, call } = site;
    const count = ARGUMENT_COUNTS[builder] ?? 0;
    if (call.arguments.length < count)
      file.fail(call, `${builder} takes ${count === 1 ? "an argument" : `${count} arguments`} before its options.`);
    const args = call.arguments
      .slice(0, count)
      .map((arg) =>
        builder === "field.enum" && arg.type === "Identifier"
          ? { $name: file.originalName(arg.name) }
          : literalOf(arg, file, this.findConstant),
      );
    const [type] = call.typeParameters?.params ?? [];
    const options = this.optionsOf(file, call.arguments[count]);
    const declaration = {
      builder,
      name,
      args,
      options,
      typeArgument: type && file.textOf(type),
      place: file.placeOf(site.node),
    };
    this.sites.set(declaration, site);
    return declaration;
  }

  private optionsOf(file: ParsedFile, node: Node | undefined): Options {
    const options = node ? literalOf(node, file, this.findConstant) : {};
    return isRecord(options) || !node ? (options as Options) : file.fail(node, "The options must be an object.");
  }

  /** Such as `field.text`, under whatever name it was imported. */
  private builderOf(file: ParsedFile, callee: Node): string | undefined {
    if (callee.type === "MemberExpression" && !callee.computed) {
      const owner = this.builderOf(file, callee.object);
      return owner && `${owner}.${keyText(callee.property)}`.replace("*.", "");
    }
    const imported = callee.type === "Identifier" ? file.imports.get(callee.name) : undefined;
    return imported?.from === PACKAGE_ENTRY ? imported.name : undefined;
  }

  private refuseStrays(): void {
    const read = new Set<Node | undefined>([...this.sites.values()].map(({ call }) => call));
    for (const file of this.files) {
      for (const [node] of nodesIn(file.body)) {
        const builder =
          node.type === "CallExpression" && !read.has(node) ? this.builderOf(file, node.callee) : undefined;
        if (builder && (MEMBER_BUILDER.test(builder) || builder === "enumeration"))
          file.fail(
            node,
            `Only running the code would tell where this ${builder}() belongs. Assign it directly, in a class that extends Model or a model of this folder.`,
          );
      }
    }
  }
}

function heritageOf({ superClass }: ClassNode): { base?: string | undefined; call?: CallExpression } {
  if (superClass?.type === "Identifier") return { base: superClass.name };
  if (superClass?.type !== "CallExpression" || superClass.callee.type !== "MemberExpression") return {};
  const { object, property } = superClass.callee;
  return keyText(property) === "with" ? { base: keyText(object), call: superClass } : {};
}

function ruleBuilderOf(node: Node, className: string): string | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property } = node.callee;
  const isOwn = object.type === "ThisExpression" || keyText(object) === className;
  return RULE_BUILDERS.find((builder) => isOwn && builder === keyText(property));
}

function layoutIn(file: SourceFile | undefined): Options {
  try {
    return { ...JSON.parse(file?.text ?? "{}") };
  } catch (error) {
    throw new ModelwrightError(
      `${file?.path} is not valid JSON: ${messageOf(error)}. Correct it, or delete it to arrange the models anew.`,
    );
  }
}
