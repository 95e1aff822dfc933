import type { ClassDeclaration, Declaration, Declarations, Options } from "../export/models/declarations";
import { RecordError } from "../model/errors";
import { classNameOf } from "../model/registering";
import { Declared } from "./builders";
import { type AnyClass, membersOf, optionsOf, rulesOf } from "./inspecting";
import type { Settings } from "./options";

/** The models that know each other by name, and make one design. */
export class ModelSet {
  readonly classes = new Map<string, AnyClass>();
  private readonly enums = new Map<Declared, string>();

  constructor(private readonly settings: Options = {}) {}

  /** Takes a model with its ancestors, or an enum. Anything else is passed over. */
  add(given: unknown, name?: string): void {
    if (given instanceof Declared && !this.enums.has(given)) this.enums.set(given, name ?? `unnamed${this.enums.size}`);
    if (!isModelClass(given) || [...this.classes.values()].includes(given)) return;
    this.classes.set(name ?? classNameOf(given, "register({ Pet, Dog, … })"), given);
    sets.set(given, this);
  }

  declarations(): Declarations {
    for (const Class of this.classes.values()) this.add(lineOf(Class).parent);
    const names = new Map([...this.classes].map(([name, Class]) => [Class, name]));
    const classes = [...this.classes]
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([name, Class]): ClassDeclaration => {
        const { parent, options } = lineOf(Class);
        const inherited = parent ? membersOf(parent) : new Map<string, Declared>();
        const own = [...membersOf(Class)].filter(
          ([key, member]) => JSON.stringify(member) !== JSON.stringify(inherited.get(key)),
        );
        const members = own.map(([key, member]) => this.plain(member, key, `${name}.${key}`));
        const rules = (rulesOf.get(Class) ?? []).map((rule) => ({ ...rule, place: name }));
        return { name, parent: parent && names.get(parent), options, members, rules, place: name };
      });
    const enums = [...this.enums].map(([declared, name]) => this.plain(declared, name, name));
    return { classes, enums, settings: this.settings, layout: {} };
  }

  private plain({ builder, args, options }: Declared, name: string, place: string): Declaration {
    const named = args.map((arg) => {
      if (!(arg instanceof Declared)) return arg;
      this.add(arg);
      return { $name: this.enums.get(arg) };
    });
    return { builder, args: named, options, name, place };
  }
}

const sets = new WeakMap<object, ModelSet>();
let latest = new ModelSet();

/** Makes the models known to each other, by their keys here. Give it a module, or an object such as `{ Pet, Dog }`. */
export function register(models: object, settings: Settings = {}): void {
  latest = new ModelSet({ ...settings });
  for (const [name, each] of Object.entries(models)) latest.add(each, name);
}

/** The set that these classes are in, or join: that of one of them or of an ancestor, or else the latest. */
export function setOf(listed: readonly object[], isWhole = false): ModelSet {
  const classes = listed.filter(isModelClass);
  if (classes.length === 0) throw new RecordError("Model itself has no table. Use a class that extends it.");
  const setAbove = (Class: AnyClass | undefined): ModelSet | undefined =>
    Class && (sets.get(Class) ?? setAbove(lineOf(Class).parent));
  const known = classes.map(setAbove).find(Boolean);
  if (!known && isWhole) latest = new ModelSet();
  for (const each of listed) (known ?? latest).add(each);
  return known ?? latest;
}

function isModelClass(given: unknown): given is AnyClass {
  return typeof given === "function" && "$isRoot" in given && !Object.hasOwn(given, "$isRoot");
}

/** `with` puts a class of its own between a model and its parent. */
function lineOf(Class: object): { parent: AnyClass | undefined; options: Options } {
  const above: object = Object.getPrototypeOf(Class);
  const options = optionsOf.get(above);
  if (!options) return { parent: isModelClass(above) ? above : undefined, options: {} };
  const line = lineOf(above);
  return { parent: line.parent, options: { ...line.options, ...options } };
}
