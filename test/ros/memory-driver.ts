// A ROS graph within one process, so that all above the driver can be tested where there is no ROS.
// driver-contract.spec.ts holds it to the same behaviour as the real driver.
import { incompatibility } from '../../src/ros/test-node/driver/qos.js';
import { parseIdl } from '../support/idl.js';

const TYPES = {
  'std_msgs/msg': 'struct String { string data; }; struct Int32 { int32 data; }; struct Bool { boolean data; };',
  'builtin_interfaces/msg': 'struct Time { int32 sec; uint32 nanosec; };',
  'rosgraph_msgs/msg': 'struct Clock { builtin_interfaces::msg::Time clock; };',
  'example_interfaces/srv':
    'struct AddTwoInts_Request { int64 a; int64 b; }; struct AddTwoInts_Response { int64 sum; };',
  'example_interfaces/action':
    'struct Fibonacci_Goal { int32 order; }; struct Fibonacci_Result { sequence<int32> sequence; }; struct Fibonacci_Feedback { sequence<int32> sequence; };',
};
const FIELDS = new Map(
  Object.entries(TYPES).flatMap(([folder, idl]) =>
    [...parseIdl(idl)].map(([name, fields]) => [`${folder}/${name}`, fields]),
  ),
);

export class MemoryGraph {
  #entities = new Set();
  #count = 0;

  /** Adds a node, and gives its driver. */
  join(name) {
    const due = [];
    let wake = () => {};
    const later = (action) => {
      due.push(action);
      setImmediate(() => wake());
    };
    const deliver = (value) => new Promise((resolve) => later(() => resolve(value)));
    const add = (entity) => {
      const added = { ...entity, node: name, id: String(++this.#count), later };
      this.#entities.add(added);
      return { entity: added, close: () => void this.#entities.delete(added) };
    };
    const all = (kind, key) =>
      [...this.#entities].filter((each) => each.kind === kind && (key ?? each.name) === each.name);
    const listing = (entities) =>
      new Map(
        entities.map(({ name: key }) => [
          key,
          [...new Set(entities.filter((each) => each.name === key).map(({ type }) => type))],
        ]),
      );
    const hears = (publisher, subscriber) =>
      publisher.type === subscriber.type && !incompatibility(publisher.policies, subscriber.policies);
    const caller = (key, type) => {
      const server = () => all('server', key).find((each) => each.type === type);
      return { server, available: () => Boolean(server()), close: add({ kind: 'client', name: key, type }).close };
    };
    const onServer = (server, work) => new Promise((resolve) => server?.later(() => resolve(work())));
    add({ kind: 'node', name });

    return {
      name,
      tellsParticipants: true,
      fields: (type) =>
        FIELDS.get(type) ??
        (() => {
          throw new Error(`The type ${type} is not installed.`);
        })(),
      poll: () => due.splice(0).map((action) => action()).length > 0,
      onActivity: (listener) => (wake = listener),
      nodes: () => all('node').map(({ node }) => node),
      topics: (of) =>
        listing(of ? all(of.role).filter(({ node }) => node === of.node) : [...all('publisher'), ...all('subscriber')]),
      services: (node) =>
        listing(node ? all('server').filter((each) => each.node === node) : [...all('server'), ...all('client')]),
      endpoints: (topic, role) =>
        all(role, topic).map(({ id, node, type, policies }) => ({ id, participant: node, node, type, policies })),
      servers: (key) => all('server', key).map(({ id, node, type }) => ({ id, participant: node, node, type })),
      clients: (key) => all('client', key).map(({ id, node, type }) => ({ id, participant: node, node, type })),
      subscribe(topic, type, policies, onArrival) {
        const { entity, close } = add({ kind: 'subscriber', name: topic, type, policies, onArrival });
        const publishers = () => all('publisher', topic).filter((each) => hears(each, entity));
        if (policies.durability === 'transient_local') {
          for (const arrival of publishers().flatMap(({ kept }) => kept)) later(() => onArrival(arrival));
        }
        return { matched: () => publishers().length, close };
      },
      advertise: (topic, type, policies) => {
        const { entity, close } = add({ kind: 'publisher', name: topic, type, policies, kept: [] });
        const subscribers = () => all('subscriber', topic).filter((each) => hears(entity, each));
        const publish = (arrival) => {
          entity.kept = [...entity.kept, arrival].slice(-policies.depth);
          for (const each of subscribers()) each.later(() => each.onArrival(arrival));
        };
        return { matched: () => subscribers().length, publish, close };
      },
      client(key, type) {
        const { server, ...rest } = caller(key, type);
        return {
          ...rest,
          call: (request) =>
            onServer(server(), () => server().answer(request)).then((response) =>
              response ? deliver(response) : new Promise(() => {}),
            ),
        };
      },
      serve: (key, type, answer) => add({ kind: 'server', name: key, type, answer }),
      actionClient(key, type) {
        const { server, ...rest } = caller(`${key}/_action/send_goal`, `${type}_SendGoal`);
        const send = (goal, onFeedback) =>
          onServer(server(), () => {
            const { handlers } = server();
            if (!handlers.accept(goal)) return undefined;
            const controller = new AbortController();
            let ended = false;
            const ending = handlers
              .execute(goal, (feedback) => later(() => onFeedback(feedback)), controller.signal)
              .finally(() => (ended = true))
              .then(deliver);
            return {
              ending,
              cancel: () => onServer(server(), () => !ended && (controller.abort(), true)).then(deliver),
            };
          }).then(deliver);
        return { ...rest, send };
      },
      serveAction: (key, type, handlers) =>
        add({ kind: 'server', name: `${key}/_action/send_goal`, type: `${type}_SendGoal`, handlers }),
      close: () => {
        for (const each of this.#entities) if (each.node === name) this.#entities.delete(each);
      },
    };
  }
}
