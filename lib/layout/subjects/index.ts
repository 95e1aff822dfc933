import { COLOURS, type Design, type Group } from "../../design/design";
import { setGroups } from "../../design/edit/sheets";
import type { Id } from "../../design/id";
import { plural } from "../../design/inflection";
import type { Model } from "../../design/model";
import { shortHash } from "../../design/naming";
import { draw } from "../draw";
import type { Picture } from "../picture";
import { affinitiesOf, commonIdsOf, namespaceOf, wordsOf } from "./affinities";
import { clustersOf } from "./clusters";

/** Grey is for the rest, and red would look like a problem. */
const PALETTE = COLOURS.filter((colour) => colour !== "grey" && colour !== "red");

/** Groups for the subjects of a diagram, found from its links, schemas and names. One design always gets the same, ids included. */
export function findSubjectAreas(design: Design, diagramId: Id | undefined): Group[] {
  const picture = draw(setGroups(design, diagramId, []), { diagramId, detail: "names" });
  const models = new Map(design.models.filter(({ id }) => picture.boxes.has(id)).map((model) => [model.id, model]));
  const clusters = clustersOf(affinitiesOf([...models.values()], picture), commonIdsOf(picture)).sort(
    (one, other) => other.length - one.length,
  );
  const taken = new Set<string>();
  const groups = clusters
    .filter((ids) => ids.length > 1)
    .map((modelIds, place): Group => {
      const names = namesFor(
        modelIds.flatMap((id) => models.get(id) ?? []),
        picture,
      );
      const name = names.find((candidate) => !taken.has(candidate)) ?? `Area ${place + 1}`;
      taken.add(name);
      return { id: idFor(modelIds), name, colour: PALETTE[place % PALETTE.length] ?? "blue", modelIds };
    });
  const rest = clusters.filter((ids) => ids.length === 1).flat();
  if (rest.length > 0) groups.push({ id: idFor(rest), name: "Other", colour: "grey", modelIds: rest });

  for (const { id, kind } of picture.boxes.values()) {
    if (kind !== "enum" && kind !== "view") continue;
    const users = picture.links.flatMap(({ from, to }) =>
      from.boxId === id ? to.boxId : to.boxId === id ? from.boxId : [],
    );
    const shareOf = ({ modelIds }: Group): number => users.filter((user) => modelIds.includes(user)).length;
    const home = groups.toReversed().toSorted((one, other) => shareOf(other) - shareOf(one))[0];
    if (home) home.otherIds = [...(home.otherIds ?? []), id];
  }
  return groups;
}

function idFor(modelIds: Id[]): Id {
  return `area-${shortHash(modelIds.toSorted().join(" "))}`;
}

/** The best first: a model that nearly everything points at, a namespace or the first words that most of the models share, then the models that others point at most. */
function namesFor(models: Model[], picture: Picture): string[] {
  const { links } = picture;
  const sharedBy = (share: number, keyOf: (model: Model) => string | undefined): string[] => {
    const keys = models.map(keyOf);
    return keys.filter(
      (key): key is string => !!key && keys.filter((other) => other === key).length > share * keys.length,
    );
  };
  const own = new Set(models.map(({ id }) => id));
  const weightOf = ({ id }: Model): number =>
    links.reduce(
      (sum, { from, to, quiet }) => sum + (to.boxId !== id ? 0 : own.has(from.boxId) ? 1 : quiet ? 0.05 : 0.3),
      0,
    );
  const weights = new Map(models.map((model) => [model, weightOf(model)]));
  const central = models.toSorted((one, other) => (weights.get(other) ?? 0) - (weights.get(one) ?? 0));
  const textOf = ({ name }: Model): string => wordsOf(name.replace(/^.*::/, "")).join(" ");
  const prefixes = [2, 1].flatMap((count) =>
    sharedBy(count === 2 ? 0.7 : 0.5, ({ name }) => wordsOf(name).slice(0, count).join(" ")),
  );
  const leaders = central.filter(
    (model, place) => place === 0 || wordsOf(model.name)[0] !== wordsOf(central[0]?.name ?? "")[0],
  );
  const [first, second] = leaders.map((model) => plural(textOf(model)));
  const [most = 0, next = 0] = leaders.map((model) => weights.get(model) ?? 0);
  const common = commonIdsOf(picture);
  return [
    ...central.filter(({ id }) => common.has(id)).map((model) => plural(textOf(model))),
    ...sharedBy(0.5, namespaceOf),
    ...prefixes.map((prefix) => (models.some((model) => textOf(model) === prefix) ? plural(prefix) : prefix)),
    ...(next >= 2 && next >= most / 2 ? [`${first} and ${second}`] : []),
    ...central.map((model) => (model.name.includes("::") && namespaceOf(model)) || plural(textOf(model))),
  ].map((name) => (name.length <= 2 ? name.toUpperCase() : name.charAt(0).toUpperCase() + name.slice(1)));
}
