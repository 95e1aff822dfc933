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
