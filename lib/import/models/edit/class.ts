import type { ClassDeclaration as ClassNode, Node, Statement } from "@babel/types";
import type { ClassParts } from "../../../export/models/class-parts";
import { baseCode, declarationCode } from "../../../export/models/code";
import { type ClassDeclaration, type Declaration, isField } from "../../../export/models/declarations";
import { INDENT } from "../../../export/typescript/line";
import type { ModelFolder, Site } from "../folder";
import { declaredBy, keyText } from "../source-file";
import { commentsLostFrom, editedDeclaration, mergedOptions, type Versions } from "./declaration";
import { type Edit, indentAt, rangeOf, removal, withComments } from "./text";

/** The edits that bring one class from what it was to what it is. All else in it stays as it is. */
export class ClassEditor {
  private readonly edits: Edit[] = [];
  private readonly site: Site;
  private readonly node: ClassNode;
  private readonly indent: string;
  /** Where the last member that has been seen to ends, which is where a new one goes. */
  private cursor: number;

  constructor(
    private readonly folder: ModelFolder,
    private readonly versions: Versions<ClassDeclaration>,
    private readonly parts: { before: ClassParts; after: ClassParts },
  ) {
    this.site = folder.sites.get(versions.written) as Site;
    this.node = declaredBy(this.site.node as Statement) as ClassNode;
    const { start } = rangeOf(this.node.body);
    const [first] = this.node.body.body;
    this.indent = (first && indentAt(this.site.file, rangeOf(first).start)) || INDENT;
    this.cursor = start + 1;
  }

  all(): Edit[] {
    const { file } = this.site;
    this.editHead();
    const head = (member: Declaration): string => this.parts.after.headOf(this.versions.after, member);
    this.editList(({ members }) => members.filter(isField), head, this.indent);
    this.editList(({ members }) => members.filter((member) => !isField(member)), head, this.indent);
    this.editTypeOnly();
    const block = this.node.body.body.find((member) => member.type === "StaticBlock");
    const { rules } = this.versions.after;
    if (
      block &&
      rules.length === 0 &&
      block.body.length > 0 &&
      block.body.length === this.versions.written.rules.length
    ) {
      const { start, end } = rangeOf(block);
      this.edits.push({ start: file.text.slice(0, start).trimEnd().length, end, text: "" });
    } else {
      const opens = !block && rules.length > 0;
      if (opens) this.insert(`${this.versions.after.members.length > 0 ? "\n" : ""}\n${this.indent}static {`);
      if (block) this.cursor = file.text.indexOf("{", rangeOf(block).start) + 1;
      for (const isIndex of [true, false])
        this.editList(
          (declared) => declared.rules.filter(({ builder }) => (builder === "index") === isIndex),
          () => "",
          this.indent.repeat(2),
        );
      if (opens) this.insert(`\n${this.indent}}`);
    }
    const body = rangeOf(this.node.body);
    if (body.end - body.start === 2 && this.edits.some(({ start }) => start === body.start + 1)) this.insert("\n");
    return this.edits;
  }

  private editHead(): void {
    const { written, before, after } = this.versions;
    const { file } = this.site;
    const { id, superClass } = this.node;
    if (!id || !superClass) return;
    const options = mergedOptions(this.versions, this.site, 0);
    if (before.options.abstract !== after.options.abstract)
      this.edits.push({
        start: rangeOf(this.node).start,
        end: rangeOf(id).start,
        text: after.options.abstract ? "abstract class " : "class ",
      });
    if (before.name !== after.name) this.edits.push({ ...rangeOf(id), text: after.name });
    if (!options && before.parent === after.parent) return;
    const { start } = rangeOf(this.site.node);
    const lead = file.text.slice(start, rangeOf(superClass).start);
    const code = baseCode({ parent: after.parent, options: options ?? written.options }, lead)
      .slice(lead.length)
      .trimStart();
    this.edits.unshift({ start, end: start, text: commentsLostFrom(this.site, code, "") });
    this.edits.push({ ...rangeOf(superClass), text: code });
  }

  /** The declarations that stay take each other's places where their order has changed. */
  private editList(
    listOf: (declared: ClassDeclaration) => Declaration[],
    headOf: (member: Declaration) => string,
    indent: string,
  ): void {
    const { file } = this.site;
    const [written, before, after] = [
      listOf(this.versions.written),
      listOf(this.versions.before),
      listOf(this.versions.after),
    ];
    const siteOf = (member: Declaration): Site => this.folder.sites.get(member) as Site;
    const stays = (member: Declaration): boolean => after.some(({ id }) => id === member.id);
    for (const member of written)
      if (!stays(member)) this.edits.push(removal(file, withComments(file, siteOf(member).node)));
    const slots = written.filter(stays).map((member) => withComments(file, siteOf(member).node));
    for (const member of after) {
      const [was, old] = [written, before].map((list) => list.find(({ id }) => id === member.id));
      const slot = was && old && slots.shift();
      if (!slot) {
        this.insert(`\n${indent}${declarationCode(member, headOf(member), ";", indent)}`);
        continue;
      }
      const site = siteOf(was);
      const [around, own] = [withComments(file, site.node), rangeOf(site.node)];
      const code = editedDeclaration({ written: was, before: old, after: member }, site);
      const text = file.text.slice(around.start, own.start) + code + file.text.slice(own.end, around.end);
      if (text !== file.textOf(slot)) this.edits.push({ ...slot, text });
      this.cursor = slot.end;
    }
  }

  private editTypeOnly(): void {
    const { file } = this.site;
    const [before, after] = [
      this.parts.before.typeOnly(this.versions.before),
      this.parts.after.typeOnly(this.versions.after),
    ];
    const declared = (name: string): Node | undefined =>
      this.node.body.body.find(
        (member) => member.type === "ClassProperty" && member.declare && keyText(member.key) === name,
      );
    for (const { name } of before) {
      const node = after.some((other) => other.name === name) ? undefined : declared(name);
      if (node) this.edits.push(removal(file, rangeOf(node)));
    }
    for (const { name, code } of after.filter((each) => !before.some((other) => other.code === each.code))) {
      const node = declared(name);
      if (!node) this.insert(`\n${this.indent}${code}`);
      else if (before.some((other) => other.name === name)) this.edits.push({ ...rangeOf(node), text: code });
    }
  }

  private insert(text: string): void {
    this.edits.push({ start: this.cursor, end: this.cursor, text });
  }
}
