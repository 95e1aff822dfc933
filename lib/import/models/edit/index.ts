import { posix } from "node:path";
import type { ClassDeclaration as ClassNode, Statement } from "@babel/types";
import type { Design } from "../../../design/design";
import { ModelwrightError, messageOf } from "../../../design/error";
import { partsOf } from "../../../design/parts";
import { isSame } from "../../../design/same";
import { classCode, enumCode, FILES, layoutFile, newStem, registerCode } from "../../../export/models";
import { ClassParts, type Need } from "../../../export/models/class-parts";
import { codeNamesOf } from "../../../export/models/code-names";
import { sqlFilesOf } from "../../../export/models/data";
import { type ClassDeclaration, type Declarations, PACKAGE_ENTRY } from "../../../export/models/declarations";
import { declarationsOf } from "../../../export/models/declare";
import type { CodeNames } from "../../../export/models/references";
import { Scope } from "../../../export/typescript/identifier";
import type { SourceFile } from "../../imported";
import { readFolder } from "..";
import { isModelCode, ModelFolder, type Site } from "../folder";
import { declaredBy, ParsedFile } from "../source-file";
import { ClassEditor } from "./class";
import { commentsLostFrom, editedDeclaration, mergedOptions } from "./declaration";
import { withExports, withImports, withRenames } from "./imports";
import { type Edit, edited, rangeOf, removal, withComments } from "./text";

export interface FolderChanges {
  /** The new text of each file that changes, or nothing for one that goes. */
  files: Map<string, string | undefined>;
  /** The files that lose a class with code of its owner's. */
  losing: string[];
}

interface State {
  design: Design;
  names: CodeNames;
  declarations: Declarations;
  parts: ClassParts;
}

/**
 * What makes the model files say `design`, with all that does not concern the difference left as it is.
 * `held` is the design that they stand for now, which tells what part each declaration is.
 */
export function changesFor(sources: SourceFile[], held: Design, design: Design): FolderChanges {
  const unix = sources.map((source) =>
    isModelCode(source) ? { ...source, text: source.text.replaceAll("\r\n", "\n") } : source,
  );
  const editor = new FolderEditor(new ModelFolder(unix), held, design);
  const texts = editor.edit();
  const files: FolderChanges["files"] = new Map(
    sources.filter(({ path }) => !texts.has(path)).map(({ path }) => [path, undefined]),
  );
  for (const [path, text] of texts) {
    const place = sources.findIndex((source) => source.path === path);
    const hasReturns = sources[place]?.text !== unix[place]?.text;
    if (text !== unix[place]?.text) files.set(path, hasReturns ? text.replaceAll("\n", "\r\n") : text);
  }
  return { files, losing: editor.losing };
}

class FolderEditor {
  readonly losing: string[] = [];
  private readonly before: State;
  private readonly after: State;
  private readonly texts: Map<string, string>;
  private readonly edits = new Map<ParsedFile, Edit[]>();
  /** The file of each class and enum, by its new name. */
  private readonly homes = new Map<string, string>();
  private readonly renames = new Map<string, string>();
  private readonly ending: string;
  /** The names that declarations needed before the edit, and that may now be unused. */
  private spare: Set<string> | undefined;

  constructor(
    private readonly folder: ModelFolder,
    held: Design,
    design: Design,
  ) {
    const read = readFolder(folder, held.name, held);
    const labels = new Map(partsOf(design).map(({ id, name }) => [id, name]));
    const staying = partsOf(read.design).filter(({ id, name }) => labels.has(id) && labels.get(id) === name);
    const steps = read.design.dataSteps?.filter(({ kind }) => kind === "sql") ?? [];
    const kept = new Map([...staying, ...steps].map(({ id }) => [id, read.names.get(id) ?? ""]));
    this.before = stateOf(read.design, read.names);
    this.after = stateOf(design, codeNamesOf(design, kept));
    this.texts = new Map(folder.sources.map(({ path, text }) => [path, text]));
    this.ending = folder.files.some(({ text }) => /from "\.\/[^"]*\.js"/.test(text)) ? ".js" : "";
  }

