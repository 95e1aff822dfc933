import { ModelwrightError } from "../../../design/error";
import type { Inflector } from "../../../design/inflector";
import type { Site } from "../report";
import { enter, evaluate, evaluateAll, resultOf, type Scope } from "./evaluate";
import type { Method, Namespace, Program } from "./program";
import type { CallNode, Node, Routine } from "./syntax";
import { entriesOf, isTruthy, type Options, textOf, UNKNOWN, type Value } from "./value";

/** A declaration, such as `has_many :posts, dependent: :destroy`, with its arguments worked out. */
export interface Call {
  name: string;
  /** Without the closing hash of options. */
  args: Value[];
  options: Options;
  site: Site;
  node: CallNode;
  /** It stands under a condition that only Ruby can decide. */
  isConditional: boolean;
  /** The calls that its block makes on the block's first parameter. */
  inside(): Call[];
}

interface Setup {
  /** The class whose body is read, and the reader of its superclass. */
  owner?: Namespace;
  parent?: CallReader;
  /** Methods to list and never to follow, even where the files define them. */
  vocabulary?: ReadonlySet<string>;
  /** Told of each statement that calls some other object, which is never followed. */
  onForeign?(node: CallNode): void;
}

interface Context extends Scope {
  /** From the `with_options` blocks around. */
  defaults: Options;
  isConditional: boolean;
  depth: number;
}

/** Blocks that run in place, on the class itself. */
const TRANSPARENT = new Set(
  "included prepended class_eval class_exec instance_eval instance_exec concerning safety_assured".split(" "),
);
const MAX_DEPTH = 40;
/** For one class or one part of a dump. Loops, and methods that call each other, can multiply what is written. */
const MAX_CALLS = 1_000_000;

/**
 * Lists the calls that a class body makes on its class, in order. It follows concerns, `with_options`,
 * loops over known lists and the app's own class methods, and runs nothing.
 */
export class CallReader {
  /** The class methods that the modules seen so far have added. */
  private readonly mixedIn = new Map<string, Method>();
  private readonly included = new Set<Namespace>();
  private readonly owner: Namespace | undefined;
  private readonly parent: CallReader | undefined;
  private count = 0;

  constructor(
    private readonly program: Program,
    private readonly inflector: Inflector,
    private readonly setup: Setup,
  ) {
    this.owner = setup.owner;
    this.parent = setup.parent;
  }

  classBody(): Call[] {
    return (this.owner?.bodies ?? []).flatMap(({ body, nesting }) => this.read(body, { ...this.start(), nesting }));
  }

  block(routine: Routine): Call[] {
    return this.readBlock(routine, this.start());
  }

  /** The names of the methods that the class and the modules seen so far define, for its records and for itself. */
  methods(): { instanceMethods: string[]; classMethods: string[] } {
    return {
      instanceMethods: [this.owner, ...this.included].flatMap((source) => [...(source?.instanceMethods.keys() ?? [])]),
      classMethods: [...(this.owner?.singletonMethods.keys() ?? []), ...this.mixedIn.keys()],
    };
  }

  /** What a class method without arguments gives, such as `def self.table_name_prefix`. Nothing if the class has none of its own. */
  ownResult(name: string): Value | undefined {
    const method = this.owner?.singletonMethods.get(name) ?? this.mixedIn.get(name);
    return method && resultOf(method.routine.body, { ...this.start(), nesting: method.nesting });
  }

  private start(): Context {
    const { program, inflector, owner } = this;
    const self: Value = owner ? { kind: "constant", name: owner.name } : { kind: "subject" };
    return {
      program,
      inflector,
      nesting: [],
      self,
      locals: new Map(),
      defaults: new Map(),
      isConditional: false,
      depth: 0,
    };
  }

  private read(body: readonly Node[], context: Context): Call[] {
    if (context.depth > MAX_DEPTH) return [];
    return body.flatMap((node) => {
      if (node.kind === "call") return this.readCall(node, context);
      if (node.kind === "sequence") return this.read(node.body, context);
      if (node.kind === "setLocal") context.locals.set(node.name, evaluate(node.value, context));
      if (node.kind !== "condition") return [];
      const test = evaluate(node.test, context);
      if (test.kind !== "unknown") return this.read(isTruthy(test) ? node.whenTrue : node.whenFalse, context);
      return this.read(node.whenTrue.length > 0 ? node.whenTrue : node.whenFalse, { ...context, isConditional: true });
    });
  }

