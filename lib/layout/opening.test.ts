import { expect, test } from "vitest";
import type { Design } from "../design/design";
import { connect } from "../design/edit/associations";
import { moveBoxes } from "../design/edit/sheets";
import { exportDesign } from "../export";
import { blogDesign } from "../testing/blog-design";
import { largeDesign } from "../testing/large-design";
import { shopDesign } from "../testing/shop-design";
import { model, sketch } from "../testing/sketch";
import { pictureBounds } from "./areas";
import { arrange } from "./arrange";
import { draw, type Viewpoint } from "./draw";
import { fittingZoom } from "./geometry";
import { openingDetail, readyToArrange } from "./opening";
import { isTinted } from "./picture";
import { positionsFor } from "./place";
import { settled } from "./place/settle";
import { findSubjectAreas } from "./subjects";
import { wayOf } from "./way";

const arranged = (design: Design) => moveBoxes(design, undefined, arrange(draw(design)));

function zoomOf(design: Design, viewpoint: Viewpoint = {}) {
  const picture = draw(design, viewpoint);
  return fittingZoom(pictureBounds(picture, settled(picture, positionsFor(design, viewpoint))));
}

test.each([
  ["twelve models with every field", blogDesign(), "all", 0],
  ["forty with their keys", largeDesign(40), "keys", 0],
  ["more as closed subject areas", shopDesign(), "keys", 6],
])("a new diagram opens legibly: %s", (_, given, detail, closedCount) => {
  const design = arranged(readyToArrange(given, undefined));
  expect(draw(design)).toMatchObject({ detail, closed: { size: closedCount } });
  expect(zoomOf(design)).toBeGreaterThanOrEqual(0.6);
  expect(exportDesign(design, "sql")).toEqual(exportDesign(given, "sql"));
});

test("less detail makes a smaller picture of the same positions, and a stored diagram opens in the one that is legible", () => {
  const design = arranged(largeDesign(24));
  const [all = 0, keys = 0, names = 0] = (["all", "keys", "names"] as const).map((detail) =>
    zoomOf(design, { detail }),
  );
  expect(keys).toBeGreaterThan(1.4 * all);
  expect(names).toBeGreaterThan(keys);
  expect(openingDetail(design, undefined)).toBe("keys");
  expect(openingDetail(arranged(largeDesign(8)), undefined)).toBeUndefined();
});

test("subject areas follow links, names and schemas, and are the same each time", () => {
  const areas = findSubjectAreas(shopDesign(), undefined);
  expect(areas.map(({ name }) => name).sort()).toEqual(["Audit", "Invoices", "Orders", "Products", "Tickets", "Users"]);
  expect(areas.find(({ name }) => name === "Orders")?.modelIds.every((id) => id.startsWith("Order"))).toBe(true);
  expect(new Set(areas.map(({ colour }) => colour)).size).toBe(areas.length);
  expect(findSubjectAreas(shopDesign(), undefined)).toEqual(areas);
});

test("a closed area's lines are bundled, and those to a model that nearly everything points at are badges", () => {
  const { boxes, links } = draw(shopDesign());
  const toUser = links.filter(({ to }) => to.boxId === "User");
  expect(toUser.length).toBeGreaterThan(20);
  expect(links.filter(({ quiet }) => quiet)).toEqual(toUser);
  expect(boxes.get("Order")?.rows.find(({ isBadge }) => isBadge)).toMatchObject({ label: "user", detail: "User" });

  const closed = draw(readyToArrange(shopDesign(), undefined));
  const titleOf = (id: string) => closed.boxes.get(id)?.title;
  const drawn = closed.links.filter(({ quiet }) => !quiet);
  expect(drawn.map(({ from, to, label }) => [titleOf(from.boxId), titleOf(to.boxId), label]).sort()).toEqual([
    ["Invoices", "Orders", undefined],
    ["Orders", "Products", "2 links"],
    ["Tickets", "Orders", undefined],
  ]);
});

test("a view is linked to what it reads, and rows mark keys, unique rules and indexes among models and tables", () => {
  for (const physical of [false, true]) {
    const { boxes, links } = draw(blogDesign(), { physical });
    expect(links.flatMap(({ from, to }) => (from.boxId === "top_tags" ? to.boxId : []))).toEqual(["Tag", "Tagging"]);
    const marks = boxes.get("Post")?.rows.map(({ label, kind, rule }) => [label, kind === "key" ? kind : rule?.kind]);
    expect(Object.fromEntries(marks ?? [])).toMatchObject({
      id: "key",
      slug: "unique",
      published_at: "index",
      title: undefined,
    });
  }
});

test("an external model is drawn muted, among models and tables", () => {
  const design = sketch(model("Own"), model("User", [], { schema: "auth", external: true }));
  for (const physical of [false, true]) {
    const boxes = [...draw(design, { physical }).boxes.values()];
    expect(boxes.map(isTinted)).toEqual([true, false]);
    expect(boxes[1]?.subtitle).toBe("external");
  }
});

test("a through association's way is the links that it reads, and a ring of them ends", () => {
  expect(wayOf(blogDesign(), "Post-tags").map(({ associationId }) => associationId)).toEqual([
    "Tagging-post",
    "Tagging-tag",
  ]);
  expect(wayOf(connect(sketch(model("A"), model("B")), "belongsTo", "A", "B", "link"), "link")).toEqual([]);
  const ring = {
    kind: "hasManyThrough",
    id: "ring",
    name: "ring",
    targetId: "A",
    throughId: "ring",
    sourceId: "ring",
  } as const;
  expect(wayOf(sketch(model("A", [], { associations: [ring] })), "ring")).toEqual([]);
});

test("a link in a role, such as the key that pushed a version, does not decide a model's subject area", () => {
  const links = [
    ["Version", "pusher_api_key", "ApiKey"],
    ["Version", "package", "Package"],
    ["Download", "package", "Package"],
    ["Review", "package", "Package"],
    ["Scope", "api_key", "ApiKey"],
    ["Token", "api_key", "ApiKey"],
  ];
  const models = ["Package", "ApiKey", "Version", "Download", "Review", "Scope", "Token"].map((name) => {
    const own = links.filter(([owner]) => owner === name);
    const associations = own.map(([, link, targetId]) => ({
      kind: "belongsTo" as const,
      id: name + link,
      name: link,
      targetId,
    }));
    return model(name, [], { associations });
  });
  const areas = findSubjectAreas(sketch(...models), undefined);
  expect(areas.find(({ modelIds }) => modelIds.includes("Version"))?.name).toBe("Packages");
});
