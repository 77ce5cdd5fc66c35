// `param` tags. ROS types a value twice: the written text when the file is read, and a substitution's text when it
// is performed.
import { LaunchError } from '../launch/input/errors.js';
import { show } from '../launch/input/options.js';
import {
  coerce,
  isTypedScalar,
  parseYamlValue,
  pythonText,
  typeOf,
  VALUE_TYPES,
  type TypedScalar,
  type ValueType,
} from '../launch/input/typed-values.js';
import type { LaunchContext, Substitutable } from '../launch/model/contract.js';
import { TextSubstitution } from '../launch/substitutions/values.js';
import { ParameterFile, ParameterList, type ParameterSource } from '../ros/parameters/parameter-sources.js';
import { double, ParameterValue, type ParameterInput } from '../ros/parameters/parameter-values.js';
import { spellDoubles, warnOfDouble } from './doubles.js';
import type { Element } from './element.js';
import { simplify } from './substitutions.js';
import { scalar, type Value } from './tree.js';

const AS_STRING = "If it is meant as a string, give it the type 'str'.";
const ROS1_TYPES = new Map([
  ['double', 'float'],
  ['string', 'str'],
  ['boolean', 'bool'],
]);

function readType(element: Element): ValueType | undefined {
  const type = element.literal('type');
  if (type === undefined || type === 'yaml') return undefined;
  if (VALUE_TYPES.includes(type as ValueType)) return type as ValueType;
  const advice = ROS1_TYPES.has(type)
    ? `That is ROS 1. In ROS 2, write type="${ROS1_TYPES.get(type)}".`
    : `The types are: ${VALUE_TYPES.join(', ')}, yaml.`;
  throw element.error(`There is no parameter type '${type}'. ${advice}`);
}

function describeShape(parsed: unknown): string {
  if (parsed === null) return 'null';
  return Array.isArray(parsed) ? 'a nested list' : 'a mapping';
}

/** Reads XML's text as YAML. Text that is not valid YAML stays text. */
function inferred(text: string, line: number, type?: ValueType): Value {
  let parsed: unknown;
  try {
    parsed = text === '' ? text : parseYamlValue(type === 'list_of_str' ? text : spellDoubles(text));
  } catch {
    return scalar(text, line);
  }
  const toValue = (value: TypedScalar): Value => scalar(pythonText(value), line, value);
  if (isTypedScalar(parsed)) return toValue(parsed);
  if (type === 'list_of_str' && Array.isArray(parsed) && parsed.some((item) => typeof item !== 'string')) {
    throw new LaunchError(`${show(text)} is not of type list_of_str. Put each item in quotes.`);
  }
  if (Array.isArray(parsed) && parsed.every(isTypedScalar)) return { kind: 'list', line, items: parsed.map(toValue) };
  if (text.includes('$(')) return scalar(text, line);
  const shape = describeShape(parsed);
  throw new LaunchError(`${show(text)} reads as ${shape} in YAML, which no parameter can be. ${AS_STRING}`);
}

/** The value of an XML tag, as the same tag in YAML would have it. */
function fromXml(element: Element, value: Value, type: ValueType | undefined): Value {
  if (value.kind !== 'scalar' || element.tag.syntax !== 'xml') return value;
  const { text, line } = value;
  const separator = element.value('value-sep');
  if (separator?.kind !== 'scalar') {
    return type === undefined || type.startsWith('list_of_') ? inferred(text, line, type) : value;
  }
  if (separator.text === '') throw new LaunchError("'value-sep' cannot be empty.");
  return {
    kind: 'list',
    line,
    items: text.split(separator.text).map((item) => (type === undefined ? inferred(item, line) : scalar(item, line))),
  };
}

function typedLate(element: Element, value: Substitutable, valueType: ValueType | undefined): ParameterValue {
  const respells = valueType === undefined || valueType === 'list_of_float';
  return new ParameterValue(
    async (context: LaunchContext) => {
      const text = await context.perform(value);
      if (valueType === undefined) warnOfDouble(text, element, context);
      return new TextSubstitution({ text: respells ? spellDoubles(text) : text });
    },
    { valueType },
  );
}