  edit(): Map<string, string> {
    const { texts, before, after } = this;
    const { home } = this.folder;
    this.editDeclared();
    this.editSettings();
    for (const [file, edits] of this.edits) texts.set(file.path, edited(file.text, edits));
    const added = this.addDeclared();
    for (const name of [...this.homes.keys()]) this.renames.delete(name);
    const touched = [...texts].filter(
      ([path, text]) => isModelCode({ path, text }) && (this.renames.size > 0 || text !== this.original(path)),
    );
    const emptied = touched.flatMap(([path]) => (this.settleImports(path) ? [] : path));
    const list = [FILES.list, FILES.index].map((name) => home + name).find((path) => texts.has(path));
    if (list && added.length + emptied.length > 0) {
      const isRemoved = (from: string): boolean => emptied.some((path) => this.importPath(list, path) === from);
      texts.set(
        list,
        withExports(
          { path: list, text: texts.get(list) ?? "" },
          added.map((path) => this.importPath(list, path)),
          isRemoved,
        ),
      );
    }
    for (const path of emptied) texts.delete(path);
    const sqlOf = ({ design, names }: State) =>
      new Map(sqlFilesOf(design, names).map(([path, text]) => [home + path, text]));
    const [oldSql, newSql] = [sqlOf(before), sqlOf(after)];
    for (const path of oldSql.keys()) if (!newSql.has(path)) texts.delete(path);
    for (const [path, sql] of newSql) if (oldSql.get(path) !== sql) texts.set(path, sql);
    if (!isSame(before.declarations.layout, after.declarations.layout))
      texts.set(home + FILES.layout, layoutFile(after.declarations.layout));
    this.verify();
    return texts;
  }

  private editDeclared(): void {
    const { folder, before, after } = this;
    const versionsOf = <Part extends { id?: string; name: string }>(listOf: (all: Declarations) => Part[]) =>
      listOf(folder.declarations).map((written) => {
        const [was, is] = [before, after].map(({ declarations }) =>
          listOf(declarations).find(({ id }) => id === written.id),
        );
        const site = folder.sites.get(written) as Site;
        if (is) this.homes.set(is.name, site.file.path);
        if (is && is.name !== written.name) this.renames.set(written.name, is.name);
        if (!is) this.add(site, removal(site.file, withComments(site.file, site.node)));
        return { site, written, versions: was && is && { written, before: was, after: is } };
      });
    for (const { site, written, versions } of versionsOf(({ classes }) => classes)) {
      if (versions)
        this.add(site, ...new ClassEditor(folder, versions, { before: before.parts, after: after.parts }).all());
      else if (holdsOwnCode(site, written)) this.losing.push(site.file.path);
    }
    for (const { site, versions } of versionsOf(({ enums }) => enums))
      if (versions) this.add(site, { ...rangeOf(site.node), text: editedDeclaration(versions, site) });
  }

  private editSettings(): void {
    const { settings } = this.folder.declarations;
    const site = this.folder.sites.get(settings);
    const [models] = site?.call?.arguments ?? [];
    if (!site?.call || !models) return;
    const said = ({ declarations }: State) => ({ options: declarations.settings });
    const options = mergedOptions(
      { written: { options: settings }, before: said(this.before), after: said(this.after) },
      site,
      1,
    );
    const code = options && registerCode(site.file.textOf(models), options, "");
    if (code) this.add(site, { ...rangeOf(site.call), text: commentsLostFrom(site, code, "") + code });
  }

