import assert from "node:assert/strict"
import { execFileSync } from "node:child_process"
import { linkSync, readFileSync, symlinkSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, it, type TestContext } from "node:test"
import { drawnCharacter } from "../../src/host/text/font.js"
import { romCharacter, withDegreeSigns } from "../../src/host/text/rom.js"
import { runLcd, tempFolder } from "../support/command.js"
import { needs } from "../support/programs.js"
import { slow } from "../support/slow.js"

/** The screen that --json describes, as a person would read it. */
function rowsOf(json: string): string[] {
  const { visible, cgram }: { visible: number[][]; cgram: number[] } = JSON.parse(json)
  const characterOf = (code: number) =>
    (code < 16 ? drawnCharacter(cgram.slice((code & 7) * 8).slice(0, 8)) : romCharacter("A00", code)) ??
    "\ufffd"
  return visible.map((codes) => withDegreeSigns(codes.map(characterOf)).join("").trimEnd())
}

async function shown(t: TestContext, args: string[], input?: string | Uint8Array) {
  const { status, stdout, stderr } = await runLcd(t, [...args, "--sim", "--json"], { input })
  assert.equal(status, 0, stderr)
  return { rows: rowsOf(stdout), stderr }
}

describe("arguments", () => {
  it("are text if they start with a minus and a digit, wherever the flags are", async (t) => {
    const { rows } = await shown(t, ["show", "-5.2°C", "--align", "left", "-3dB -1h"])
    assert.deepEqual(rows, ["-5.2°C", "-3dB -1h"])
  })

  it("are text if their dashes start no option", async (t) => {
    assert.deepEqual((await shown(t, ["show", "--:-- --°C", "- milk"])).rows, ["--:-- --°C", "- milk"])
  })

  it("are still refused if they are a mistyped option", async (t) => {
    const { status, stderr } = await runLcd(t, ["show", "--sim", "-5°C", "--alig", "left"])
    assert.equal(status, 2)
    assert.match(stderr, /unknown option '--alig'/)
  })

  it("may be a padded percentage with a decimal comma", async (t) => {
    const { rows } = await shown(t, ["bar", " 62,5 %\n", "-18°C"])
    assert.deepEqual(rows, ["-18°C 63%", "█".repeat(15)])
  })

  it("warn of unknown markup, and show it", async (t) => {
    const { rows, stderr } = await shown(t, ["show", "--markup", "{bra 42%}", "{icon sun}"])
    assert.deepEqual(rows, ["{bra 42%}", "☀"])
    assert.match(stderr, /^warning: "\{bra 42%\}" is not markup.*\{bar\}[^\n]*\n$/)
  })
})

it("screens take the same text, numbers and glyphs, and warn of unknown markup", slow(), async (t) => {
  const cwd = tempFolder(t)
  const rows = ["⛅️ +12°C きょう {time}", "{glyph B00000,B01010}{bar  50,0 % 4}", "سلام\n\r12月22日"]
  writeFileSync(join(cwd, "devicescript.json"), JSON.stringify({ module: "20x4", screens: [{ rows }] }))
  const { stdout, stderr } = await runLcd(t, ["sim", "--after", "1s", "--json"], { cwd })
  assert.deepEqual(rowsOf(stdout), ["⛅ +12°C ｷｮｳ {time}", "\ufffd██", "slam", "12月22日"])
  const { visible, cgram } = JSON.parse(stdout)
  assert.deepEqual(cgram.slice((visible[1][0] & 7) * 8).slice(0, 3), [0, 10, 0])
  assert.match(stderr, /^warning: screens\[0\]: "\{time\}" is not markup.*\{uptime\}/m)
})

describe("lcd show --alert", () => {
  const ALERT = ["show", "--alert", "2s", "--backlight", "flash", "--align", "right", "DOORBELL"]

  it("covers the screen, which the board uncovers when the time is up", async (t) => {
    assert.deepEqual((await shown(t, ALERT)).rows, ["DOORBELL".padStart(24), ""])
    assert.doesNotMatch((await shown(t, [...ALERT, "--after", "3s"])).rows[0], /DOORBELL/)
  })

  it("is needed for --backlight, and goes with neither --row nor --for", async (t) => {
    for (const flags of ["--backlight on", "--alert 1s --row 0", "--alert 1s --for 1s"]) {
      const { status, stderr } = await runLcd(t, ["show", "--sim", "x", ...flags.split(" ")])
      assert.deepEqual([status, /--alert/.test(stderr)], [2, true], flags)
    }
  })
})

describe("bytes that are not UTF-8", () => {
  const input = Buffer.from("ok\nMot\xf6rhead\nNext\n", "latin1")

  it("show as ? in lcd tail, with one warning", async (t) => {
    const { rows, stderr } = await shown(t, ["tail"], input)
    assert.deepEqual(rows, ["Mot?rhead", "Next"])
    assert.match(stderr, /^warning: [^\n]*--encoding[^\n]*\n$/)
  })

  it("do not stop lcd tail --row", async (t) => {
    assert.deepEqual((await shown(t, ["tail", "--row", "1"], input)).rows, ["", "Next"])
  })

  it("are refused by lcd show", async (t) => {
    const { status, stderr } = await runLcd(t, ["show", "--sim"], { input })
    assert.equal(status, 2)
    assert.match(stderr, /--encoding/)
  })
})

