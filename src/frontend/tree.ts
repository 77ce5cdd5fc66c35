// What the XML and YAML readers produce, so that one set of rules turns both into actions.
import type { TypedScalar } from '../launch/input/typed-values.js';

/** Tags, or YAML collections, inside one another. */
export const DEEPEST_NESTING = 200;

export interface Scalar {
  readonly kind: 'scalar';
  readonly line: number;
  /** As it was written, without YAML's quotes. */
  readonly text: string;
  /** With YAML's type. In XML it is the text. */
  readonly value: TypedScalar | null;
}

export interface List {
  readonly kind: 'list';
  readonly line: number;
  readonly items: readonly Value[];
}

export interface Mapping {
  readonly kind: 'mapping';
  readonly line: number;
  readonly entries: ReadonlyMap<string, Value>;
  readonly anchored: boolean;
}

export type Value = Scalar | List | Mapping;

export interface Tag {
  readonly name: string;
  readonly line: number;
  readonly syntax: 'xml' | 'yaml';
  readonly attributes: ReadonlyMap<string, Value>;
  readonly children: readonly Tag[];
  /** The `path` of `<include>path</include>` and of `include: path`. */
  readonly content?: Scalar;
}

export function scalar(text: string, line: number, value: Scalar['value'] = text): Scalar {
  return { kind: 'scalar', line, text, value };
}

export function isNull(value: Value): boolean {
  return value.kind === 'scalar' && value.value === null;
}
