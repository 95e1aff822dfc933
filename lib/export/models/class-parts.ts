import type { Design } from "../../design/design";
import { Lineage } from "../../design/lineage";
import type { Model } from "../../design/model";
import { inverseNameOf } from "../../design/naming";
import { RESERVED_PROPERTIES } from "../drizzle/names";
import { camelName } from "../typescript/identifier";
import { type ClassDeclaration, type Declaration, isField, PACKAGE_ENTRY } from "./declarations";
import type { CodeNames } from "./references";

/** A name that some code needs. Without `from`, it is a class or an enum of the folder. */
export interface Need {
  name: string;
  isType: boolean;
  from?: string;
}

/** A property that the runtime gives and TypeScript cannot infer. It says nothing of the design. */
export interface TypeOnly {
  name: string;
  code: string;
  needs: Need[];
}

/** What the classes need beside their declarations. */
export class ClassParts {
  private readonly lineage: Lineage;
  private readonly farSides = new Map<string, TypeOnly[]>();

  constructor(
    design: Design,
    private readonly names: CodeNames,
  ) {
    this.lineage = new Lineage(design.models);
    for (const model of design.models.filter((each) => this.lineage.baseOf(each))) {
      for (const association of model.associations) {
        if (association.kind !== "manyToMany") continue;
        const [name, owner] = [camelName(inverseNameOf(association, model)), names.get(model.id) ?? ""];
        const needs = [
          { name: "ToMany", isType: true, from: PACKAGE_ENTRY },
          { name: owner, isType: true },
        ];
        const side = { name, code: `declare ${name}: ToMany<${owner}>;`, needs };
        this.farSides.set(association.targetId, [...(this.farSides.get(association.targetId) ?? []), side]);
      }
    }
  }

  typeOnly({ id }: ClassDeclaration): TypeOnly[] {
    const model = this.lineage.model(id);
    if (!model) return [];
    const isBase = this.lineage.baseOf(model) === model;
    const family = [model, ...this.lineage.ancestorsOf(model), ...this.lineage.descendantsOf(model)];
    const taken = family.flatMap(({ fields, associations }) =>
      [...fields, ...associations].map((each) => this.names.get(each.id)),
    );
    const hasType =
      isBase && !model.typeColumn?.columnId && (model.typeColumn || this.lineage.childrenOf(model).length > 0);
    const lacksId = isBase && !this.keyOf(model) && !this.inheritsId(model);
    const all = [
      ...(lacksId ? [{ name: "id", code: "declare id: number;", needs: [] }] : []),
      ...(hasType ? [{ name: "type", code: "declare readonly type: string;", needs: [] }] : []),
      ...(this.farSides.get(model.id) ?? []),
    ];
    return all.filter(
      ({ name }, place) =>
        ![...taken, ...RESERVED_PROPERTIES].includes(name) && all.findIndex((each) => each.name === name) === place,
    );
  }

  /** All that comes before a member's call. */
  headOf({ id }: ClassDeclaration, { name }: Declaration): string {
    const model = this.lineage.model(id);
    const isRoot = model && !this.lineage.parentOf(model);
    const overrides = name === "id" && model && !(isRoot && model.key) && this.inheritsId(model);
    return `${overrides ? "override " : ""}${name} = `;
  }

  needsOf(declared: ClassDeclaration): Need[] {
    const { parent, members } = declared;
    return [
      parent ? { name: parent, isType: false } : { name: "Model", isType: false, from: PACKAGE_ENTRY },
      ...members.flatMap((member): Need[] => {
        const builder = { name: member.builder.replace(/\..*/, ""), isType: false, from: PACKAGE_ENTRY };
        const [first] = member.args;
        if (isField(member))
          return [
            builder,
            ...(typeof first === "object" ? [{ name: String(Object(first).$name), isType: false }] : []),
          ];
        return [builder, ...[first].flat().map((name) => ({ name: String(name), isType: true }))];
      }),
      ...this.typeOnly(declared).flatMap(({ needs }) => needs),
    ];
  }

  private keyOf(model: Model): Model["key"] {
    return [model, ...this.lineage.ancestorsOf(model)].find(({ key }) => key)?.key;
  }

  /** Whether the type of what the class extends has an `id`. */
  private inheritsId(model: Model): boolean {
    const root = this.lineage.ancestorsOf(model).at(-1) ?? model;
    if (root.key) return root.key.kind === "generated";
    return !(root.abstract && this.lineage.descendantsOf(root).some(({ key }) => key));
  }
}
