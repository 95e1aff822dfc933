import { describe, expect, test } from "vitest";
import type { Design } from "../design/design";
import { connect } from "../design/edit/associations";
import { addGroup, setGroups, setUnfolded } from "../design/edit/sheets";
import { exampleDesign } from "../sandbox/example-design";
import { blogDesign } from "../testing/blog-design";
import { largeDesign } from "../testing/large-design";
import { flawsOf } from "../testing/picture-flaws";
import { shopDesign } from "../testing/shop-design";
import { model, sketch } from "../testing/sketch";
import { areaRect } from "./areas";
import { arrange } from "./arrange";
import { draw, neighbourhoodOf } from "./draw";
import { boundsOf, crosses, grown, overlaps, type Rect } from "./geometry";
import { labelsOf } from "./labels";
import { rectsOf } from "./picture";
import { settled } from "./place/settle";
import { linesOf } from "./routing/lines";
import { Router, routedLines, routingJob } from "./routing/router";
import { findSubjectAreas } from "./subjects";

const many = (count: number, rest = {}) =>
  Array.from({ length: count }, (_, place) => model(`M${place}`, ["a", "b"], rest));
const linked = (count: number, targetOf: (place: number) => number) =>
  many(count)
    .slice(1)
    .reduce(
      (design, { id }, place) => connect(design, "belongsTo", id, `M${targetOf(place + 1)}`, `link${id}`),
      sketch(...many(count)),
    );
const bigFamily = sketch(model("Base"), ...many(50, { parentId: "Base" }));

function arranged(design: Design) {
  const picture = draw(design);
  const rects = settled(picture, arrange(picture));
  return { picture, rects, lines: routedLines(picture, rects) };
}

const overlapping = (rects: Rect[]) =>
  rects.filter((rect, place) => rects.slice(0, place).some((other) => overlaps(rect, other)));

describe.each([
  ["the example", exampleDesign()],
  ["a group", addGroup(exampleDesign(), undefined, "group", ["clinic", "note"])],
  ["a blog", blogDesign()],
  ["subject areas", setGroups(shopDesign(), undefined, findSubjectAreas(shopDesign(), undefined))],
  ["a star", linked(60, () => 0)],
  ["a chain", linked(40, (place) => place - 1)],
  ["unrelated models", sketch(...many(30))],
  ["a family of fifty", setUnfolded(bigFamily, "Base", true)],
  ["150 models", largeDesign(150)],
])("arranging %s", (_, design) => {
  test("overlaps nothing, fills a screen, keeps areas to their members, and lets lines go around boxes and titles", () => {
    const { picture, rects, lines } = arranged(design);
    expect(rects.size).toBe(picture.boxes.size);
    expect(flawsOf({ picture, rects }, lines)).toEqual([]);
    const { width, height } = boundsOf(rects.values());
    expect(width / height).toBeGreaterThanOrEqual(0.5);
    expect(width / height).toBeLessThanOrEqual(2);
    expect(lines).toHaveLength(picture.links.length);
    for (const { link, from, to } of lines)
      if (link.kind === "inheritance") expect(to.y + to.height).toBeLessThan(from.y);
  });
});

test("parallel links and loops share no piece of their way", () => {
  const pairs = [
    ["M0", "M1"],
    ["M0", "M1"],
    ["M0", "M0"],
    ["M0", "M0"],
  ] as const;
  const { lines } = arranged(
    pairs.reduce(
      (design, [from, to], place) => connect(design, "belongsTo", from, to, `link${place}`),
      sketch(...many(2)),
    ),
  );
  const pieces = lines.flatMap(({ points }) =>
    points.slice(1).flatMap((to, place) => {
      const from = points[place] ?? to;
      const steps = (Math.abs(to.x - from.x) + Math.abs(to.y - from.y)) / 12;
      return Array.from(
        { length: steps },
        (_, step) =>
          `${from.x + ((to.x - from.x) * (2 * step + 1)) / (2 * steps)},${from.y + ((to.y - from.y) * (2 * step + 1)) / (2 * steps)}`,
      );
    }),
  );
  expect(pieces.length).toBeGreaterThan(20);
  expect(new Set(pieces).size).toBe(pieces.length);
});

