import type { Site } from "../report";
import type { CallNode, Node, Routine, RubyFile } from "./syntax";

/** The full names of the classes and modules around some code, innermost first. */
export type Nesting = readonly string[];

export interface Method {
  routine: Routine;
  nesting: Nesting;
}

interface Constant {
  value: Node;
  nesting: Nesting;
}

/** A class or module, gathered from every place that opens it. */
export interface Namespace {
  name: string;
  isClass: boolean;
  site: Site;
  superclass?: { path: string; nesting: Nesting };
  bodies: { body: Node[]; nesting: Nesting }[];
  singletonMethods: Map<string, Method>;
  instanceMethods: Map<string, Method>;
}

/** The classes, modules and constants that some Ruby files define. */
export class Program {
  readonly namespaces = new Map<string, Namespace>();
  readonly constants = new Map<string, Constant>();

  constructor(readonly files: readonly RubyFile[]) {
    for (const file of files) this.gather(file.body, []);
    // `Post.class_eval do` and `Post.field :title` add to a class from outside.
    for (const node of files.flatMap((file) => file.body)) {
      if (node.kind === "call" && node.receiver?.kind === "constant")
        this.namespace(node.receiver.path, [])?.bodies.push({ body: [node], nesting: [] });
    }
  }

  /** The full name that Ruby would find for a constant. One that the files do not define keeps its name. */
  resolve(path: string, nesting: Nesting, except?: string): string {
    if (path.startsWith("::")) return path.slice(2);
    const isDefined = (name: string): boolean =>
      name !== except && (this.namespaces.has(name) || this.constants.has(name));
    return nesting.map((outer) => `${outer}::${path}`).find(isDefined) ?? path;
  }

  /** One that is not found in the classes and modules around may be a superclass's. */
  inheritedConstant(name: string, [innermost = ""]: Nesting): Constant | undefined {
    const owner = this.namespaces.get(innermost);
    return owner && this.lineOf(owner).flatMap((member) => this.constants.get(`${member.name}::${name}`) ?? [])[0];
  }

  namespace(path: string, nesting: Nesting): Namespace | undefined {
    return this.namespaces.get(this.resolve(path, nesting));
  }

  superclassName({ superclass, name }: Namespace): string | undefined {
    return superclass && this.resolve(superclass.path, superclass.nesting, name);
  }

  /** The class, then its superclasses as far as the files define them. */
  lineOf(namespace: Namespace): Namespace[] {
    const line = [namespace];
    for (const member of line) {
      const parent = this.namespaces.get(this.superclassName(member) ?? "");
      if (parent && !line.includes(parent)) line.push(parent);
    }
    return line;
  }

  calls(isWanted: (name: string) => boolean): CallNode[] {
    return this.files.flatMap((file) => file.calls.filter((call) => isWanted(call.name)));
  }

  callsNamed(name: string): CallNode[] {
    return this.calls((other) => other === name);
  }

  private gather(body: Node[], nesting: Nesting, isSingleton = false): void {
    const owner = this.namespaces.get(nesting[0] ?? "");
    for (const node of body) {
      if (node.kind === "class" || node.kind === "module") this.open(node, nesting);
      else if (node.kind === "singleton") this.gather(node.body, nesting, true);
      else if (node.kind === "sequence") this.gather(node.body, nesting, isSingleton);
      else if (node.kind === "condition") this.gather([...node.whenFalse, ...node.whenTrue], nesting, isSingleton);
      else if (node.kind === "setConstant") this.constants.set(fullName(node.name, nesting), { ...node, nesting });
      else if (node.kind === "method") {
        const methods = isSingleton || node.isSingleton ? owner?.singletonMethods : owner?.instanceMethods;
        methods?.set(node.name, { routine: node.routine, nesting });
      }
    }
  }

  private open(node: Extract<Node, { kind: "class" | "module" }>, outer: Nesting): void {
    const name = fullName(node.path, outer);
    const namespace: Namespace = this.namespaces.get(name) ?? {
      name,
      isClass: node.kind === "class",
      site: node.site,
      bodies: [],
      singletonMethods: new Map(),
      instanceMethods: new Map(),
    };
    this.namespaces.set(name, namespace);
    if (node.superclass && !namespace.superclass) {
      namespace.superclass = { path: node.superclass, nesting: outer };
      namespace.site = node.site;
    }
    const nesting = [name, ...outer];
    namespace.bodies.push({ body: node.body, nesting });
    this.gather(node.body, nesting);
  }
}

function fullName(path: string, nesting: Nesting): string {
  if (path.startsWith("::")) return path.slice(2);
  // `class Shop::Item` inside `module Shop` means that same Shop.
  const isRooted = path.includes("::") && nesting.includes(path.split("::")[0] ?? "");
  return nesting[0] === undefined || isRooted ? path : `${nesting[0]}::${path}`;
}
