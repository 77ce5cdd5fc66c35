// What the XML and YAML readers produce, so that one set of rules turns both into actions.
import type { TypedScalar } from '../launch/input/typed-values.js';
import type { YamlList, YamlMapping, YamlScalar, YamlValue } from '../launch/input/yaml-tree.js';

/** A scalar's value has YAML's type. In XML it is the text. */
type Typed = TypedScalar | null;

export type Scalar = YamlScalar<Typed>;
export type List = YamlList<Typed>;
export type Mapping = YamlMapping<Typed>;
export type Value = YamlValue<Typed>;

export interface Tag {
  readonly name: string;
  readonly line: number;
  readonly syntax: 'xml' | 'yaml';
  readonly attributes: ReadonlyMap<string, Value>;
  readonly children: readonly Tag[];
  /** The `path` of `<include>path</include>` and of `include: path`. */
  readonly content?: Scalar;
}

/** Names a tag in a message. */
export function labelOfTag({ name, syntax }: Tag): string {
  return syntax === 'xml' ? `<${name}>` : `'${name}'`;
}

export function scalar(text: string, line: number, value: Scalar['value'] = text): Scalar {
  return { kind: 'scalar', line, text, value };
}

export function isNull(value: Value): boolean {
  return value.kind === 'scalar' && value.value === null;
}
