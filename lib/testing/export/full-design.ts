import type { Association } from "../../design/association";
import type { Design } from "../../design/design";
import type { Field } from "../../design/field";
import type { Model } from "../../design/model";
import { model, sketch } from "../sketch";

/** `Pet.owner` gives an association named `owner`, with the id `Pet-owner`. */
export function link(label: string, rest: object): Association {
  return { id: label.replace(".", "-"), name: label.split(".")[1], ...rest } as Association;
}

export function withFields(plain: Model, options: Record<string, Partial<Field>>): Model {
  return { ...plain, fields: plain.fields.map((field) => ({ ...field, ...options[field.name] })) };
}

const person = withFields(
  model(
    "Person",
    [
      "name:text!",
      "email:varchar(80)",
      "age:integer",
      "role:text",
      "password:text",
      "password_digest:text",
      "terms:boolean",
      "settings:jsonb",
      "nicknames:text[]",
    ],
    {
      timestamps: true,
      associations: [
        link("Person.pets", { kind: "hasMany", targetId: "Pet", inverseId: "Pet-owner" }),
        link("Person.dogs", { kind: "hasMany", targetId: "Dog", inverseId: "Pet-owner" }),
        link("Person.profile", { kind: "hasOne", targetId: "Profile", inverseId: "Profile-person" }),
        link("Person.mentor", {
          kind: "belongsTo",
          targetId: "Person",
          column: "taught_by",
          index: false,
          foreignKey: false,
          onDelete: "setNull",
        }),
        link("Person.favourite", {
          kind: "hasOneThrough",
          targetId: "Vet",
          throughId: "Person-profile",
          sourceId: "Profile-doctor",
        }),
        link("Person.friends", { kind: "manyToMany", targetId: "Person", inverseName: "admirers", foreignKeys: false }),
        link("Person.pet_notes", {
          kind: "hasManyThrough",
          targetId: "Note",
          throughId: "Person-pets",
          sourceId: "Pet-notes",
        }),
      ],
    },
  ),
  {
    name: { validations: [{ kind: "presence" }, { kind: "length", min: 2, max: 30 }] },
    email: {
      validations: [
        { kind: "format", pattern: "^[^@/ ]+@[^@ ]+$", message: "is no address" },
        { kind: "uniqueness", ignoreCase: true },
      ],
    },
    age: { validations: [{ kind: "range", min: 0, max: 150 }] },
    role: {
      default: { kind: "value", value: "member" },
      validations: [{ kind: "inclusion", values: ["member", "admin"] }],
    },
    password: { virtual: true, hidden: true, validations: [{ kind: "length", min: 8 }] },
    password_digest: { hidden: true },
    terms: { virtual: true, default: { kind: "value", value: "true" }, validations: [{ kind: "acceptance" }] },
  },
);

const pets = [
  withFields(
    model("Pet", ["name:text!"], {
      timestamps: true,
      associations: [
        link("Pet.owner", { kind: "belongsTo", targetId: "Person", required: true, onDelete: "cascade" }),
        link("Pet.notes", { kind: "hasMany", targetId: "Note", inverseId: "Note-subject" }),
        link("Pet.vets", { kind: "manyToMany", targetId: "Vet" }),
        link("Pet.owner_profile", {
          kind: "hasOneThrough",
          targetId: "Profile",
          throughId: "Pet-owner",
          sourceId: "Person-profile",
        }),
      ],
    }),
    { name: { validations: [{ kind: "uniqueness", scopeIds: ["Pet-owner.key"] }] } },
  ),
  model("Mammal", ["coat:text"], { parentId: "Pet", abstract: true }),
  model("Dog", ["breed:text!", "weight:numeric(5,2)"], { parentId: "Mammal" }),
  model("Puppy", [], {
    parentId: "Dog",
    storedAs: "young dog",
    associations: [link("Puppy.mother", { kind: "belongsTo", targetId: "Dog", onDelete: "setNull" })],
  }),
  model("Cat", ["lives:integer! = 9", "weight:numeric(5,2)"], { parentId: "Mammal" }),
];

const documents = [
  model("Document", ["title:text!"], {
    abstract: true,
    timestamps: true,
    associations: [link("Document.author", { kind: "belongsTo", targetId: "Person" })],
  }),
  withFields(
    model("Invoice", ["state:text! = draft", "cents:integer! = 0", "euros:numeric"], {
      parentId: "Document",
      associations: [
        link("Invoice.notes", { kind: "hasMany", targetId: "Note", inverseId: "Note-subject" }),
        link("Invoice.lines", { kind: "hasMany", targetId: "Line", inverseId: "Line-invoice" }),
      ],
    }),
    {
      state: { type: { kind: "enum", enumId: "state" } },
      euros: { generation: { kind: "expression", expression: "cents / 100.0" } },
    },
  ),
  model("Letter", ["type:text"], {
    parentId: "Document",
    schema: "mail",
    key: { kind: "generated", type: "uuid" },
    typeColumn: { column: "kind" },
  }),
  model("Reminder", [], { parentId: "Letter" }),
  model("Line", ["position:integer!"], {
    key: { kind: "columns", columnIds: ["Line-invoice.key", "Line-position"] },
    associations: [
      link("Line.invoice", {
        kind: "belongsTo",
        targetId: "Invoice",
        required: true,
        onDelete: "cascade",
        index: false,
      }),
    ],
  }),
];

/** One of everything that the exported classes can do. */
export function fullDesign(): Design {
  const design = sketch(
    person,
    model("Profile", ["bio:text"], {
      associations: [
        link("Profile.person", { kind: "belongsTo", targetId: "Person", onDelete: "cascade" }),
        link("Profile.doctor", { kind: "belongsTo", targetId: "Vet" }),
      ],
    }),
    ...pets,
    model("Vet", ["name:text!"]),
    ...documents,
    model("Note", ["body:text!"], {
      associations: [
        link("Note.subject", {
          kind: "polymorphic",
          targetIds: ["Dog", "Cat", "Invoice"],
          required: true,
          onDelete: "cascade",
        }),
      ],
    }),
    model("Tag", ["label:text!"], {
      associations: [
        link("Tag.taggings", { kind: "hasMany", targetId: "Tagging", inverseId: "Tagging-tag" }),
        link("Tag.pets", {
          kind: "hasManyThrough",
          targetId: "Pet",
          throughId: "Tag-taggings",
          sourceId: "Tagging-item",
        }),
      ],
    }),
    model("Tagging", [], {
      associations: [
        link("Tagging.tag", { kind: "belongsTo", targetId: "Tag", required: true }),
        link("Tagging.item", {
          kind: "polymorphic",
          targetIds: ["Pet", "Invoice"],
          stores: "subclass",
          required: true,
          onDelete: "restrict",
        }),
      ],
    }),
    model("Photo", [], {
      associations: [
        link("Photo.shows", {
          kind: "polymorphic",
          targetIds: ["Pet", "Letter"],
          storage: "keys",
          onDelete: "cascade",
        }),
      ],
    }),
    model("Visit", ["reason:text"], {
      key: { kind: "none" },
      associations: [link("Visit.about", { kind: "polymorphic", targetIds: ["Pet", "Person"], onDelete: "setNull" })],
    }),
  );
  const labels = ["draft", "sent", "paid"].map((name) => ({ id: `state-${name}`, name }));
  return { ...design, enums: [{ id: "state", name: "invoice_state", labels }] };
}
