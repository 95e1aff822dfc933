export function dollarQuoted(body: string): string {
  let tag = "$$";
  for (let number = 1; `${body}$`.includes(tag); number += 1) tag = `$body${number}$`;
  return tag + body + tag;
}
