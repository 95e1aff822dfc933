import fc from "fast-check";
import { expect, test } from "vitest";
import type { Design } from "../../design/design";
import { addModel } from "../../design/edit/models";
import { addGroup, moveBoxes, moveToGroup, setGroups, setShown } from "../../design/edit/sheets";
import { exampleDesign } from "../../sandbox/example-design";
import { blogDesign } from "../../testing/blog-design";
import { flawsOf } from "../../testing/picture-flaws";
import { model, sketch } from "../../testing/sketch";
import { areaRect } from "../areas";
import { arrange } from "../arrange";
import { draw } from "../draw";
import { overlaps, type Rect } from "../geometry";
import { positionsOf, rectsOf } from "../picture";
import { positionsFor, withClosedGroupsFollowed } from ".";
import { placeMissing } from "./free-space";
import { afterDrop, afterJoining, regroupingOf } from "./moves";
import { settled } from "./settle";

function placementOf(design: Design) {
  const picture = draw(design);
  return { picture, rects: settled(picture, design.layout.positions) };
}

test("wherever boxes are put and however they are looked at, none overlaps, no area wraps a stranger and hubs stay by their owners", () => {
  const blog = blogDesign();
  const [ids, modelIds] = [[...draw(blog).boxes.keys()], blog.models.map(({ id }) => id)];
  const spot = fc.record({ x: fc.integer({ min: -900, max: 900 }), y: fc.integer({ min: -600, max: 600 }) });
  const viewpoints = fc.record({
    detail: fc.constantFrom("all", "keys", "names" as const),
    closed: fc.record({ one: fc.boolean(), other: fc.boolean() }),
    physical: fc.boolean(),
  });
  const spots = fc.array(spot, { minLength: ids.length, maxLength: ids.length });
  const members = fc.subarray(modelIds, { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(spots, members, members, viewpoints, spot, (at, one, other, viewpoint, drop) => {
      const grouped = addGroup(addGroup(blog, undefined, "one", one), undefined, "other", other);
      const design = moveBoxes(grouped, undefined, Object.fromEntries(ids.map((id, place) => [id, at[place]])));
      const picture = draw(design, viewpoint);
      const rects = settled(picture, positionsFor(design, viewpoint));
      expect(rects.size).toBe(picture.boxes.size);
      expect(flawsOf({ picture, rects })).toEqual([]);
      expect(settled(picture, positionsOf(rects))).toEqual(rects);

      const dropped = rectsOf(picture, { [[...rects.keys()][0]]: drop });
      const moved = { ...positionsOf(rects), ...afterDrop({ picture, rects }, dropped) };
      expect(flawsOf({ picture, rects: rectsOf(picture, moved) })).toEqual([]);
    }),
    { seed: 1, numRuns: 80 },
  );
});

test("a tidy diagram is drawn just where it was put", () => {
  const { picture, rects } = placementOf(exampleDesign());
  expect(rects).toEqual(rectsOf(picture, exampleDesign().layout.positions));
});

test("a new subclass lands by its siblings, and a new model in free space", () => {
  const { rects } = placementOf(exampleDesign());
  const picture = draw(addModel(addModel(exampleDesign(), "bird", "Bird", "pet"), "vet", "Vet"));
  const added = placeMissing(picture, rects, rects.get("pet") as Rect);
  expect(Object.keys(added).sort()).toEqual(["bird", "vet"]);
  expect(added.bird?.y).toBe(rects.get("dog")?.y);
  expect(flawsOf({ picture, rects: settled(picture, { ...positionsOf(rects), ...added }) })).toEqual([]);
});

test("a box that grows pushes down those below it, and no others", () => {
  const picture = draw(sketch(model("A", ["a", "b", "c", "d"]), model("B"), model("Beside")));
  const positions = { A: { x: 0, y: 0 }, B: { x: 48, y: 120 }, Beside: { x: 480, y: 120 } };
  expect(positionsOf(settled(picture, positions))).toEqual({ ...positions, B: { x: 48, y: 180 } });
});

const row = moveBoxes(sketch(model("A"), model("B"), model("C"), model("D")), undefined, {
  A: { x: 0, y: 0 },
  B: { x: 600, y: 0 },
  C: { x: 1200, y: 0 },
  D: { x: 0, y: 600 },
});

test("grouping models that stand apart draws them together, and leaves what is not in the way", () => {
  const before = placementOf(row);
  const picture = draw(addGroup(row, undefined, "group", ["A", "C"]));
  const rects = rectsOf(picture, { ...row.layout.positions, ...afterJoining(before, picture) });
  const ground = areaRect(picture.areas[0], rects);
  expect(ground.width).toBeLessThan(600);
  expect(overlaps(ground, rects.get("B"))).toBe(false);
  expect(rects.get("D")).toEqual(before.rects.get("D"));
});

test("a box joins the group that it is dropped on, and leaves one that it is dropped far from", () => {
  const placement = placementOf(addGroup(row, undefined, "group", ["A", "B"]));
  const dropping = (positions: Design["layout"]["positions"]) =>
    regroupingOf(placement, rectsOf(placement.picture, positions));
  expect(dropping({ D: { x: 300, y: 0 } })).toEqual({ ids: ["D"], groupId: "group" });
  expect(dropping({ B: { x: 600, y: 900 } })).toEqual({ ids: ["B"], groupId: undefined });
  expect(dropping({ B: { x: 300, y: 120 } })).toBeUndefined();
  expect(dropping({ A: { x: 0, y: 900 }, B: { x: 600, y: 900 } })).toBeUndefined();
});

test("the members of closed groups that are removed stand as if those were opened, and one that changes its group is placed anew", () => {
  const grouped = addGroup(addGroup(row, undefined, "one", ["A", "B"]), undefined, "other", ["C", "D"]);
  const closed = setShown(grouped, undefined, { closed: { one: true, other: true } });
  const before = moveBoxes(closed, undefined, arrange(draw(closed)));
  const removed = withClosedGroupsFollowed(before, setGroups(before, undefined, []), undefined);
  expect(removed.layout.positions).toEqual(positionsFor(before, { closed: { one: false, other: false } }));
  const moved = withClosedGroupsFollowed(before, moveToGroup(before, undefined, ["B"], "other"), undefined);
  expect(moved.layout.positions).toEqual({ ...before.layout.positions, B: undefined });
});
