// How the compiler sees messages. `launchtest --types` lists each type's fields, as ROS names them, and the types
// here work out from that what a test reads, writes and matches. Where a type is not known, anything goes.
import type { NumberList } from './primitives.js';

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- It merges wherever launchtest is installed.
  namespace Launchtest {
    /** For each message, and each part of a service or an action, its fields' types. A list's type is in brackets. */
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `launchtest --types` fills it.
    interface Fields {}
    // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- `launchtest --types` fills it.
    interface Constants {}
  }
}

type Fields = Launchtest.Fields;
type Constants = Launchtest.Constants;

/** A message whose type the compiler does not know. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- With `unknown`, correct tests would not compile.
export type Untyped = any;

type Spelt<Type, Folder extends string> = Type extends `${string}/${string}/${string}`
  ? Type
  : Type extends `${infer Package}/${infer Name}`
    ? `${Package}/${Folder}/${Name}`
    : never;

/** The full name of a message, or of a part of a service or an action. It is `never` if that is not declared. */
export type Key<Type, Folder extends string = 'msg', Part extends string = ''> = Extract<
  `${Spelt<Type, Folder>}${Part}`,
  keyof Fields
>;
export type ServicePart<Type, Part extends 'Request' | 'Response'> = Key<Type, 'srv', `_${Part}`>;
export type ActionPart<Type, Part extends 'Goal' | 'Result' | 'Feedback'> = Key<Type, 'action', `_${Part}`>;

type IfDeclared<Name, Then, Otherwise> = [Name] extends [never] ? Otherwise : Then;

/** A name that is spelt out but not `Found` gives way to the `Choices`, which refuse it and which the editor offers. */
type Checked<Type extends string, Found, Choices> = [keyof Fields] extends [never]
  ? Type
  : Type extends `${string}::${string}`
    ? Type
    : Record<never, never> extends Record<Type, true>
      ? Type
      : IfDeclared<Found, Type, Choices>;

type Wholes<Name, Part extends string> = Name extends `${infer Whole}_${Part}` ? Whole : never;
type KeysIn<Folder extends string> = Extract<keyof Fields, `${string}/${Folder}/${string}`>;

/** Such as `'std_msgs/msg/String'`. */
export type MessageTypeName<Type extends string> = Checked<Type, Key<Type>, KeysIn<'msg' | 'idl'>>;
/** Such as `'std_srvs/srv/Trigger'`. */
export type ServiceTypeName<Type extends string> = Checked<
  Type,
  ServicePart<Type, 'Request'>,
  Wholes<KeysIn<'srv'>, 'Request'>
>;
/** Such as `'nav2_msgs/action/Spin'`. */
export type ActionTypeName<Type extends string> = Checked<
  Type,
  ActionPart<Type, 'Goal'>,
  Wholes<KeysIn<'action'>, 'Goal'>
>;
/** A message, or a part such as `'nav2_msgs/action/Spin_Result'`. */
export type ConstantsTypeName<Type extends string> = Checked<Type, Key<Type>, keyof Constants>;

interface TypedArrays {
  byte: Uint8Array;
  char: Uint8Array;
  uint8: Uint8Array;
  int8: Int8Array;
  uint16: Uint16Array;
  int16: Int16Array;
  uint32: Uint32Array;
  int32: Int32Array;
  uint64: BigUint64Array;
  int64: BigInt64Array;
  float32: Float32Array;
  float64: Float64Array;
}
type Wide = 'int64' | 'uint64';
type NarrowList = Exclude<NumberList, TypedArrays[Wide]>;

type Scalar<Type> = Type extends Wide
  ? number | bigint
  : Type extends keyof TypedArrays
    ? number
    : Type extends 'bool'
      ? boolean
      : Type extends 'string' | 'wstring'
        ? string
        : Untyped;

type ReadList<Item, Typed> = [Typed, Item] extends [true, keyof TypedArrays]
  ? TypedArrays[Item & keyof TypedArrays]
  : ReadField<Item, Typed>[];

type ReadField<Type, Typed> = Type extends [infer Item]
  ? ReadList<Item, Typed>
  : Type extends keyof Fields
    ? RosMessage<Type, Typed>
    : Scalar<Type>;

