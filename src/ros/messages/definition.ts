import { UsageError } from '../../launch/input/errors.js';
import { show } from '../../launch/input/options.js';

/** A ROS message as a plain object, with the field names of its definition. */
export type Message = Record<string, unknown>;

type InterfaceKind = 'msg' | 'srv' | 'action';

/** One field of a message type. */
export interface Field {
  readonly name: string;
  /** A primitive as `.msg` files spell it, or `package/msg/Name`. */
  readonly type: string;
  /** Present for a list: its exact `length`, or the `bound` on that, if it has either. */
  readonly list?: { readonly length?: number; readonly bound?: number };
  readonly stringBound?: number;
  readonly default?: unknown;
  readonly comment?: string;
}

export interface Constant {
  readonly name: string;
  readonly type: string;
  /** A 64-bit integer is a bigint. */
  readonly value: unknown;
  readonly comment?: string;
}

/** A message type, or a part of a service or an action. */
export interface Struct {
  readonly fields: readonly Field[];
  readonly constants: readonly Constant[];
  readonly comment?: string;
}

/** Gives the fields of a type. The parts of services and actions are `…/Name_Request`, `…/Name_Goal` and so on. */
export type Definitions = (type: string) => readonly Field[];

export const isPrimitive = (type: string): boolean => !type.includes('/');

/** What follows a field's type in a `.msg` file, such as `<=8[3]`. */
export function spellSizes({ list, stringBound }: Field): string {
  const bound = stringBound === undefined ? '' : `<=${stringBound}`;
  const size = list?.length ?? (list?.bound === undefined ? '' : `<=${list.bound}`);
  return list ? `${bound}[${size}]` : bound;
}

const KIND_NOUNS = { msg: 'a message', srv: 'a service', action: 'an action' };

/** Spells a type as the ROS graph does. `std_msgs/String` and `std_msgs::msg::String` are understood too. */
export function fullTypeName(type: string, kind: InterfaceKind): string {
  const [, pkg, folder = kind, name] = /^(\w+)\/(?:(\w+)\/)?(\w+)$/.exec(type.replaceAll('::', '/')) ?? [];
  // The topics and services that make up an action have types of its folder, as have the events of a service.
  const isPartOfAction = folder === 'action' && name?.includes('_');
  const isPartOfService = folder === 'srv' && name?.includes('_');
  const isOtherMessage = kind === 'msg' && (isPartOfService || folder === 'idl');
  const isOfKind = folder === kind || isPartOfAction || isOtherMessage;
  if (name && isOfKind) return `${pkg}/${folder}/${name}`;
  throw new UsageError(`${show(type)} does not name ${KIND_NOUNS[kind]} type. Write it as 'package/${kind}/Name'.`);
}