describe("control characters are escaped", () => {
  const CASES: [where: string, args: string[], escaped: string][] = [
    ["in a warning", ["show", "--sim", "a\x9d\x7f"], '"\\u009d" as "?", "\\u007f"'],
    ["in an unknown option", ["show", "--\x1b[2J"], "--\\u001b[2J"],
    ["in an unknown command", ["\x1b]0;x\x07"], "\\u001b]0;x\\u0007"],
    ["in a flag's value", ["show", "--row", "\x9b1\r"], "\\u009b1\\u000d"],
    ["in a file's name", ["decode", "a\x1b[31m\nb.vcd"], "a\\u001b[31m"],
    ["in a report", ["wiring", "--svg", "a\x1b[31m.svg"], "a\\u001b[31m.svg"],
  ]
  for (const [where, args, escaped] of CASES) {
    it(where, { skip: process.platform === "win32" }, async (t) => {
      const { stdout, stderr } = await runLcd(t, args)
      assert.doesNotMatch(stdout + stderr, /(?!\n)\p{Cc}|\nb\.vcd/u)
      assert.ok((stdout + stderr).includes(escaped), stderr)
    })
  }
})

it("no output file may be a link to the configuration", async (t) => {
  const cwd = tempFolder(t)
  const config = '{ "module": "24x2" }'
  writeFileSync(join(cwd, "devicescript.json"), config)
  symlinkSync("devicescript.json", join(cwd, "soft"))
  linkSync(join(cwd, "devicescript.json"), join(cwd, "hard"))
  for (const args of ["show --sim x --svg soft", "sim --after 1s --vcd hard", "wiring --svg hard"]) {
    const { status, stderr } = await runLcd(t, args.split(" "), { cwd })
    assert.deepEqual([status, readFileSync(join(cwd, "devicescript.json"), "utf8")], [2, config], args)
    assert.match(stderr, /is the configuration/)
  }
})

const { skip } = needs("df", "uptime", "free", "date", "localedef", "numfmt", "ping")

describe("the output of real programs", slow({ skip }), () => {
  const output = (command: string, env = {}): Buffer =>
    execFileSync("sh", ["-c", command], { env: { ...process.env, LC_ALL: "C", ...env } })
  const wrapped = (text: string): string[] =>
    text
      .replace(/\n$/, "")
      .split("\n")
      .flatMap((line) => line.trimEnd().match(/.{1,24}/g) ?? [""])
      .map((row) => row.trimEnd())

  it("df gives lcd bar its percentage", async (t) => {
    const percent = output("df --output=pcent / | tail -n 1").toString()
    const { rows } = await shown(t, ["bar", percent, "Disk"])
    assert.equal(rows[0], `Disk ${percent.trim()}`)
    assert.equal(rows[1].length, Math.ceil(Math.round(parseInt(percent) * 1.2) / 5))
  })

  it("free -h gives lcd bar the used and the total memory", async (t) => {
    const [, total, used] = output("free -h | grep Mem").toString().split(/\s+/)
    const [totalBytes, usedBytes] = [total, used].map((size) => Number(output(`numfmt --from=auto ${size}`)))
    const { rows } = await shown(t, ["bar", `${used}/${total}`, "RAM"])
    assert.equal(rows[0], `RAM ${Math.round((usedBytes / totalBytes) * 100)}%`)
  })

  for (const command of ["uptime", "free -h", "df -h /"]) {
    it(`${command} starts at the top in lcd show, which warns that it is cut`, async (t) => {
      const text = output(command).toString()
      const { rows, stderr } = await shown(t, ["show"], text)
      assert.deepEqual(rows, wrapped(text).slice(0, 2))
      assert.match(stderr, /was cut/)
    })
  }

  for (const command of ["uptime", "free -h", "ping -c 3 127.0.0.1"]) {
    it(`${command} ends at the bottom in lcd tail`, async (t) => {
      const text = output(command).toString()
      assert.deepEqual(await shown(t, ["tail"], text), { rows: wrapped(text).slice(-2), stderr: "" })
    })
  }

  const DATES: [locale: string, charset: string, text: RegExp][] = [
    ["de_DE", "ISO-8859-1", /^So,? 3\. Mär 09:05:00 UTC 2024$/],
    ["fr_FR", "UTF-8", /^dim\. 0?3 mars 2024 09:05:00 UTC$/],
    ["ja_JP", "UTF-8", /^2024年 +3月 +3日 日曜日 09:05:00 UTC$/],
  ]
  for (const [locale, charset, text] of DATES) {
    it(`date in ${locale}.${charset} shows in full`, async (t) => {
      const LOCPATH = tempFolder(t)
      output(`localedef -i ${locale} -f ${charset} "$LOCPATH/${locale}.${charset}"`, { LOCPATH })
      const date = output("date -u -d '2024-03-03 09:05'", { LOCPATH, LC_ALL: `${locale}.${charset}` })
      const { rows, stderr } = await shown(t, ["show", "--encoding", charset], date)
      assert.match(rows[0].padEnd(24) + rows[1], text)
      assert.equal(stderr, "")
    })
  }
})
