import type { Dialect } from "../../../design/dialect";
import { Inflector, literal } from "../../../design/inflector";
import { Report } from "../report";
import { evaluateAll } from "./evaluate";
import { Program } from "./program";
import type { CallNode, RubyFile } from "./syntax";
import { textOf, textsOf, UNKNOWN, type Value } from "./value";

const INFLECTIONS = new Set(["acronym", "irregular", "uncountable", "plural", "singular"]);

/** The Ruby files of one import, with the inflections and settings that hold for all of them. */
export class App {
  readonly program: Program;
  readonly inflector = new Inflector();
  readonly report = new Report();
  private readonly settings = new Map<string, Value | undefined>();

  constructor(
    files: readonly RubyFile[],
    readonly dialect: Dialect = "postgres",
  ) {
    this.program = new Program(files);
    for (const { block, args } of this.program.callsNamed("inflections")) {
      const [locale] = args;
      if (locale?.kind === "value" && textOf(locale.value) !== "en") continue;
      for (const node of block?.body ?? []) if (node.kind === "call" && INFLECTIONS.has(node.name)) this.inflect(node);
    }
  }

  /** What the app's configuration gives to one of ActiveRecord's settings, such as `pluralize_table_names`. */
  setting(name: string): Value | undefined {
    if (!this.settings.has(name)) {
      const isForAll = ({ site }: CallNode): boolean =>
        /\bactive_record\.|ActiveRecord\b/.test(site.text) || /(^|\/)config\//.test(site.file);
      const call = this.program.callsNamed(`${name}=`).findLast(isForAll);
      this.settings.set(name, call && this.argumentsOf(call)[0]);
    }
    return this.settings.get(name);
  }

  argumentsOf({ args }: CallNode): Value[] {
    const { program, inflector } = this;
    return evaluateAll(args, { program, inflector, nesting: [], self: UNKNOWN, locals: new Map() });
  }

  private inflect(call: CallNode): void {
    const args = this.argumentsOf(call);
    const words = textsOf({ kind: "list", items: args }) ?? [];
    const [first, second] = words;
    const [pattern, replacement] = [patternOf(args[0]), textOf(args[1])?.replace(/\\(\d)/g, "$$$1")];
    if (call.name === "acronym" && first) this.inflector.addAcronym(first);
    else if (call.name === "irregular" && first && second)
      this.inflector.addIrregular(first.toLowerCase(), second.toLowerCase());
    else if (call.name === "uncountable" && first) for (const word of words) this.inflector.addUncountable(word);
    else if (pattern && replacement !== undefined)
      this.inflector[call.name === "plural" ? "addPlural" : "addSingular"]([pattern, replacement]);
    else this.report.skip(call.site, "This inflection cannot be read, so a model may miss its table.");
  }
}

function patternOf(value: Value | undefined): RegExp | undefined {
  if (value?.kind === "string") return new RegExp(literal(value.text));
  // A repeated group can take for ever to match, and no inflection needs one.
  if (value?.kind !== "pattern" || /\)[*+{]/.test(value.source)) return undefined;
  try {
    return new RegExp(value.source.replaceAll("\\A", "^").replace(/\\z/gi, "$"), "i");
  } catch {
    return undefined;
  }
}
