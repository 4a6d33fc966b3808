import { DATA, levelOf, RS, RW, type LogicLevel, type Line } from "./lines.js"

export type WiringFault =
  | { kind: "stuck"; line: Line; level: LogicLevel }
  | { kind: "open"; line: Line }
  | { kind: "swapped"; lines: readonly [Line, Line] }

/** The wires between board and module: who drives each, where it rests otherwise, and what is wrong with it. */
export class Wires {
  fault: WiringFault | undefined
  private readonly wired: number
  private readonly resting: number
  private boardLines = 0
  private boardLevels = 0
  private moduleLines = 0
  private moduleLevels = 0

  constructor(wired: readonly Line[]) {
    this.wired = wired.reduce<number>((lines, line) => lines | (1 << line), 0)
    // The module pulls up all but E, which has a pull-down. An R/W without a wire is tied to ground.
    this.resting = DATA | RS | (this.wired & RW)
  }

  driveFromBoard(line: Line, level: LogicLevel | undefined): void {
    const bit = (1 << line) & this.wired
    this.boardLines = level === undefined ? this.boardLines & ~bit : this.boardLines | bit
    this.boardLevels = level ? this.boardLevels | bit : this.boardLevels & ~bit
  }

  driveFromModule(lines: number, levels: number): void {
    this.moduleLines = lines
    this.moduleLevels = levels & lines
  }

  isContended(): boolean {
    return (this.across(this.boardLines) & this.moduleLines) !== 0
  }

  /** Where both ends drive a line, the low one wins. */
  levelsAtModule(): number {
    const boardLines = this.across(this.boardLines)
    const low = (boardLines & ~this.across(this.boardLevels)) | (this.moduleLines & ~this.moduleLevels)
    const levels = (this.resting | boardLines) & ~low
    const { fault } = this
    return fault?.kind === "stuck" ? (levels & ~(1 << fault.line)) | (fault.level << fault.line) : levels
  }

  /** What the module's end does to the board's pin. Its pull-ups need power. */
  levelAtBoard(line: Line, powered: boolean): LogicLevel | undefined {
    const { fault } = this
    if (!levelOf(this.wired, line)) return undefined
    if (fault?.kind === "stuck" && fault.line === line) return fault.level
    const farEnd = this.across(1 << line)
    if (!farEnd || !powered) return undefined
    return (this.moduleLines & farEnd ? this.moduleLevels : this.resting) & farEnd ? 1 : 0
  }

  /** A set of lines as it arrives at the other end. */
  private across(lines: number): number {
    const { fault } = this
    if (fault?.kind === "open") return lines & ~(1 << fault.line)
    if (fault?.kind !== "swapped") return lines
    const differ = levelOf(lines, fault.lines[0]) !== levelOf(lines, fault.lines[1])
    return differ ? lines ^ (1 << fault.lines[0]) ^ (1 << fault.lines[1]) : lines
  }
}
