import { expect } from "vitest";
import type { Design } from "../design/design";
import { addDefinition, rewriteDefinition } from "../design/edit/definitions";
import { renamePart } from "../design/edit/rename";
import type { Edit } from "../design/edit/revise";
import { outcomeOf } from "../schema/consequences";
import { model, sketch } from "./sketch";

/** What the user would be told before the edit. */
export const listed = (design: Design, edit: Edit) =>
  outcomeOf(design, edit(design)).consequences.map(({ text }) => text);

/** Makes edits that must need no question. */
export const quietly = (design: Design, ...edits: Edit[]) =>
  edits.reduce((before, edit) => {
    expect(listed(before, edit)).toEqual([]);
    return outcomeOf(before, edit(before)).design;
  }, design);

export const defining = (design: Design, ...statements: string[]) =>
  statements.reduce(
    (result, sql, place) => rewriteDefinition(addDefinition(result, `d${place}`), `d${place}`, sql),
    design,
  );

export const renaming =
  (id: string, name: string): Edit =>
  (design) =>
    renamePart(design, id, name);

export const linkOf = (design: Design, id: string) =>
  design.models.flatMap(({ associations }) => associations).find((link) => link.id === id) as never;

export const blog = sketch(
  model("Post", ["title", "user_id:bigint"]),
  model("Video", [], { parentId: "Post" }),
  model("User", ["name"]),
  model("Photo"),
  model("Like", ["user_id:bigint", "weight:integer"]),
);
