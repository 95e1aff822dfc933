/** Of brackets, blocks and arguments inside one another. The parser's stack is fixed, and runs out at about 85. */
export const MAX_LEVELS = 50;
/** Of any syntax inside other syntax, where each call of a chain counts, and each `elsif`. */
export const MAX_DEPTH = 500;

export const TOO_DEEP = `nested too deeply: the limit is ${MAX_LEVELS} levels of brackets and blocks, and ${MAX_DEPTH} calls in a chain`;

export class TooDeep extends Error {
  constructor(readonly line: number) {
    super(TOO_DEEP);
  }
}
