import { UsageError } from '../../launch/input/errors.js';
import { checkValue, isPlainObject, STRING } from '../../launch/input/options.js';
import { Substitution } from '../../launch/model/substitution.js';
import { fullTypeName } from './definition.js';
import type { ActionTypeName, MessageTypeName, ServiceTypeName } from './typing.js';

const FOLDERS = { topic: 'msg', service: 'srv', action: 'action' } as const;
type Kind = keyof typeof FOLDERS;

/** A topic, a service or an action, with its type. It stands for its name, in a test and in a description. */
export class TypedName<Of extends Kind = Kind, Type extends string = string> extends Substitution {
  readonly kind: Of;
  readonly name: string;
  readonly type: Type;

  /** @internal */
  constructor(kind: Of, name: string, type: Type) {
    super();
    this.kind = kind;
    this.name = checkValue(`A typed ${kind}`, 'the name', name, STRING);
    this.type = checkValue(`The ${kind} ${name}`, 'the type', type, STRING);
    fullTypeName(type, FOLDERS[kind]);
  }

  perform(): string {
    return this.name;
  }

  override describe(): string {
    return this.name;
  }

  override toString(): string {
    return this.name;
  }
}

export type TopicName<Type extends string = string> = string | TypedName<'topic', Type>;
export type ServiceName<Type extends string = string> = string | TypedName<'service', Type>;
export type ActionName<Type extends string = string> = string | TypedName<'action', Type>;

/** Declares a topic's type once. Give the result wherever its name would go. */
export function typedTopic<Type extends string>(name: string, type: MessageTypeName<Type>): TypedName<'topic', Type> {
  return new TypedName('topic', name, type as Type);
}

/** Declares a service's type once. Give the result wherever its name would go. */
export function typedService<Type extends string>(
  name: string,
  type: ServiceTypeName<Type>,
): TypedName<'service', Type> {
  return new TypedName('service', name, type as Type);
}

/** Declares an action's type once. Give the result wherever its name would go. */
export function typedAction<Type extends string>(name: string, type: ActionTypeName<Type>): TypedName<'action', Type> {
  return new TypedName('action', name, type as Type);
}

export function nameOf(name: string | TypedName): string {
  return name instanceof TypedName ? name.name : name;
}

/**
 * Gives a call's options the type that its name was declared with. The compiler has checked them against that type,
 * and from here on the run does.
 */
export function withTypeOf<Options>(name: unknown, options: object = {}, option = 'type'): Options {
  if (!(name instanceof TypedName) || !isPlainObject(options)) return options as Options;
  const { kind, type } = name as TypedName;
  const given = options[option] ?? type;
  const isOther = typeof given === 'string' && fullTypeName(given, FOLDERS[kind]) !== fullTypeName(type, FOLDERS[kind]);
  if (isOther) throw new UsageError(`${name} is declared as ${type}, but the ${option} option says ${given}.`);
  return { ...options, [option]: given } as Options;
}
