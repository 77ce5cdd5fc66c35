// The options of a call as the compiler sees them, once the call names a type.
import type { Matching } from './matching.js';
import type { ActionTypeName, Key, MessageTypeName, ServiceTypeName, Wanted } from './typing.js';

export type ForTopic<Options, Type extends string> = Omit<Options, 'type'> & {
  /** Such as `'std_msgs/msg/String'`. By default it is found from the graph. */
  readonly type?: MessageTypeName<Type> | undefined;
};

export type ForService<Options, Type extends string> = Omit<Options, 'type'> & {
  /** Such as `'std_srvs/srv/Trigger'`. By default it is found from the graph. */
  readonly type?: ServiceTypeName<Type> | undefined;
};

export type ForAction<Options, Type extends string> = Omit<Options, 'type'> & {
  /** Such as `'nav2_msgs/action/Spin'`. By default it is found from the graph. */
  readonly type?: ActionTypeName<Type> | undefined;
};

export type ForReading<Options, Type extends string, Typed> = ForTopic<Omit<Options, 'typedArrays'>, Type> & {
  /** Lists of numbers come as typed arrays on the bytes of the message, not as plain arrays. */
  readonly typedArrays?: Typed | undefined;
};

/** `T` is the message, if its type is not declared. */
export type ForPicking<Options, T, Type extends string, Typed> = ForReading<Omit<Options, 'matching'>, Type, Typed> & {
  /** Which messages count. Others are passed over. */
  readonly matching?: Wanted<Key<Type>, Matching<T>, Typed> | undefined;
};

export type ForRepublishing<Options, Type extends string, Typed, Output extends string> = ForReading<
  Omit<Options, 'outputType'>,
  Type,
  Typed
> & {
  /** By default, the type that the second topic has in the graph, or else that of the first. */
  readonly outputType?: MessageTypeName<Output> | undefined;
};