  private readBlock(routine: Routine | undefined, context: Context, args: Value[] = [{ kind: "subject" }]): Call[] {
    return routine
      ? this.read(routine.body, { ...context, ...enter(routine, args, context), depth: context.depth + 1 })
      : [];
  }

  private readCall(node: CallNode, context: Context): Call[] {
    this.count += 1;
    if (this.count > MAX_CALLS) {
      throw new ModelwrightError(
        `${node.site.file} makes more than ${MAX_CALLS.toLocaleString("en-US")} declarations, by line ${node.site.line}. Import without this file.`,
      );
    }
    const receiver = node.receiver ? evaluate(node.receiver, context) : context.self;
    if (/^each(_pair|_key)?$/.test(node.name)) return this.readLoop(receiver, node.block, context);
    const isOwn = receiver.kind === "subject" || (receiver.kind === "constant" && receiver.name === this.owner?.name);
    if (!isOwn) {
      this.setup.onForeign?.(node);
      return [];
    }

    const args = evaluateAll(node.args, context);
    const name = /^(public_)?send$/.test(node.name) ? (textOf(args.shift()) ?? node.name) : node.name;
    if (name === "include" || name === "prepend" || name === "extend")
      return args.flatMap((mixin) => this.mixIn(name, this.program.namespaces.get(textOf(mixin) ?? ""), context));
    if (name === "class_methods") this.addMethods(node.block?.body ?? [], context);
    if (TRANSPARENT.has(name)) return this.readBlock(node.block, context);
    const given = args.at(-1)?.kind === "hash" ? entriesOf(args.pop()) : undefined;
    const options = new Map([...context.defaults, ...(given ?? [])]);
    if (name === "with_options") return this.readBlock(node.block, { ...context, defaults: options });

    const method = this.setup.vocabulary?.has(name) ? undefined : this.findMethod(name);
    if (method) {
      const inner = { ...context, nesting: method.nesting, locals: new Map(), defaults: new Map() };
      const all: Value[] = options.size > 0 ? [...args, { kind: "hash", entries: options }] : args;
      return this.readBlock(method.routine, inner, all);
    }
    const inside = (): Call[] => this.readBlock(node.block, { ...context, defaults: new Map() });
    return [{ name, args, options, site: node.site, node, isConditional: context.isConditional, inside }];
  }

  /** A loop over something unknown is read once, so that what it declares is reported. */
  private readLoop(collection: Value, block: Routine | undefined, context: Context): Call[] {
    if (collection.kind === "hash")
      return [...collection.entries].flatMap(([text, value]) =>
        this.readBlock(block, context, [{ kind: "symbol", text }, value]),
      );
    const takesSeveral = (block?.parameters.length ?? 0) > 1;
    return (collection.kind === "list" ? collection.items : [UNKNOWN]).flatMap((item) =>
      this.readBlock(block, context, takesSeveral && item.kind === "list" ? item.items : [item]),
    );
  }

  private mixIn(how: string, mixin: Namespace | undefined, context: Context): Call[] {
    if (!mixin || mixin.isClass || this.hasIncluded(mixin)) return [];
    this.included.add(mixin);
    const source = how === "extend" ? mixin : this.program.namespaces.get(`${mixin.name}::ClassMethods`);
    for (const [name, method] of source?.instanceMethods ?? []) this.mixedIn.set(name, method);
    const fresh = { ...context, locals: new Map(), defaults: new Map() };
    const calls = mixin.bodies.flatMap(({ body, nesting }) => this.read(body, { ...fresh, nesting }));
    const hook = mixin.singletonMethods.get(how === "extend" ? "extended" : "included");
    return [
      ...calls,
      ...(hook ? this.readBlock(hook.routine, { ...fresh, nesting: hook.nesting }, [context.self]) : []),
    ];
  }

  private addMethods(body: readonly Node[], { nesting }: Context): void {
    for (const node of body)
      if (node.kind === "method") this.mixedIn.set(node.name, { routine: node.routine, nesting });
  }

  private hasIncluded(mixin: Namespace): boolean {
    return this.included.has(mixin) || (this.parent?.hasIncluded(mixin) ?? false);
  }

  private findMethod(name: string): Method | undefined {
    return this.owner?.singletonMethods.get(name) ?? this.mixedIn.get(name) ?? this.parent?.findMethod(name);
  }
}
