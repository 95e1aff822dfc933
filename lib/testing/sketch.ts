import { type Design, emptyDesign } from "../design/design";
import { parseField } from "../design/edit/shorthand";
import type { Model } from "../design/model";

/** A model whose id is its name. Fields are in the editor's shorthand, and have ids such as `Pet-name`. */
export function model(name: string, fields: string[] = [], rest: Partial<Model> = {}): Model {
  return {
    id: name,
    name,
    fields: fields.map((text) => parseField(text, `${name}-${/^\w+/.exec(text)?.[0]}`, [])),
    associations: [],
    indexes: [],
    constraints: [],
    ...rest,
  };
}

export function sketch(...models: Model[]): Design {
  return { ...emptyDesign("Sketch"), models };
}

/** As an import gives it: the key is a plain field. */
export function importedModel(name: string, fields: string[] = [], rest: Partial<Model> = {}): Model {
  return model(name, ["id:integer!", ...fields], { key: { kind: "columns", columnIds: [`${name}-id`] }, ...rest });
}