/** Gives a literal with its final type, or what is to be performed. */
function readScalar(element: Element, value: Value, type: ValueType | undefined): TypedScalar | ParameterValue {
  if (value.kind === 'list') throw new LaunchError('A list cannot hold another list.');
  if (value.kind === 'mapping') throw new LaunchError("A value cannot be a mapping. Nest names with 'param'.");
  if (value.value === null) {
    throw new LaunchError(
      `${show(value.text)} is null in YAML, which no parameter can be. If it is meant as a string, put it in quotes.`,
    );
  }
  const fitsType = type === undefined || type === typeOf(value.value);
  if (typeof value.value !== 'string' && fitsType) return value.value;
  const text = simplify(element.parts(value));
  return typeof text === 'string' ? (coerce(text, type ?? 'str') as TypedScalar) : typedLate(element, text, type);
}

function readValue(element: Element, written: Value, type: ValueType | undefined): ParameterInput {
  const exact = (item: TypedScalar | ParameterValue): ParameterInput =>
    typeof item === 'number' ? double(item) : item;
  const value = fromXml(element, written, type);
  if (value.kind !== 'list') return exact(readScalar(element, value, type));
  if (type !== undefined && !type.startsWith('list_of_')) {
    throw new LaunchError(`A list is not of type ${type}. Write list_of_${type}.`);
  }
  const itemType = type?.slice('list_of_'.length) as ValueType | undefined;
  const items = value.items.map((item) => readScalar(element, item, itemType));
  const types = new Set(items.flatMap((item) => (item instanceof ParameterValue ? [] : typeOf(item))));
  if (types.size > 1) {
    const found = [...types].join(' and ');
    const remedy = 'Write them alike, or give a type such as list_of_float or list_of_str.';
    throw new LaunchError(`The items of a list must be of one type, but these are ${found}. ${remedy}`);
  }
  return items.map(exact);
}

/** The texts in a value that YAML's rules give a type. */
function untypedTexts(element: Element, written: Value): string[] {
  if (written.kind === 'list') return written.items.flatMap((item) => untypedTexts(element, item));
  if (written.kind === 'mapping') return [];
  if (element.tag.syntax === 'yaml') return typeof written.value === 'number' ? [written.text] : [];
  const separator = element.value('value-sep');
  return separator?.kind === 'scalar' ? written.text.split(separator.text) : [written.text];
}

/** Whether a literal needs a warning is known only in a launch, which tells the version of ROS. */
function readCheckedValue(element: Element, written: Value, type: ValueType | undefined): ParameterInput {
  const input = readValue(element, written, type);
  if (type !== undefined) return input;
  const texts = untypedTexts(element, written);
  return (context: LaunchContext) => {
    for (const text of texts) warnOfDouble(text, element, context);
    return input;
  };
}

function readEntries(element: Element, prefix: readonly Substitutable[]): [Substitutable, ParameterInput][] {
  const name = [...prefix, element.text('name')];
  const type = readType(element);
  const value = element.value('value');
  const nested = element.inner('param', (each) => readEntries(each, [...name, '.'])).flat();
  const nests = element.tag.children.length > 0;
  if (nests && (value || type)) {
    throw element.error(`${element.label} cannot have both a ${value ? 'value' : 'type'} and parameters inside it.`);
  }
  if (nests) return nested;
  return [[name, value ? readCheckedValue(element, value, type) : element.lacks('value')]];
}

/** Nodes take a `ParameterList` too, but their public type does not say so. */
function listed(entries: ParameterList['entries']): ParameterSource {
  return new ParameterList(entries) as unknown as ParameterSource;
}

export function readExtraArguments(owner: Element): ParameterSource[] {
  return owner.inner('extra_arg', (element) => listed([[element.text('name'), readLateTypedValue(element)]]));
}

export function readParameters(owner: Element): ParameterSource[] {
  return owner.inner('param', (element) => {
    const path = element.optional('from');
    if (path === undefined) return listed(readEntries(element, []));
    if (element.value('name')) {
      throw element.error(
        `${element.label} cannot have both 'name' and 'from'. Write one for the file and one for the value.`,
      );
    }
    return new ParameterFile(path, { allowSubsts: element.optional('allow_substs') });
  });
}

/** The value of `set_parameter` or `extra_arg`. There ROS types the final text, even that of a quoted YAML string. */
export function readLateTypedValue(element: Element): ParameterInput {
  return typedLate(element, element.text('value'), readType(element));
}
