const TOKEN =
  /\s*(?:import\("[\w@./-]+"\)|"[^"\\\n]*"|'[^'\\\n]*'|-?\d+(?:\.\d+)?|[A-Za-z_$][\w$]*|[()<>[\]{}|&?:;,.])/gy;

const KNOWN = new Set(
  `any Array bigint boolean Date false never null number object Omit Partial Pick readonly Readonly ReadonlyArray Record
  Required string true Uint8Array undefined unknown`.split(/\s+/),
);

const CLOSERS: Record<string, string> = { "(": ")", "<": ">", "[": "]", "{": "}" };

/** Whether the text is one type that needs no import statement, such as `{ dark: boolean }` or `import("../types").Theme`. */
export function isSelfContainedType(type: string): boolean {
  const found = type.match(TOKEN) ?? [];
  if (found.join("") !== type || found.length === 0 || /[\n\r]/.test(type)) return false;
  const tokens = found.map((token) => token.trim());
  const open: string[] = [];
  const isSound = tokens.every((token, place) => {
    const [before = "|", after] = [tokens[place - 1], tokens[place + 1]];
    if (token === "(" && !"|&<([:,".includes(before)) return false;
    const closer = CLOSERS[token];
    if (closer && token.length === 1) return open.push(closer) > 0;
    if (/^[)>\]}]$/.test(token)) return open.pop() === token;
    if (/^[?:;,]$/.test(token)) return open.length > 0;
    return !/^[A-Za-z_$][\w$]*$/.test(token) || KNOWN.has(token) || before === "." || after === ":" || after === "?";
  });
  return isSound && open.length === 0;
}
