/** Gives the function that takes the bridge's stdout. Other lines are what Python printed before the bridge began. */
export function messageReader<T>(
  onMessage: (message: T) => void,
  onLine: (line: string) => void,
): (bytes: Buffer) => void {
  const decoder = new TextDecoder();
  let unfinished = '';
  return (bytes) => {
    const lines = `${unfinished}${decoder.decode(bytes, { stream: true })}`.split('\n');
    unfinished = lines.pop()!;
    for (const line of lines) {
      if (line.startsWith('{"type"')) onMessage(JSON.parse(line) as T);
      else onLine(line);
    }
  };
}
