import { DrizzleQueryError } from "drizzle-orm";

/** A mistake in the use of a model, or a row that no model explains. */
export class RecordError extends Error {
  override name = "RecordError";
}

export class RecordNotFound extends RecordError {
  override name = "RecordNotFound";
}

export class ValidationError extends RecordError {
  override name = "ValidationError";
  /** Messages by field. Those of a nested record have its path, such as `pets.0.name`. */
  readonly errors: Record<string, string[]>;

  constructor(modelName: string, errors: Record<string, string[]>) {
    const faults = Object.entries(errors).flatMap(([field, messages]) => messages.map((each) => `${field} ${each}`));
    super(`${modelName} is not valid: ${faults.join("; ")}.`);
    this.errors = errors;
  }
}

/** A key that the column's type cannot hold, such as "abc" for an integer. No record has it. */
export class MalformedKeyError extends RecordNotFound {
  override name = "MalformedKeyError";
}

interface Refusal {
  /** What Drizzle threw. */
  failure: unknown;
  cause: Error;
  constraint: string;
}

/** The database refused a write. It is Drizzle's own error too, with the driver's as its `cause`. */
abstract class RefusedWrite extends DrizzleQueryError {
  static {
    // Drizzle 1.0 tells its errors by a tag that subclasses inherit, so each of ours would pass for the others.
    Object.defineProperty(RefusedWrite, Symbol.hasInstance, { value: Function.prototype[Symbol.hasInstance] });
  }

  /** The name of the index or foreign key, where the database names it. */
  readonly constraint: string;
  /** Its columns, where the database names them. */
  readonly fields: string[];

  constructor(message: string, { failure, cause, constraint }: Refusal, fields: string[]) {
    const { query = "", params = [] } = failure instanceof DrizzleQueryError ? failure : {};
    super(query, params, cause);
    this.message = message;
    this.constraint = constraint;
    this.fields = fields;
  }
}

export class DuplicateRecordError extends RefusedWrite {
  override name = "DuplicateRecordError";
}

export class MissingParentError extends RefusedWrite {
  override name = "MissingParentError";
}

/** Other rows point at the one that was to be deleted. */
export class RecordInUseError extends RefusedWrite {
  override name = "RecordInUseError";
}
