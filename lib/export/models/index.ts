import type { Design } from "../../design/design";
import type { ExportedFile } from "../exported-file";
import { importLine, lines, sourceText } from "../typescript/declaration";
import { Scope } from "../typescript/identifier";
import { withJsExtensions } from "../typescript/js-extensions";
import { INDENT } from "../typescript/line";
import { print } from "../typescript/print";
import { ClassParts, type Need } from "./class-parts";
import { baseCode, callExpression, declarationCode, Verbatim } from "./code";
import { codeNamesOf, fileStem } from "./code-names";
import { sqlFilesOf } from "./data";
import { type ClassDeclaration, type Declaration, isField, type Options, PACKAGE_ENTRY } from "./declarations";
import { declarationsOf } from "./declare";

export const FILES = { index: "index.ts", list: "models.ts", enums: "enums.ts", layout: "layout.json" };

/** A file for each model, with its schema inside. They are their owner's to edit. */
export function exportModels(design: Design, { jsExtensions = false }): ExportedFile[] {
  const names = codeNamesOf(design);
  const { classes, enums, settings, layout } = declarationsOf(design, names);
  const parts = new ClassParts(design, names);
  const stems = new Scope(["index", "models", "enums"]);
  const homes = new Map([
    ...classes.map(({ name }) => [name, `./${newStem(name, stems)}`] as const),
    ...enums.map(({ name }) => [name, "./enums"] as const),
  ]);
  const classFiles = classes.map((declared) => {
    const needs = parts.needsOf(declared).filter(({ name }) => name !== declared.name);
    const imports = importLines(needs.map((need) => ({ ...need, from: need.from ?? homes.get(need.name) })));
    return { path: `${homes.get(declared.name)?.slice(2)}.ts`, text: sourceText(imports, classCode(declared, parts)) };
  });
  const listed = [...new Set(homes.values())].sort().map((path) => `export * from "${path}";`);
  const enumFile = sourceText(importLine(["enumeration"], PACKAGE_ENTRY), ...enums.map(enumCode));
  const code = [
    ...classFiles,
    ...(enums.length > 0 ? [{ path: FILES.enums, text: enumFile }] : []),
    { path: FILES.list, text: sourceText(lines(...listed) || "export {};") },
    { path: FILES.index, text: indexFile(settings) },
  ];
  return [
    ...code.map((file) => (jsExtensions ? { ...file, text: withJsExtensions(file.text, []) } : file)),
    ...sqlFilesOf(design, names).map(([path, text]) => ({ path, text })),
    { path: FILES.layout, text: layoutFile(layout) },
  ];
}

export function newStem(className: string, stems: Scope): string {
  const stem = fileStem(className, "model");
  return stems.claim([stem, `${stem}-model`]);
}

export function classCode(declared: ClassDeclaration, parts: ClassParts): string {
  const member = (each: Declaration): string =>
    INDENT + declarationCode(each, parts.headOf(declared, each), ";", INDENT);
  const rules = declared.rules.map((rule) => INDENT + INDENT + declarationCode(rule, "", ";", INDENT + INDENT));
  const body = [
    lines(...declared.members.filter(isField).map(member)),
    lines(...declared.members.filter((each) => !isField(each)).map(member)),
    lines(...parts.typeOnly(declared).map(({ code }) => INDENT + code)),
    rules.length > 0 && lines(`${INDENT}static {`, ...rules, `${INDENT}}`),
  ].filter(Boolean);
  const head = baseCode(
    declared,
    `export ${declared.options.abstract ? "abstract " : ""}class ${declared.name} extends `,
  );
  return body.length === 0 ? `${head} {}` : lines(`${head} {`, body.join("\n\n"), "}");
}

export function enumCode(declaration: Declaration): string {
  return declarationCode(declaration, `export const ${declaration.name} = `, ";", "");
}

/** Packages first, and then the folder's files. A name that is needed as a value is not imported as a type too. */
export function importLines(needs: Need[]): string {
  const paths = [...new Set(needs.flatMap(({ from }) => from ?? []))].sort();
  const statements = [
    ...paths.filter((path) => !path.startsWith(".")),
    ...paths.filter((path) => path.startsWith(".")),
  ].map((path) => {
    const own = needs.filter(({ from }) => from === path);
    const values = own.filter(({ isType }) => !isType).map(({ name }) => name);
    const types = own.map(({ name }) => name).filter((name) => !values.includes(name));
    if (values.length === 0) return importLine(types, path, "import type ");
    return importLine([...values, ...types.map((name) => `type ${name}`)], path);
  });
  return lines(...statements);
}

export function registerCode(first: string, settings: Options, after: string): string {
  return print("", callExpression("register", [new Verbatim(first)], settings), after);
}

export function layoutFile(layout: Options): string {
  const json = JSON.stringify(layout, null, 2);
  return `${json.replace(/\{\n\s*("x": \S+)\n\s*("y": \S+)\n\s*\}/g, "{ $1 $2 }")}\n`;
}

function indexFile(settings: Options): string {
  return sourceText(
    lines(importLine(["register"], PACKAGE_ENTRY), 'import * as models from "./models";'),
    'export * from "./models";',
    lines(
      "// The app imports its models from this file, so that all are known, by these names, however it is bundled.",
      registerCode("models", settings, ";"),
    ),
  );
}
