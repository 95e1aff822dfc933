import type { File, Node } from "@babel/types";
import type { Gap } from "../../../design/design";
import { messageOf } from "../../../design/error";
import type { SourceFile } from "../../imported";
import { declare, nameOf, once } from "./bindings";
import { Evaluator } from "./evaluator";
import { parseFile, Resolver } from "./modules";
import { type Scope, type Site, unknownAt, type Value } from "./value";

interface Module {
  tree: File | undefined;
  scope: Scope;
  /** The names that the file itself declares at its top. */
  declared: string[];
  exports: Map<string, () => Value>;
  /** What it passes on with `export *`, and is not yet among its exports. */
  passed: SourceFile[];
  searched: Set<SourceFile>;
}

/** A set of source files. Each is parsed when first needed. */
export class Program {
  readonly evaluator = new Evaluator((file, name, site) => this.exported(file, name, site));
  /** The files that could not be parsed. */
  readonly faults: Gap[] = [];
  private readonly modules = new Map<SourceFile, Module>();
  private readonly resolver: Resolver;

  constructor(files: SourceFile[]) {
    this.resolver = new Resolver(files);
  }

  /** The values that a file declares at its top, by name. */
  valuesOf(file: SourceFile): [string, Value][] {
    const { declared, scope } = this.moduleOf(file);
    return declared.map((name) => [name, scope.names.get(name)?.()]);
  }

  /** What `a.b.c` stands for at the top of a file. */
  valueAt(file: SourceFile, [name = "", ...members]: string[]): Value {
    const { scope, tree } = this.moduleOf(file);
    if (!tree) return undefined;
    const site = { file, node: tree };
    return members.reduce((owner, key) => this.evaluator.member(owner, key, site), scope.names.get(name)?.());
  }

  treeOf(file: SourceFile): File | undefined {
    return this.moduleOf(file).tree;
  }

  private exported(file: SourceFile, name: string, site: Site): Value {
    const { exports, passed, searched } = this.moduleOf(file);
    // What `export *` passes on is taken over a file at a time, so that an index of many files is searched only once.
    while (!exports.has(name)) {
      const next = passed.shift();
      if (!next) return unknownAt(site);
      if (searched.has(next)) continue;
      searched.add(next);
      const other = this.moduleOf(next);
      for (const [key, value] of other.exports) if (!exports.has(key)) exports.set(key, value);
      for (const further of other.passed) passed.push(further);
    }
    return exports.get(name)?.();
  }

  private moduleOf(file: SourceFile): Module {
    const known = this.modules.get(file);
    if (known) return known;
    const module: Module = {
      tree: this.parse(file),
      scope: { file, names: new Map() },
      declared: [],
      exports: new Map(),
      passed: [],
      searched: new Set([file]),
    };
    this.modules.set(file, module);
    const { scope, declared, exports } = module;
    const local = (name: string) => () => scope.names.get(name)?.();
    for (const statement of module.tree?.program.body ?? []) {
      if (statement.type === "ImportDeclaration") {
        for (const specifier of statement.specifiers) {
          const name =
            "imported" in specifier
              ? nameOf(specifier.imported)
              : specifier.type === "ImportDefaultSpecifier"
                ? "default"
                : undefined;
          scope.names.set(specifier.local.name, this.imported(file, statement.source.value, name, specifier));
        }
      } else if (statement.type === "ExportNamedDeclaration") {
        for (const name of statement.declaration ? declare(this.evaluator, statement.declaration, scope) : []) {
          declared.push(name);
          exports.set(name, local(name));
        }
        for (const specifier of statement.specifiers) {
          const name = "local" in specifier ? specifier.local.name : undefined;
          const value = statement.source
            ? this.imported(file, statement.source.value, name, specifier)
            : local(name ?? "");
          exports.set(nameOf(specifier.exported), value);
        }
      } else if (statement.type === "ExportAllDeclaration") {
        const source = this.resolver.resolve(file, statement.source.value);
        if (source) module.passed.push(source);
      } else if (statement.type === "ExportDefaultDeclaration") {
        const value = once(() => this.evaluator.evaluate(statement.declaration, scope), undefined);
        for (const names of [scope.names, exports]) names.set("default", value);
        declared.push("default");
      } else declared.push(...declare(this.evaluator, statement, scope));
    }
    return module;
  }

  /** Without a name, the whole module. */
  private imported(from: SourceFile, specifier: string, name: string | undefined, node: Node): () => Value {
    const site = { file: from, node };
    return once(() => {
      if (/^(npm:)?drizzle-orm($|[/@])/.test(specifier)) return { kind: "path", steps: name ? [{ name, site }] : [] };
      const file = this.resolver.resolve(from, specifier);
      if (!file) return unknownAt(site);
      return name === undefined ? { kind: "namespace", file } : this.exported(file, name, site);
    }, unknownAt(site));
  }

  private parse(file: SourceFile): File | undefined {
    try {
      return parseFile(file);
    } catch (error) {
      const line = Number(/\((\d+):\d+\)$/.exec(messageOf(error))?.[1] ?? 1);
      const text = file.text.split("\n", line).at(-1)?.trim().slice(0, 80) ?? "";
      const cause =
        error instanceof RangeError ? "it is nested too deeply" : messageOf(error).replace(/\.? \(\d+:\d+\)$/, "");
      this.faults.push({ file: file.path, line, text, reason: `The file cannot be read as TypeScript: ${cause}.` });
      return undefined;
    }
  }
}
