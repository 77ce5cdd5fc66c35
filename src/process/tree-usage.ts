import { now } from './clock.js';
import { readProcFile } from './marks.js';
import { readStat } from './process-table.js';
import type { Reading, Usage } from './usage.js';

/** Linux tells programs this rate whatever its own is. */
const TICKS_PER_SECOND = 100;
/** Over a shorter time, one tick more or less would be a large error. */
const CPU_WINDOW_SECONDS = 0.5;

interface Member {
  parent: number;
  startTick?: number;
  ownTicks: number;
  /** Of the children that it has waited for, as far as they have been counted. */
  childTicks: number;
}

function bytesOf(status: string, name: 'VmRSS' | 'VmHWM'): number {
  const [, kibibytes = 0] = new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status) ?? [];
  return Number(kibibytes) * 1024;
}

/** The CPU time and the memory of one process and its descendants, added up from looks at /proc. */
export class TreeUsage implements Usage {
  peakCpuPercent = 0;
  peakMemoryBytes = 0;
  readonly #members = new Map<number, Member>();
  #ticks = 0;
  /** The looks within the window, and the last one before it. */
  readonly #recent = [{ time: now(), ticks: 0 }];

  constructor(
    readonly pid: number,
    readonly mark: string,
  ) {
    this.adopt(pid);
  }

  get cpuSeconds(): number {
    return this.#ticks / TICKS_PER_SECOND;
  }

  has(pid: number): boolean {
    return this.#members.has(pid);
  }

  adopt(pid: number): void {
    if (!this.has(pid)) this.#members.set(pid, { parent: 0, ownTicks: 0, childTicks: 0 });
  }

  /** Gives nothing once all its processes have gone. */
  look(): Reading | undefined {
    const stats = new Map([...this.#members.keys()].map((pid) => [pid, readStat(pid)]));
    for (const [pid, { startTick }] of [...this.#members].reverse()) {
      const stat = stats.get(pid);
      const isAnother = startTick !== undefined && startTick !== stat?.field(22);
      if (!stat || isAnother) this.#bury(pid);
    }
    if (this.#members.size === 0) return undefined;
    for (const [pid, member] of this.#members) this.#count(member, stats.get(pid)!.field);
    const time = now();
    return [time, this.#measureCpu(time), this.#measureMemory()];
  }

  /** Its time is about to turn up again as that of its parent's children. The youngest must be buried first. */
  #bury(pid: number): void {
    const { parent, ownTicks, childTicks } = this.#members.get(pid)!;
    this.#members.delete(pid);
    const heir = this.#members.get(parent);
    if (heir) heir.childTicks += ownTicks + childTicks;
  }

  #count(member: Member, field: (number: number) => number): void {
    const ownTicks = field(14) + field(15);
    const childTicks = Math.max(field(16) + field(17), member.childTicks);
    this.#ticks += ownTicks - member.ownTicks + childTicks - member.childTicks;
    Object.assign(member, { parent: field(4), startTick: field(22), ownTicks, childTicks });
  }

  #measureCpu(time: number): number {
    const recent = this.#recent;
    while (recent.length > 1 && recent[1]!.time <= time - CPU_WINDOW_SECONDS) recent.shift();
    const since = recent[0]!;
    recent.push({ time, ticks: this.#ticks });
    const seconds = (this.#ticks - since.ticks) / TICKS_PER_SECOND;
    const percent = Math.round((100 * seconds) / Math.max(time - since.time, CPU_WINDOW_SECONDS));
    this.peakCpuPercent = Math.max(this.peakCpuPercent, percent);
    return percent;
  }

  #measureMemory(): number {
    let bytes = 0;
    for (const pid of this.#members.keys()) {
      const status = readProcFile(pid, 'status');
      bytes += bytesOf(status, 'VmRSS');
      // The kernel remembers each process's peak, however brief.
      this.peakMemoryBytes = Math.max(this.peakMemoryBytes, bytes, bytesOf(status, 'VmHWM'));
    }
    return bytes;
  }
}
