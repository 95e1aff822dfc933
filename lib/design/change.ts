import { z } from "zod";
import type { Design } from "./design";
import { isSame } from "./same";

/** Property names, and for a list of things with ids, the id. */
const pathSchema = z.array(z.string()).min(1).max(32);

/** The store keeps these, so their form is part of its format. */
export const changeSchema = z.array(
  z.discriminatedUnion("op", [
    /** An item that is new to its list goes last. */
    z.strictObject({ op: z.literal("set"), path: pathSchema, value: z.unknown() }),
    z.strictObject({ op: z.literal("remove"), path: pathSchema }),
    z.strictObject({ op: z.literal("order"), path: pathSchema, ids: z.array(z.string()) }),
  ]),
);
/** What turns one design into another. Its size follows the edit, not the design. */
export type Change = z.infer<typeof changeSchema>;

type Item = { id: string };
type Container = Item[] | Record<string, unknown>;

export function changeBetween(before: Design, after: Design): Change {
  return differences(before, after, []);
}

function differences(before: unknown, after: unknown, path: string[]): Change {
  if (isSame(before, after)) return [];
  if (after === undefined) return [{ op: "remove", path }];
  const [old, fresh] = [partsOf(before), partsOf(after)];
  if (!old || !fresh || Array.isArray(before) !== Array.isArray(after)) return [{ op: "set", path, value: after }];
  const keys = [...new Set([...old.keys(), ...fresh.keys()])];
  const change = keys.flatMap((key) => differences(old.get(key), fresh.get(key), [...path, key]));
  const ids = [...fresh.keys()];
  const keptIds = keys.filter((key) => fresh.has(key));
  return Array.isArray(after) && !isSame(keptIds, ids) ? [...change, { op: "order", path, ids }] : change;
}

/** The parts that a path can name. Other values are replaced whole. */
function partsOf(value: unknown): Map<string, unknown> | undefined {
  if (!isContainer(value)) return undefined;
  if (!Array.isArray(value)) return new Map(Object.entries(value));
  const parts = new Map(value.map((item) => [item.id, item]));
  return parts.size === value.length ? parts : undefined;
}

/**
 * Shares all that it leaves alone with `design`, and passes over an operation whose place is gone.
 * Where the change came from outside, check the result.
 */
export function applyChange(design: Design, change: Change): Design {
  const root = { ...design };
  const copies = new Set<Container>([root]);
  /** Each container on the way is copied once, however many operations pass through it. */
  const reach = (path: string[]): Container | undefined =>
    path.reduce<Container | undefined>((parent, key) => {
      const child = parent && partOf(parent, key);
      if (!parent || !isContainer(child)) return undefined;
      if (copies.has(child)) return child;
      const copy = Array.isArray(child) ? [...child] : { ...child };
      copies.add(copy);
      put(parent, key, copy);
      return copy;
    }, root);

  for (const operation of change) {
    const container = reach(operation.op === "order" ? operation.path : operation.path.slice(0, -1));
    if (!container) continue;
    if (operation.op !== "order") {
      put(container, operation.path.at(-1) ?? "", operation.op === "set" ? operation.value : undefined);
    } else if (Array.isArray(container)) {
      const places = new Map(operation.ids.map((id, place) => [id, place]));
      container.sort((one, other) => (places.get(one.id) ?? places.size) - (places.get(other.id) ?? places.size));
    }
  }
  return root;
}

function partOf(container: Container, key: string): unknown {
  if (Array.isArray(container)) return container.find(({ id }) => id === key);
  return Object.hasOwn(container, key) ? container[key] : undefined;
}

function put(container: Container, key: string, value: unknown): void {
  if (Array.isArray(container)) {
    const place = container.findIndex(({ id }) => id === key);
    container.splice(place < 0 ? container.length : place, 1, ...(isItem(value) ? [value] : []));
  } else if (value === undefined) delete container[key];
  // Assignment would take the key `__proto__` for the prototype.
  else Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
}

function isContainer(value: unknown): value is Container {
  return Array.isArray(value) ? value.every(isItem) : typeof value === "object" && value !== null;
}

function isItem(value: unknown): value is Item {
  return typeof value === "object" && value !== null && "id" in value && typeof value.id === "string";
}
