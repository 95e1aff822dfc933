import { ModelwrightError } from "../../../design/error";
import type { SourceFile } from "../../imported";
import { Converter, type Prism } from "./convert";
import type { RubyFile } from "./syntax";

let loading: Promise<Prism> | undefined;

export async function parseRuby(files: readonly SourceFile[]): Promise<RubyFile[]> {
  loading ??= importPrism();
  const prism = await loading;
  // A new instance each time gives its memory back, and no failure outlasts its import.
  let parse = await prism.loadPrism();
  const parsed: RubyFile[] = [];
  for (const { path, text } of files) {
    // The text is already decoded, so a comment that names the file's old encoding must not count.
    const bytes = new TextEncoder().encode(text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n"));
    try {
      const { value, errors } = parse(bytes, { encoding: false, partial_script: true });
      const converter = new Converter(prism, path, bytes);
      const body = converter.statements(value.statements);
      const error = errors[0] && { site: converter.site(errors[0].location), message: errors[0].message };
      parsed.push({ path, body, calls: converter.calls, error });
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof WebAssembly.RuntimeError)) throw error;
      const message = "too large or too deeply nested";
      if (/ActiveRecord::|ApplicationRecord/.test(text))
        throw new ModelwrightError(`${path} is ${message} to read as Ruby. Import without it.`);
      // One odd file among an app's thousands need not stop the import, but the parser's memory is now spoilt.
      parsed.push({ path, body: [], calls: [], error: { site: { file: path, line: 1, text: path }, message } });
      parse = await prism.loadPrism();
    }
  }
  return parsed;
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
