import { checkOptions, COUNT, oneOf, rule, type SchemaOf } from '../../../launch/input/options.js';

/** Quality of service. What is left out adapts to the other side. */
export interface Qos {
  readonly reliability?: 'reliable' | 'best_effort';
  /** `'transient_local'` is a latched topic. */
  readonly durability?: 'volatile' | 'transient_local';
  readonly liveliness?: 'automatic' | 'manual_by_topic';
  /** How many messages the middleware keeps. Default 1000. */
  readonly depth?: number;
}

/** The policies of a publisher or a subscription that decide whom it can talk to. Times are seconds. */
export interface Policies extends Required<Qos> {
  readonly deadline?: number;
  readonly lease?: number;
}

const SCHEMA: SchemaOf<Qos> = {
  reliability: oneOf('reliable', 'best_effort'),
  durability: oneOf('volatile', 'transient_local'),
  liveliness: oneOf('automatic', 'manual_by_topic'),
  depth: COUNT,
};

export const QOS = rule('an object of policies', (value) => Boolean(checkOptions('qos', value as Qos, SCHEMA)));

/** Tells whether both make the same choices, in whatever order. */
export function isSameQos(one: Qos, other: Qos = {}): boolean {
  return (Object.keys(SCHEMA) as (keyof Qos)[]).every((policy) => one[policy] === other[policy]);
}

/** The user's choices, then those that suit the other side, then the defaults. */
export function choosePolicies(given: Qos = {}, suited: Qos = {}): Policies {
  return {
    reliability: given.reliability ?? suited.reliability ?? 'reliable',
    durability: given.durability ?? suited.durability ?? 'volatile',
    liveliness: given.liveliness ?? suited.liveliness ?? 'automatic',
    depth: given.depth ?? 1000,
  };
}

/** Why a subscription does not hear a publisher, if it does not. */
export function incompatibility(offered: Policies, requested: Policies): string | undefined {
  const stricter = { reliability: 'reliable', durability: 'transient_local', liveliness: 'manual_by_topic' } as const;
  for (const policy of ['reliability', 'durability', 'liveliness'] as const) {
    if (requested[policy] === stricter[policy] && offered[policy] !== stricter[policy]) {
      return `the publisher offers ${offered[policy]}, but the subscription requires ${requested[policy]}`;
    }
  }
  const late = (['deadline', 'lease'] as const).find(
    (policy) => (offered[policy] ?? Infinity) > (requested[policy] ?? Infinity),
  );
  return late && `the subscription requires a ${late} of ${requested[late]} s, which the publisher does not offer`;
}
