import { type Design, emptyDesign } from "../design/design";
import type { Field } from "../design/field";
import { parseType } from "../design/field-type";
import type { Model } from "../design/model";

/** The design that a new user sees first. `seedExample` gives it a database. */
export function exampleDesign(): Design {
  return {
    ...emptyDesign("Vet clinic"),
    models: [clinic(), person(), pet(), dog(), cat(), invoice(), note()],
    enums: [
      {
        id: "invoice_state",
        name: "invoice_state",
        labels: ["draft", "sent", "paid"].map((name) => ({ id: `invoice_state-${name}`, name })),
      },
    ],
    layout: {
      positions: {
        clinic: { x: 0, y: 240 },
        person: { x: 0, y: 40 },
        pet: { x: 460, y: 40 },
        dog: { x: 330, y: 270 },
        cat: { x: 590, y: 270 },
        invoice: { x: 0, y: 430 },
        invoice_state: { x: 0, y: 612 },
        "note-subject": { x: 444, y: 540 },
        note: { x: 590, y: 460 },
      },
    },
  };
}

function clinic(): Model {
  return model("Clinic", {
    fields: [field("clinic", "name", "text", { required: true }), field("clinic", "city", "text")],
    associations: [{ kind: "manyToMany", id: "clinic-people", name: "people", targetId: "person" }],
  });
}

function person(): Model {
  return model("Person", {
    fields: [
      field("person", "name", "text", { required: true }),
      field("person", "email", "text", { required: true, unique: true }),
      field("person", "phone", "varchar(20)"),
    ],
    associations: [{ kind: "hasMany", id: "person-pets", name: "pets", targetId: "pet", inverseId: "pet-owner" }],
  });
}

function pet(): Model {
  return model("Pet", {
    fields: [field("pet", "name", "text", { required: true }), field("pet", "born_on", "date")],
    associations: [
      { kind: "belongsTo", id: "pet-owner", name: "owner", targetId: "person", required: true },
      { kind: "hasMany", id: "pet-notes", name: "notes", targetId: "note", inverseId: "note-subject" },
    ],
  });
}

function dog(): Model {
  return model("Dog", {
    parentId: "pet",
    fields: [field("dog", "breed", "text", { required: true }), field("dog", "weight_kg", "numeric(5,2)")],
  });
}

function cat(): Model {
  return model("Cat", { parentId: "pet", fields: [field("cat", "indoor", "boolean")] });
}

function invoice(): Model {
  return model("Invoice", {
    fields: [
      field("invoice", "total", "numeric(9,2)", { required: true }),
      {
        id: "invoice-state",
        name: "state",
        type: { kind: "enum", enumId: "invoice_state" },
        required: true,
        default: { kind: "value", value: "draft" },
      },
    ],
    associations: [
      { kind: "belongsTo", id: "invoice-clinic", name: "clinic", targetId: "clinic", required: true },
      { kind: "hasMany", id: "invoice-notes", name: "notes", targetId: "note", inverseId: "note-subject" },
    ],
  });
}

function note(): Model {
  return model("Note", {
    fields: [field("note", "body", "text", { required: true })],
    associations: [
      { kind: "polymorphic", id: "note-subject", name: "subject", targetIds: ["pet", "invoice"], required: true },
    ],
  });
}

function model(name: string, parts: Partial<Model>): Model {
  return { id: name.toLowerCase(), name, fields: [], associations: [], indexes: [], constraints: [], ...parts };
}

function field(modelId: string, name: string, type: string, options: Partial<Field> = {}): Field {
  return { id: `${modelId}-${name}`, name, type: parseType(type), ...options };
}
