/** What a process has used, together with all that it started. */
export interface Usage {
  /** In user and in kernel mode. */
  readonly cpuSeconds: number;
  /** Over half a second. One core is 100. */
  readonly peakCpuPercent: number;
  /** Resident memory. */
  readonly peakMemoryBytes: number;
}

/** What a process's tree was using at one time. */
export type Reading = readonly [time: number, cpuPercent: number, memoryBytes: number];

/** Of lives that followed one another. */
export function totalUsage(lives: readonly Usage[]): Usage {
  const cpuSeconds = lives.reduce((sum, life) => sum + life.cpuSeconds, 0);
  return {
    cpuSeconds: Math.round(cpuSeconds * 100) / 100,
    peakCpuPercent: lives.reduce((most, life) => Math.max(most, life.peakCpuPercent), 0),
    peakMemoryBytes: lives.reduce((most, life) => Math.max(most, life.peakMemoryBytes), 0),
  };
}
