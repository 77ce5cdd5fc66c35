/** Variables to set, or with `undefined` to remove. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** Changes this process's environment. Gives the function that changes it back. */
export function setEnvironment(variables: Variables): () => void {
  const before = Object.fromEntries(Object.keys(variables).map((name) => [name, process.env[name]]));
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  return () => void setEnvironment(before);
}

/** Tells whether ROS or one of its middlewares reads a variable. */
export function isRosVariable(name: string): boolean {
  return /^(?:ROS2?_|RMW_|CYCLONEDDS_|FASTRTPS_|FASTDDS_|SKIP_DEFAULT_XML_FILE$|ZENOH_)/.test(name);
}