  /** Gives the paths of the new files. */
  private addDeclared(): string[] {
    const { texts, homes } = this;
    const { home } = this.folder;
    const { classes, enums } = this.after.declarations;
    const stems = new Scope([
      "index",
      "models",
      "enums",
      ...[...texts.keys()].map((path) => posix.parse(path).name.toLowerCase()),
    ]);
    const append = (name: string, path: string, code: string): void => {
      homes.set(name, path);
      texts.set(path, `${texts.has(path) ? `${texts.get(path)?.trimEnd()}\n\n` : ""}${code}\n`);
    };
    for (const each of classes)
      if (!homes.has(each.name))
        append(each.name, `${home}${newStem(each.name, stems)}.ts`, classCode(each, this.after.parts));
    for (const each of enums) if (!homes.has(each.name)) append(each.name, home + FILES.enums, enumCode(each));
    return [...new Set(homes.values())].filter((path) => this.original(path) === undefined);
  }

  /** Tells whether the file still holds anything but imports. */
  private settleImports(path: string): boolean {
    const needsOf = ({ declarations, parts }: State, isHere: (name: string) => boolean): Need[] => [
      ...declarations.classes.filter(({ name }) => isHere(name)).flatMap((declared) => parts.needsOf(declared)),
      { name: "enumeration", isType: false, from: PACKAGE_ENTRY },
    ];
    const isHere = (name: string): boolean => this.homes.get(name) === path;
    const needs = needsOf(this.after, isHere)
      .filter(({ name, from }) => from ?? (this.homes.has(name) && !isHere(name)))
      .map((need) => ({ ...need, from: need.from ?? this.importPath(path, this.homes.get(need.name) ?? "") }));
    this.spare ??= new Set(needsOf(this.before, () => true).map(({ name }) => this.renames.get(name) ?? name));
    const renamed = new ParsedFile({
      path,
      text: withRenames(new ParsedFile({ path, text: this.texts.get(path) ?? "" }), this.renames),
    });
    if (renamed.text === this.original(path)) return true;
    this.texts.set(path, withImports(renamed, needs, this.spare).replace(/\n+$/, "\n"));
    return renamed.body.some(({ type }) => type !== "ImportDeclaration");
  }

  /** Files that were written by hand can be too far from what an edit expects. They are then left as they are. */
  private verify(): void {
    const { design, declarations } = this.after;
    const sources = [...this.texts].map(([path, text]) => ({ path, text }));
    let cause = "They would say something else. Is there an index.ts that calls register(), to hold the settings?";
    try {
      const read = readFolder(new ModelFolder(sources), design.name, design);
      if (isSame(meaningOf(declarationsOf(read.design, codeNamesOf(read.design, read.names))), meaningOf(declarations)))
        return;
    } catch (error) {
      cause = messageOf(error);
    }
    throw new ModelwrightError(
      `This edit cannot be written into the model files. ${cause} Undo it, or make it in the code.`,
    );
  }

  private add({ file }: Site, ...edits: Edit[]): void {
    this.edits.set(file, [...(this.edits.get(file) ?? []), ...edits]);
  }

  private original(path: string): string | undefined {
    return this.folder.sources.find((source) => source.path === path)?.text;
  }

  private importPath(from: string, to: string): string {
    const path = posix.relative(posix.dirname(from), to).replace(/\.m?ts$/, this.ending);
    return path.startsWith(".") ? path : `./${path}`;
  }
}

function stateOf(design: Design, names: CodeNames): State {
  return { design, names, declarations: declarationsOf(design, names), parts: new ClassParts(design, names) };
}

function meaningOf({ classes, enums, settings: { definitions, ...settings } }: Declarations): unknown {
  const sorted = (parts: unknown[]): unknown[] => {
    const plain = parts.map((part) =>
      JSON.parse(JSON.stringify(part, (key, value) => (key === "id" ? undefined : value))),
    );
    return plain.sort((one, other) => (one.name < other.name ? -1 : 1));
  };
  return [sorted(classes), sorted(enums), settings];
}

function holdsOwnCode({ node }: Site, { members }: ClassDeclaration): boolean {
  const { body } = (declaredBy(node as Statement) as ClassNode).body;
  const declared = body.filter(
    (member) => member.type === "StaticBlock" || (member.type === "ClassProperty" && member.declare),
  );
  return body.length > declared.length + members.length;
}
