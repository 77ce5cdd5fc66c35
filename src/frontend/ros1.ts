// What to write in place of ROS 1's spellings.

export const THIRD_PARTY =
  'If another package adds it, include the file with { usePython: true }, so that the installed launch reads it.';

export const ROS1_SUBSTITUTIONS: ReadonlyMap<string, string> = new Map([
  ['arg', 'var'],
  ['find', 'find-pkg-share'],
  ['optenv', 'env'],
]);

/** By `tag.attribute`, `parent>tag`, or with `*` for any tag or parent. */
const REPLACEMENTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'node.type': 'write exec= instead of type=',
    'node.ns': 'write namespace= instead of ns=',
    'node.required': 'write on_exit="shutdown"',
    'node.machine': 'nodes cannot be started on another machine',
    '*.ns': 'put <push_ros_namespace namespace="..."/> at the start of a <group>',
    '*.clear_params': 'leave it out: each node has its own parameters',
    'arg.value': 'write <let name="..." value="..."/> for a fixed value, or default= for an argument',
    'arg.doc': 'write description= instead of doc=',
    'include.pass_all_args': 'leave it out: an included file sees all arguments',
    'param.command': 'write value="$(command \'...\')"',
    'param.textfile': 'write value="$(file-content path)"',
    '*>rosparam': 'write <param from="file.yaml"/> inside a <node>',
    '*>param': 'put it inside a <node>, or write <set_parameter> for all nodes',
    '*>remap': 'put it inside a <node>, or write <set_remap> for all nodes',
    '*>env': 'put it inside a <node> or an <executable>, or write <set_env> for all of them',
    '*>machine': 'nodes cannot be started on another machine',
    '*>test': 'start the test program with <node> or <executable>',
  }),
);

/** The end of a message about an attribute or an inner tag that ROS 1 had in this place. */
export function ros1Advice(tag: string, relation: '.' | '>', name: string): string | undefined {
  const advice = REPLACEMENTS.get(tag + relation + name) ?? REPLACEMENTS.get(`*${relation}${name}`);
  return advice && `That is ROS 1. In ROS 2, ${advice}.`;
}
