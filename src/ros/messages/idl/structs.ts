import type { Constant, Field, Struct } from '../definition.js';
import { listOf, quotedScalarOf, scalarOf, textOf } from './literals.js';
import {
  readIdlFile,
  type Declaration,
  type Expression,
  type IdlFile,
  type Named,
  type WrittenType,
} from './syntax.js';
import { Tokens } from './tokens.js';

type Shape = Pick<Field, 'type' | 'list' | 'stringBound'>;

/** What rosidl puts into a type that has no field. */
const FILLER = 'structure_needs_at_least_one_member';

function spellingOf(expression: Expression): string {
  return expression.map(({ text }) => text).join('');
}

function parametersOf({ annotations }: Named, annotation: string, parameter: string): Expression[] {
  return annotations
    .filter(({ name }) => name === annotation)
    .flatMap(({ parameters }) => {
      const value = parameters.get(parameter);
      return value ? [value] : [];
    });
}

/** rosidl moves a unit in square brackets out of a comment, so it is put back. */
function commentOf(named: Named): { comment?: string } {
  const texts = parametersOf(named, 'verbatim', 'text').map(textOf);
  const units = parametersOf(named, 'unit', 'value').map((unit) => `[${textOf(unit) ?? spellingOf(unit)}]`);
  const comment = [...texts, ...units].join(' ').trim();
  return comment ? { comment } : {};
}

/** Follows the typedefs and constants of a file, and gives its values their types. */
class Resolver {
  constructor(
    private readonly tokens: Tokens,
    private readonly file: IdlFile,
  ) {}

  struct(written: IdlFile['structs'][number]): Struct {
    const { name, members } = written;
    const isEmpty = members.length === 1 && members[0]!.name === FILLER;
    const constants = this.file.constants.filter(({ module }) => module === `${name}_Constants`);
    return {
      fields: isEmpty ? [] : members.map((member) => this.#field(member)),
      constants: constants.map((constant) => this.#constant(constant, constant.value)),
      ...commentOf(written),
    };
  }

  #field(member: Declaration): Field {
    const shape = this.#shape(member.type, member);
    const [written] = parametersOf(member, 'default', 'value');
    const value = written && { default: this.#value(written, shape, member) };
    return { ...shape, name: member.name, ...value, ...commentOf(member) };
  }

  #constant(constant: Declaration, written: Expression): Constant {
    const shape = this.#shape(constant.type, constant);
    const value = this.#value(written, shape, constant);
    return { name: constant.name, type: shape.type, value, ...commentOf(constant) };
  }

  /** `followed` are the typedefs that led here. */
  #shape(written: WrittenType, owner: Named, followed: readonly Declaration[] = []): Shape {
    if (written.kind === 'primitive') {
      return { type: written.name, ...(written.bound && { stringBound: this.#size(written.bound, owner) }) };
    }
    if (written.kind === 'named') return this.#namedShape(written.parts, owner, followed);
    const item = this.#shape(written.item, owner, followed);
    if (item.list) throw this.#refusal(owner, 'is a list of lists, which ROS does not have');
    if (written.kind === 'array') return { ...item, list: { length: this.#size(written.length, owner) } };
    return { ...item, list: written.bound ? { bound: this.#size(written.bound, owner) } : {} };
  }

  #namedShape(parts: readonly string[], owner: Named, followed: readonly Declaration[]): Shape {
    if (parts.length === 3) return { type: parts.join('/') };
    const name = parts.join('::');
    const typedef = this.file.typedefs.find((each) => each.name === name && !followed.includes(each));
    if (typedef) return this.#shape(typedef.type, owner, [...followed, typedef]);
    throw this.#refusal(owner, `is of type ${name}, which is no primitive, no typedef and no package::msg::Name`);
  }

  #size(written: Expression, owner: Named): number {
    const size = this.#value(written, { type: 'uint32' }, owner) as number;
    if (size < 0) throw this.#refusal(owner, `has the size ${size}`);
    return size;
  }

  #value(written: Expression, { type, list }: Shape, owner: Named): unknown {
    const text = textOf(written);
    let value: unknown;
    if (text !== undefined) value = list ? listOf(text, type) : quotedScalarOf(text, type);
    else if (!list) value = this.#unquoted(written, type) ?? this.#ofConstant(written, type);
    if (value !== undefined) return value;
    const wanted = list ? `list of ${type}` : type;
    throw this.#refusal(owner, `has ${spellingOf(written)}, which is no plain ${wanted}`);
  }

  #unquoted(written: Expression, type: string): unknown {
    return scalarOf(spellingOf(written).replace(/^\((.*)\)$/, '$1'), type);
  }

  #ofConstant(written: Expression, type: string): unknown {
    const name = /^[\w:]+$/.test(spellingOf(written)) ? written.at(-1)!.text : undefined;
    const constant = this.file.constants.find((each) => each.name === name);
    return constant && this.#unquoted(constant.value, type);
  }

  #refusal({ name, place }: Named, problem: string): Error {
    return this.tokens.refusal(`${name} ${problem}`, place);
  }
}

/** The structs of an IDL file, by their last names. */
export function parseStructs(source: string): Map<string, Struct> {
  const tokens = new Tokens(source);
  const file = readIdlFile(tokens);
  const resolver = new Resolver(tokens, file);
  return new Map(file.structs.map((struct) => [struct.name, resolver.struct(struct)]));
}
