type Listener = (args: unknown[]) => void;

interface CallListeners {
  readonly before?: Listener;
  /** The call gave something falsy. */
  readonly onNothing?: Listener;
  readonly onFailure?: Listener;
}

function tell(listener: Listener | undefined, args: unknown[]): void {
  try {
    listener?.(args);
  } catch {
    // The arguments are wrong, and it is for the function itself to say so.
  }
}

/** Replaces a function, if there is one of that name, with one that behaves alike and also tells the listeners. */
export function listenToCalls(owner: object, name: string, { before, onNothing, onFailure }: CallListeners): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== 'function') return;
  const apply = (_: unknown, self: unknown, args: unknown[]): unknown => {
    tell(before, args);
    try {
      const result: unknown = Reflect.apply(original, self, args);
      if (!result) tell(onNothing, args);
      return result;
    } catch (error) {
      tell(onFailure, args);
      throw error;
    }
  };
  Reflect.set(owner, name, new Proxy(original, { apply }));
}
