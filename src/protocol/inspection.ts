/** A launch argument, as `--show-args` lists it. */
export interface DeclaredArgument {
  readonly name: string;
  readonly description?: string;
  readonly defaultValue?: string;
  readonly choices?: readonly string[];
  /** It is declared under a condition, so it may not apply. */
  readonly conditional: boolean;
}

/** One action in the tree that `--print-launch` draws. */
export interface PlanNode {
  /** The action's class. */
  readonly action: string;
  readonly summary: string;
  /** `file:line` */
  readonly source?: string;
  readonly condition?: { readonly text: string; readonly holds: boolean };
  readonly after?: readonly string[];
  /** What the action resolved to: a process's `cmd`, `cwd` and `env`, a node's `parameters`. */
  readonly details?: Readonly<Record<string, unknown>>;
  /** Why an action that would run later cannot be resolved ahead of time. */
  readonly unresolved?: string;
  readonly children: readonly PlanNode[];
}

/** What a launch would do, found without starting it. */
export interface Inspection {
  readonly launch: string;
  readonly arguments: readonly DeclaredArgument[];
  readonly actions: readonly PlanNode[];
}