/** A message as it is read. With `Typed`, its lists of numbers are typed arrays. */
export type RosMessage<Name extends keyof Fields, Typed> = {
  [Field in keyof Fields[Name]]: ReadField<Fields[Name][Field], Typed>;
};

/** What is read, or `Otherwise` if the type is not declared. */
export type Received<Name, Otherwise = Untyped, Typed = false> = [Name] extends [never]
  ? Otherwise
  : ReadField<Name, [Typed] extends [true] ? true : false>;

type ListOf<Item> = Item extends Wide ? NumberList : Item extends keyof TypedArrays ? NarrowList : never;

type WrittenField<Type, Now, Extra> = Type extends [infer Item]
  ? readonly WrittenField<Item, Now, Extra>[] | ListOf<Item>
  : Type extends keyof Fields
    ? [keyof Fields[Type]] extends [never]
      ? Record<string, never>
      : RosInput<Type, Now, Extra> | (Type extends 'builtin_interfaces/msg/Time' ? Now : never)
    : Scalar<Type> | Extra;

/** To the compiler, an object that leaves out the field `constructor` still has the one that it inherits. */
type Inherited<Field> = Field extends keyof typeof Object.prototype ? (typeof Object.prototype)[Field] : never;

/** A message as it is written. `Now` may stand for a time, and `Extra` for any number, boolean or string. */
export type RosInput<Name extends keyof Fields, Now, Extra> = {
  readonly [Field in keyof Fields[Name]]?: WrittenField<Fields[Name][Field], Now, Extra> | Inherited<Field> | undefined;
};

/** What may be written, or `Otherwise` if the type is not declared. */
export type Sent<Name, Otherwise = unknown, Extra = never> = IfDeclared<
  Name,
  WrittenField<Name, 'now', Extra>,
  Otherwise
>;

/** The same from a function, whose `'now'` the compiler widens to `string` before it knows the type. */
export type Returned<Name, Otherwise = unknown> = IfDeclared<Name, WrittenField<Name, string, never>, Otherwise>;

/** Such as `expect.closeTo(1)`. */
type AsymmetricMatcher = { asymmetricMatch(other: unknown): boolean };

type Literal<Value> = Value extends string
  ? string | RegExp
  : Value extends number | bigint | boolean
    ? Value
    : Value extends NumberList | readonly unknown[]
      ? readonly Pattern<Value[number]>[] | (Value[number] extends number | bigint ? NumberList : never)
      : unknown extends Value
        ? UntypedField
        : FieldPatterns<Value>;

type FieldPatterns<Value> = [keyof Value] extends [never]
  ? Record<string, never>
  : { readonly [Field in keyof Value]?: Pattern<Value[Field]> | Inherited<Field> };

/** What picks a value: a part of it, a predicate or a matcher, and the same at any depth. */
export type Pattern<Value> = Literal<Value> | ((value: Value) => unknown) | AsymmetricMatcher;

/** It takes anything, and is spelt out so that the predicates in it need no annotation. */
type UntypedField =
  ((value: Untyped) => unknown) | UntypedPattern | readonly UntypedField[] | NonNullable<unknown> | null | undefined;
export type UntypedPattern = { readonly [field: string]: UntypedField };

/** What a value may be compared with, be its type known or not. */
export type PartOf<Value> = unknown extends Value ? UntypedField : Pattern<Value>;

/** What picks messages, or `Otherwise` if the type is not declared. */
export type Wanted<Name, Otherwise, Typed = false> = IfDeclared<Name, Pattern<Received<Name, never, Typed>>, Otherwise>;

export type ConstantsOf<Name> = IfDeclared<
  Name,
  Name extends keyof Constants ? Constants[Name] : Record<never, never>,
  Readonly<Record<string, Untyped>>
>;

/** A message of this type, as a test reads it. A part of a service or an action is such as `'…/Trigger_Response'`. */
export type MessageOf<Type extends string, Typed extends boolean = false> = Received<Key<Type>, Untyped, Typed>;
/** A message of this type, as a test writes it: any field may be left out. */
export type MessageInput<Type extends string> = Sent<Key<Type>, Untyped>;
/** What `matching` takes for a message of this type. */
export type MessagePattern<Type extends string> = Wanted<Key<Type>, UntypedPattern | ((message: Untyped) => unknown)>;