test("lines to one key join, and then stay together to the end", () => {
  const picture = draw(linked(6, () => 0));
  const holders = many(6).map(({ id }, place) => [id, { x: place && 600 + 36 * place, y: 180 * place }]);
  const lines = routedLines(picture, rectsOf(picture, Object.fromEntries(holders)));
  const [first, ...others] = lines.map(({ points }) => points.slice(-3));
  expect(others).toEqual([first, first, first, first]);
});

test("a large family and a wide model fold, and keep their links", () => {
  const wide = model(
    "Wide",
    Array.from({ length: 40 }, (_, place) => `f${place}`),
  );
  const { boxes, links } = draw(connect(sketch(...bigFamily.models, wide), "belongsTo", "Wide", "M7", "link"));
  expect([...boxes.values()].map(({ rows }) => rows.at(-1)?.label)).toEqual(["50 subclasses", "29 more"]);
  expect(links).toMatchObject([{ from: { boxId: "Wide" }, to: { boxId: "Base" } }]);
});

test("the tables' picture has the join table and only real foreign keys", () => {
  const { boxes, links } = draw(exampleDesign(), { physical: true });
  expect([...boxes.values()].map(({ title }) => title)).toEqual([
    "clinics",
    "people",
    "pets",
    "invoices",
    "notes",
    "clinics_people",
    "invoice_state",
  ]);
  expect(links.filter(({ kind }) => kind === "association")).toHaveLength(4);
});

test("a neighbourhood grows by one link at a time", () => {
  const chain = linked(7, (place) => place - 1);
  expect(neighbourhoodOf(chain, ["M3"], 1).sort()).toEqual(["M2", "M3", "M4"]);
  expect(neighbourhoodOf(chain, ["M3"], 2)).toHaveLength(5);
});

test("a table that is taller than its model pushes a whole group down", () => {
  const subclasses = many(13, { parentId: "Base" }).map((kind) => ({
    ...kind,
    fields: model(kind.id, [kind.id]).fields,
  }));
  const design = addGroup(sketch(model("Base"), model("A"), model("B"), ...subclasses), undefined, "group", ["A", "B"]);
  const picture = draw(design, { physical: true });
  const given = rectsOf(picture, { Base: { x: 0, y: 0 }, A: { x: 0, y: 240 }, B: { x: 480, y: 240 } });
  const rects = settled(picture, Object.fromEntries(given));
  expect(overlapping([...given.values()])).toHaveLength(1);
  expect(overlapping([rects.get("Base"), areaRect(picture.areas[0], rects)])).toEqual([]);
  expect(rects.get("B").y).toBe(rects.get("A").y);
});

test("a line's label keeps clear of boxes and of other labels", () => {
  const long = sketch(model("AVeryLongModelName"), model("AnotherLongModelName"));
  const { rects, lines } = arranged(
    ["AVeryLongModelName", "AnotherLongModelName"].reduce(
      (design, targetId) => connect(design, "manyToMany", "AVeryLongModelName", targetId, `to${targetId}`),
      long,
    ),
  );
  const labels = labelsOf(lines, rects, []);
  expect(labels).toHaveLength(2);
  expect(overlapping([...rects.values(), ...labels.map(({ rect }) => rect)])).toEqual([]);
});

test("the lines in a favoured window are routed first", () => {
  const picture = draw(largeDesign(60));
  const cells = [...picture.boxes.keys()].map((id, at) => [id, { x: 420 * (at % 8), y: 480 * Math.floor(at / 8) }]);
  const rects = rectsOf(picture, Object.fromEntries(cells));
  const lines = linesOf(picture.links, rects);
  const window = grown(rects.get("m30"), 100);
  const router = new Router(routingJob({ rects, lines }, []));
  router.favour(window);
  const first: string[] = [];
  while (router.hasUrgent) first.push(...router.work(0).keys());
  const inWindow = lines.filter(({ points }) => crosses(points, window)).map(({ link }) => link.id);
  expect(inWindow.length).toBeGreaterThan(0);
  expect(first.sort()).toEqual(inWindow.sort());
  expect(router.isDone).toBe(false);
});
