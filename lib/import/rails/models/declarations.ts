import { demodulize, type Inflector } from "../../../design/inflector";
import type { Site } from "../report";
import type { App } from "../ruby/app";
import type { Call } from "../ruby/calls";
import type { Node } from "../ruby/syntax";
import { isTruthy, type Options, stringValue, textOf, textsOf, type Value } from "../ruby/value";
import type { ModelClass, ModelClasses } from "./classes";
import { type Family, membersOf, sourcesOf } from "./families";
import { type Scope, scopeOf } from "./scope";
import { ASSOCIATION_WORDS, MACROS, type Macro } from "./vocabulary";

/** An association as a class declares it, with Rails' defaults filled in. */
export interface Declaration {
  site: Site;
  macro: Macro;
  name: string;
  declarer: ModelClass;
  /** The class on a table that has it: the declarer, or one that inherits it from outside its family. */
  member: ModelClass;
  options: Options;
  scope?: Scope;
  /** The inside of the lambda that is its scope. */
  scopeBody?: Node[];
  /** It stands under a condition that only Ruby can decide. */
  isConditional: boolean;
  /** Nothing where the association is polymorphic, or the class is not found. */
  target?: ModelClass;
  /** The class that was looked for. */
  targetName: string;
  /** The columns that hold the key: the declarer's for a belongs-to, the target's for a has, or the join table's. */
  foreignKey: string[];
  /** The type column of a polymorphic pair, on either side. */
  foreignType?: string;
}

/** What a macro stands for. */
type Expansion = Pick<Declaration, "macro" | "name" | "options" | "scope" | "scopeBody">;

/** The options that decide which columns and tables an association uses. */
const DECISIVE = `class_name foreign_key foreign_type primary_key polymorphic as through source source_type join_table
  association_foreign_key types`.split(/\s+/);

/** The associations that a class declares itself. As in Ruby, the last one of a name counts. */
function declarationsOf(declarer: ModelClass, member: ModelClass, classes: ModelClasses, app: App): Declaration[] {
  const declarations = new Map<string, Declaration>();
  for (const call of declarer.calls.filter(({ name }) => ASSOCIATION_WORDS.has(name))) {
    const unknown = DECISIVE.find((key) => hasUnknown(call.options.get(key)));
    const expansion = unknown ? undefined : expand(call, declarer, app.inflector);
    if (!expansion) {
      const what = unknown ? `option ${unknown}` : "name";
      app.report.skip(call.site, `The ${what} of this association is known only when Ruby runs.`);
      continue;
    }
    const earlier = declarations.get(expansion.name);
    if (earlier)
      app.report.skip(earlier.site, `${declarer.name}.${earlier.name} is declared again, and the later one counts.`);
    declarations.set(expansion.name, { ...complete(expansion, call, declarer, classes, app.inflector), member });
  }
  return [...declarations.values()];
}

export function isPolymorphic({ macro, options }: Pick<Declaration, "macro" | "options">): boolean {
  return macro === "belongs_to" && isTruthy(options.get("polymorphic"));
}

/** `Shop::LineItem` gives `line_item_id`. */
export function keyNameFor(className: string, inflector: Inflector): string {
  return `${inflector.underscore(demodulize(className))}_id`;
}

function hasUnknown(value: Value | undefined): boolean {
  return value?.kind === "list" ? value.items.some(hasUnknown) : value?.kind === "unknown";
}

function complete(
  expansion: Expansion,
  { site, isConditional }: Call,
  declarer: ModelClass,
  classes: ModelClasses,
  inflector: Inflector,
): Omit<Declaration, "member"> {
  const { macro, name, options } = expansion;
  const text = (key: string): string | undefined => textOf(options.get(key));
  const given = text("source_type") ?? text("class_name");
  const words = macro === "belongs_to" || macro === "has_one" ? [name] : inflector.singulars(name);
  const names = given === undefined ? words.map((word) => inflector.camelize(word)) : [given];
  // A through association with no class named leads wherever its source does.
  const hasTarget = !isPolymorphic(expansion) && (given !== undefined || !options.has("through"));
  const stem = macro === "belongs_to" ? name : text("as");
  return {
    ...expansion,
    site,
    isConditional,
    declarer,
    target: hasTarget ? classes.find(names, declarer) : undefined,
    targetName: names[0] ?? name,
    foreignKey: textsOf(options.get("foreign_key") ?? options.get("query_constraints")) ?? [
      stem === undefined ? keyNameFor(declarer.name, inflector) : `${stem}_id`,
    ],
    foreignType: isPolymorphic(expansion) || text("as") ? (text("foreign_type") ?? `${stem}_type`) : undefined,
  };
}

function expand(call: Call, { table }: ModelClass, inflector: Inflector): Expansion | undefined {
  const { name: word, args, options } = call;
  const stands = (macro: Macro, name: string, implied: Record<string, string>, scope?: Scope): Expansion => ({
    macro,
    name,
    scope,
    options: new Map(Object.entries(implied).map(([key, text]) => [key, stringValue(text)])),
  });
  const roleClass = textOf(options.get("role_cname")) ?? "Role";
  if (word === "has_paper_trail")
    return stands("has_many", "versions", { as: "item", class_name: "PaperTrail::Version" });
  if (word === "resourcify")
    return stands("has_many", textOf(args[0]) ?? "roles", { as: "resource", class_name: roleClass });
  if (word === "rolify") {
    // Unlike Rails, the gem does not sort the two names.
    const join =
      textOf(options.get("role_join_table_name")) ?? `${table}_${inflector.plural(inflector.underscore(roleClass))}`;
    return stands("has_and_belongs_to_many", "roles", { class_name: roleClass, join_table: join });
  }
  const name = textOf(args[0]);
  if (name === undefined) return undefined;
  const attachment = { as: "record", class_name: "ActiveStorage::Attachment" };
  if (word === "has_one_attached") return stands("has_one", `${name}_attachment`, attachment, "narrows");
  if (word === "has_many_attached") return stands("has_many", `${name}_attachments`, attachment, "narrows");
  if (word === "has_rich_text")
    return stands("has_one", `rich_text_${name}`, { as: "record", class_name: "ActionText::RichText" }, "narrows");
  const macro = MACROS.find((candidate) => candidate === word);
  const [scope, lambda] = [scopeOf(call), call.node.args[1]];
  return macro
    ? { macro, name, options, scope, ...(lambda?.kind === "lambda" && { scopeBody: lambda.body }) }
    : {
        macro: "belongs_to",
        name,
        scope,
        options: new Map([...options, ["polymorphic", { kind: "boolean", value: true }]]),
      };
}

/** The associations of each member of a family, with those that it inherits from outside the family. */
export function declarationsByMember(family: Family, classes: ModelClasses, app: App): Map<ModelClass, Declaration[]> {
  const all = (member: ModelClass): Declaration[] => {
    const declarations = sourcesOf(member, family).flatMap((source) => declarationsOf(source, member, classes, app));
    return [...new Map(declarations.map((declaration) => [declaration.name, declaration])).values()];
  };
  return new Map(membersOf(family).map((member) => [member, all(member)]));
}
