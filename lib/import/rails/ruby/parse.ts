import { ModelwrightError } from "../../../design/error";
import type { OnProgress, SourceFile } from "../../imported";
import { Converter, type Prism } from "./convert";
import { TOO_DEEP, TooDeep } from "./nesting";
import type { RubyFile } from "./syntax";

/** A file, or the part of one that starts at `firstLine`. */
export type RubySource = SourceFile & { firstLine?: number };

type Parse = Awaited<ReturnType<Prism["loadPrism"]>>;

let loading: Promise<Prism> | undefined;

export async function parseRuby(files: readonly RubySource[], onProgress?: OnProgress): Promise<RubyFile[]> {
  loading ??= importPrism();
  const prism = await loading;
  // A new instance each time gives its memory back, and no failure outlasts its import.
  let parse = await prism.loadPrism();
  const parsed: RubyFile[] = [];
  for (const file of files) {
    const { path, text } = file;
    onProgress?.({ stage: "Reading Ruby files", count: { done: parsed.length, total: files.length } });
    try {
      parsed.push(parseFile(prism, parse, file));
    } catch (error) {
      // Far past the limit, the parser's own stack or Node's runs out before we can count.
      if (!(error instanceof TooDeep || error instanceof RangeError || error instanceof WebAssembly.RuntimeError))
        throw error;
      const line = error instanceof TooDeep ? error.line : 1;
      if (/ActiveRecord::|ApplicationRecord/.test(text)) {
        const place = error instanceof TooDeep ? `${path}, line ${line},` : path;
        throw new ModelwrightError(`${place} is ${TOO_DEEP}. Flatten that part, or import without this file.`);
      }
      // One odd file among an app's thousands need not stop the import, but the parser's stack may now be spoilt.
      parsed.push({ path, body: [], calls: [], error: { site: { file: path, line, text: path }, message: TOO_DEEP } });
      parse = await prism.loadPrism();
    }
  }
  return parsed;
}

/** Half a schema would propose to drop the other half. */
export function requireValid({ path, error }: RubyFile): void {
  if (error)
    throw new ModelwrightError(
      `${path} is not valid Ruby at line ${error.site.line}: ${error.message}. Correct it, and import again.`,
    );
}

function parseFile(prism: Prism, parse: Parse, { path, text, firstLine }: RubySource): RubyFile {
  // The text is already decoded, so a comment that names the file's old encoding must not count.
  const bytes = new TextEncoder().encode(text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n"));
  const { value, errors } = parse(bytes, { encoding: false, partial_script: true, line: firstLine });
  const converter = new Converter(prism, path, bytes);
  const body = converter.file(value);
  const error = errors[0] && { site: converter.site(errors[0].location), message: errors[0].message };
  return { path, body, calls: converter.calls, error };
}

/** Node warns that WASI is experimental when the parser first loads it, which users can do nothing about. */
async function importPrism(): Promise<Prism> {
  const { emitWarning } = process;
  process.emitWarning = (warning: string | Error, ...rest: unknown[]): void => {
    if (!String(warning).startsWith("WASI")) Reflect.apply(emitWarning, process, [warning, ...rest]);
  };
  try {
    return await import("@ruby/prism");
  } finally {
    process.emitWarning = emitWarning;
  }
}
