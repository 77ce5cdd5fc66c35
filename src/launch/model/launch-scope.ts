/** Gives a view of `values` that adds the name of everything that is looked up in it to `used`. */
export function recordingReads(values: Record<string, string>, used: Set<string>): Record<string, string> {
  const note = (name: string | symbol): void => {
    if (typeof name === 'string') used.add(name);
  };
  return new Proxy(values, {
    get(target, name) {
      note(name);
      return Reflect.get(target, name);
    },
    has(target, name) {
      note(name);
      return Reflect.has(target, name);
    },
  });
}

/** A copy in which a name such as `constructor` means nothing special. */
export function dictionary<T>(values: Readonly<Record<string, T>> = {}): Record<string, T> {
  return Object.assign(Object.create(null), values);
}

/** What a scoped group keeps to itself. */
export class LaunchScope {
  /** Copies that `Push…` actions have made in this scope, by the part that each is to restore. */
  readonly pushed = { configurations: [] as LaunchScope[], environment: [] as LaunchScope[] };

  constructor(
    public configurations: Record<string, string>,
    public environment: Record<string, string>,
    /** Immutable values that are scoped and reset with the configurations, but are not text. */
    public values: Map<symbol, unknown> = new Map(),
  ) {}

  fork(): LaunchScope {
    return new LaunchScope(dictionary(this.configurations), dictionary(this.environment), new Map(this.values));
  }

  resetConfigurations(kept: readonly (readonly [string, string])[]): void {
    this.configurations = dictionary(Object.fromEntries(kept));
    this.values = new Map();
  }
}
