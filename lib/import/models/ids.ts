// Model files hold no ids, so each reading has to give them.
import { newId } from "../../design/id";
import { shortHash } from "../../design/naming";

interface Part {
  id: string | undefined;
  /** What the database calls it, and then what it once did. */
  names: string[];
}

export interface Ids {
  /** An id for each of the parts that one owner has of a kind. */
  assign(owner: string, parts: Part[]): string[];
}

/**
 * The same files always give the same ids. They are made from the names in the database, so that the journal, which
 * remembers ids, can never take one column for another.
 */
export class DerivedIds implements Ids {
  private readonly taken = new Set<string>();

  assign(owner: string, parts: Part[]): string[] {
    const given = new Set(parts.flatMap(({ names }) => names.slice(1)));
    return parts.map(({ names: [name = ""] }) => {
      // A name that another part has given up is a new part's, which the upgrade then asks about.
      let seed = `${owner}/${name}${given.has(name) ? "/again" : ""}`;
      const idOf = (): string => `m${shortHash(seed)}${shortHash(`${seed}/${seed}`)}`;
      while (this.taken.has(idOf())) seed += "+";
      this.taken.add(idOf());
      return idOf();
    });
  }
}

/** Gives each part the id that it has in a design, by its present or a former name. It learns those from the design's own declarations. */
export class KnownIds implements Ids {
  private readonly known = new Map<string, { id: string; names: string[] }[]>();

  isLearning = true;

  assign(owner: string, parts: Part[]): string[] {
    if (this.isLearning) {
      const named = parts.map(({ id = newId(), names }) => ({ id, names }));
      this.known.set(owner, named);
      return named.map(({ id }) => id);
    }
    const free = new Set(this.known.get(owner));
    const ids = parts.map((): string | undefined => undefined);
    const pair = (fits: (names: string[], known: string[]) => boolean): void => {
      for (const [place, { names }] of parts.entries()) {
        const found = ids[place] === undefined && [...free].find((other) => fits(names, other.names));
        if (!found) continue;
        free.delete(found);
        ids[place] = found.id;
      }
    };
    pair((names, known) => names.join("\0") === known.join("\0"));
    pair(([, ...former], [known = ""]) => former.includes(known));
    pair(([name], [known]) => name === known);
    pair(([name = ""], known) => known.includes(name));
    return ids.map((id) => id ?? newId());
  }
}
