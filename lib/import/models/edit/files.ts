import { existsSync, readdirSync, readFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Design } from "../../../design/design";
import { ModelwrightError } from "../../../design/error";
import { replaceFile } from "../../../disk/replace-file";
import { exportModels, FILES } from "../../../export/models";
import { PACKAGE_ENTRY } from "../../../export/models/declarations";
import { needsJsExtensions } from "../../../export/typescript/resolution";
import { backUp } from "../../../export/write";
import type { SourceFile } from "../../imported";
import { isPassedOver } from "../../limits";
import { readFolder } from "..";
import { isModelCode, ModelFolder } from "../folder";
import { changesFor, type FolderChanges } from ".";

interface Written {
  changed: string[];
  /** The copies of the files that were kept, such as of one that lost a class with code of its owner's. */
  backedUp: string[];
  /** What `read` gives now. */
  text: string;
}

/** A folder of model files that is edited in place. */
export class ModelFiles {
  constructor(
    readonly path: string,
    private readonly jsExtensions = needsJsExtensions(path),
  ) {}

  /** All that the design depends on, as one text. Nothing where there are no model files yet. */
  read(): string | undefined {
    const files = existsSync(this.path) ? this.filesIn("") : [];
    return files.some(({ text }) => text.includes(PACKAGE_ENTRY)) ? textOf(files) : undefined;
  }

  /** The parts that `base` has too keep their ids. */
  parse(text: string, base: Design): Design {
    return readFolder(new ModelFolder(JSON.parse(text)), basename(this.path), base).design;
  }

  /** `held` is what `text` stands for. With `copiesAll`, each file of code is copied before it changes. */
  async write(design: Design, text: string | undefined, held: Design, copiesAll = false): Promise<Written> {
    const sources: SourceFile[] = JSON.parse(text ?? "[]");
    const { files, losing } = text === undefined ? this.firstFiles(design) : changesFor(sources, held, design);
    const lost = sources.filter(
      ({ path }) => losing.includes(path) || (copiesAll && files.has(path) && !path.endsWith(FILES.layout)),
    );
    const backedUp = await Promise.all(lost.map((file) => backUp(this.path, file.path, Buffer.from(file.text))));
    for (const [path, content] of files) if (content !== undefined) await replaceFile(join(this.path, path), content);
    for (const [path, content] of files) if (content === undefined) await rm(join(this.path, path), { force: true });
    // Not read from the disk, so that a file saved by hand in this moment still counts as changed.
    const kept = [
      ...sources.filter(({ path }) => !files.has(path)),
      ...[...files].map(([path, text]) => ({ path, text })),
    ];
    return { changed: [...files.keys()], backedUp, text: textOf(kept.filter((file) => file.text !== undefined)) };
  }

  private firstFiles(design: Design): FolderChanges {
    const files = exportModels(design, { jsExtensions: this.jsExtensions });
    const isInTheWay = (path: string): boolean => /^[^/]*\.sql$/.test(path) || files.some((file) => file.path === path);
    const foreign = existsSync(this.path) && this.filesIn("").find(({ path }) => isInTheWay(path));
    if (foreign)
      throw new ModelwrightError(
        `${this.path} holds no model files, and its ${foreign.path} is in their way. Move it, or choose another folder.`,
      );
    return { files: new Map(files.map(({ path, text }) => [path, text])), losing: [] };
  }

  private filesIn(folder: string): SourceFile[] {
    const entries = readdirSync(join(this.path, folder), { withFileTypes: true });
    return entries.flatMap((entry) => {
      const path = folder + entry.name;
      if (entry.isDirectory()) return isPassedOver(`${path}/`) ? [] : this.filesIn(`${path}/`);
      const isRead = isModelCode({ path, text: "" }) || path.endsWith(".sql") || entry.name === FILES.layout;
      return isRead && !isPassedOver(path) ? { path, text: readFileSync(join(this.path, path), "utf8") } : [];
    });
  }
}

function textOf(files: { path: string }[]): string {
  return JSON.stringify(files.toSorted((one, other) => (one.path < other.path ? -1 : 1)));
}
