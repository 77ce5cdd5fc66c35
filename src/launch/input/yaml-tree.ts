// What is read from YAML. `T` is what the kind of file makes of a scalar, since each has its own rules for that.

/** Tags, or YAML collections, inside one another. */
export const DEEPEST_NESTING = 200;

/** A scalar before it has a type. One that was left out is plain and empty. */
export interface WrittenScalar {
  readonly line: number;
  /** Without YAML's quotes and escapes. */
  readonly text: string;
  /** `block` is text after a `|` or a `>`. */
  readonly style: 'plain' | 'quoted' | 'block';
  /** Such as `!!str` or `!mine`. */
  readonly tag: string | undefined;
}

export interface YamlScalar<T> {
  readonly kind: 'scalar';
  readonly line: number;
  /** As it was written, without YAML's quotes. */
  readonly text: string;
  readonly value: T;
}

export interface YamlList<T> {
  readonly kind: 'list';
  readonly line: number;
  readonly items: readonly YamlValue<T>[];
}

export interface YamlPair<T> {
  readonly key: YamlScalar<T>;
  /** A list or a mapping has the line of its key. */
  readonly value: YamlValue<T>;
  /** The value has an anchor, and so may be there only for aliases to refer to. */
  readonly anchored: boolean;
}

export interface YamlMapping<T> {
  readonly kind: 'mapping';
  readonly line: number;
  /** What `<<` merges in, and then its own. A repeated key is here each time. */
  readonly pairs: readonly YamlPair<T>[];
  /** The last value of each key. */
  readonly entries: ReadonlyMap<string, YamlValue<T>>;
  readonly anchored: boolean;
}

export type YamlValue<T> = YamlScalar<T> | YamlList<T> | YamlMapping<T>;
