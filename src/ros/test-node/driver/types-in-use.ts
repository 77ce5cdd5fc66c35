import { UsageError } from '../../../launch/input/errors.js';

/** Fast DDS lets a process use a name with one type at a time, and rcl reports that as an invalid allocator. */
export class TypesInUse {
  readonly #latest = new Map<string, string>();

  /** Calls `create`, and words its failure if another type for the name may be the cause. */
  add<T>(kind: 'topic' | 'service' | 'action', name: string, type: string, create: () => T): T {
    const subject = `${kind} ${name}`;
    const other = this.#latest.get(subject) ?? type;
    try {
      const entity = create();
      this.#latest.set(subject, type);
      return entity;
    } catch (error) {
      if (other === type || error instanceof UsageError) throw error;
      throw new UsageError(
        `The test cannot use the ${subject} as ${type}, because it already uses it as ${other}, ` +
          'and this middleware allows a process only one type for a name.',
      );
    }
  }
}
