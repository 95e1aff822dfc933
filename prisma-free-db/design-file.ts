import { existsSync, readFileSync, statSync } from "node:fs";
import { parse } from "node:path";
import { changeBetween } from "../lib/design/change";
import { hasConflictMarkers } from "../lib/design/conflict-markers";
import { type Design, emptyDesign } from "../lib/design/design";
import { parseDesign, serializeDesign } from "../lib/design/file";
import { newId } from "../lib/design/id";
import { mergeDesigns } from "../lib/design/merge";
import { valuesAlong } from "../lib/design/merge/places";
import { isSame } from "../lib/design/same";
import { replaceFile } from "../lib/disk/replace-file";
import { ModelFiles } from "../lib/import/models/edit/files";
import { type GitMerge, readConflictedFile } from "../lib/repository/conflicted-file";
import { followRenames } from "../lib/schema/renames";
import { createDesign, listDesigns, requireDesign, setDeleted, updateDesign } from "./designs";
import { readRevision, saveChange } from "./revisions";
import type { Store } from "./store";
import { keepBeforeChange } from "./versions";

/** How a design is kept in the user's repository. `text` is all that it depends on, and is nothing while it is not there. */
interface Keeper {
  read(): string | undefined;
  /** `base` is the design that the text last stood for. */
  parse(text: string, base: Design): Design;
  /** `held` is the design that `text` stands for. Gives the new text. */
  write(design: Design, text: string | undefined, held: Design): Promise<string | undefined>;
}

function keeperOf(path: string): Keeper {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    const files = new ModelFiles(path);
    return {
      read: () => files.read(),
      parse: (text, base) => files.parse(text, base),
      write: async (...given) => (await files.write(...given)).text,
    };
  }
  return {
    read: () => (existsSync(path) ? readFileSync(path, "utf8") : undefined),
    parse: (text) => parseDesign(text, path),
    async write(design) {
      const text = serializeDesign(design);
      await replaceFile(path, text);
      return text;
    },
  };
}

/** Keeps a file, or a folder of model files, in the user's own repository and a design in the store in step, whichever of them changes. */
export class DesignFile {
  private id?: string;
  /** The file's text when both last agreed, to spare parsing it at each look. */
  private agreed?: { text: string | undefined; revision: number };
  /** What is known of the conflict markers that the file had when it was last read. */
  private merge?: GitMerge;
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    readonly path: string,
    private readonly keeper = keeperOf(path),
  ) {}

  /** The id of its design, which is made on first use. */
  open(): Promise<string> {
    return this.inTurn(async () => {
      if (this.id !== undefined) return this.id;
      const text = this.keeper.read();
      const empty = emptyDesign(parse(this.path).name);
      const design = text === undefined ? empty : await this.parse(text, empty);
      const known = (await listDesigns(this.store)).find(({ file }) => file === this.path);
      const id = known?.id ?? (await createDesign(this.store, design, { file: this.path }));
      await setDeleted(this.store, id, false);
      if (text === undefined) await this.keeper.write((await readRevision(this.store, id)).design, text, empty);
      this.id = id;
      return id;
    });
  }

  /**
   * Does nothing for another design. A file that cannot be read is never written over, nor is one with conflict markers
   * until each of its questions is settled. Gives those.
   */
  async sync(id: string): Promise<GitMerge | undefined> {
    const { file } = await requireDesign(this.store, id);
    return file === this.path ? this.inTurn(() => this.exchange(id).then(() => this.merge)) : undefined;
  }

  /** Closes one question of a git merge, or with none named and none open, forgets the merge. */
  async settle(id: string, questionId?: string): Promise<void> {
    if (!(await this.sync(id))) return;
    await this.inTurn(async () => {
      if (!this.merge) return;
      const questions = this.merge.questions.filter((question) => question.id !== questionId);
      this.merge = questionId === undefined && questions.length === 0 ? undefined : { ...this.merge, questions };
      if (this.agreed) this.agreed.revision = -1;
      await this.exchange(id);
    });
  }

  private async exchange(id: string): Promise<void> {
    const text = this.keeper.read();
    const { revision, fileRevision } = await requireDesign(this.store, id);
    if (this.agreed?.text === text && this.agreed?.revision === revision) return;
    const current = await readRevision(this.store, id);
    let next = current;
    const base = (await readRevision(this.store, id, fileRevision ?? 0)).design;
    let held = base;
    if (text === undefined || text !== this.agreed?.text) {
      if (text !== undefined) held = await this.parse(text, base);
      const { design, conflicts } = mergeDesigns(base, held, current.design, followRenames);
      const change = changeBetween(current.design, design);
      if (conflicts.length > 0) await keepBeforeChange(this.store, id, current, "Before the file changed");
      if (change.length > 0) {
        const isSaved = await saveChange(this.store, id, { base: current.revision, saveId: newId(), change });
        if (!isSaved) return this.exchange(id);
        next = { revision: current.revision + 1, design };
      }
    }
    if (this.keeper.read() !== text) return this.exchange(id);
    const isAsHeld = isSame(held, next.design) || isFirstArrangement(held, next.design);
    const isAsking = (this.merge?.questions.length ?? 0) > 0;
    const stays = isAsking || (isAsHeld && !hasConflictMarkers(text ?? ""));
    const written = stays ? text : await this.keeper.write(next.design, text, held);
    if (isAsHeld || !isAsking) await updateDesign(this.store, id, { fileRevision: next.revision });
    this.agreed = { text: written, revision: next.revision };
  }

  private async parse(text: string, base: Design): Promise<Design> {
    const { design, merge } = hasConflictMarkers(text)
      ? await readConflictedFile(this.path, text)
      : { design: this.keeper.parse(text, base), merge: undefined };
    this.merge = merge;
    return design;
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = this.last.then(work);
    this.last = turn.catch(() => undefined);
    return turn;
  }
}

/** The editor places the boxes that have no place as it opens a design. That is no edit, so it leaves the file as git has it. */
function isFirstArrangement(before: Design, after: Design): boolean {
  const paths = changeBetween(before, after).map(({ path }) => path);
  const noteIds = new Set(after.layout.notes?.map(({ id }) => id));
  return (
    paths.every((path) => path[0] === "layout" && valuesAlong(before, path).at(-1) === undefined) &&
    paths.some(([, part, id = ""]) => part === "positions" && !noteIds.has(id))
  );
}
