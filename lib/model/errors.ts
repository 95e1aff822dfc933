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

/** The database refused a write. `cause` is the driver's error. */
abstract class RefusedWrite extends RecordError {
  /** The name of the index or foreign key. */
  readonly constraint: string;
  /** Its columns, where the database names them. */
  readonly fields: string[];

  constructor(message: string, { cause, constraint }: { cause: Error; constraint: string }, fields: string[]) {
    super(message, { cause });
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
