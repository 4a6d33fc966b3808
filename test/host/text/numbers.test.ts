import assert from "node:assert/strict"
import { test } from "node:test"
import {
  parseDuration,
  parseNumber,
  parseTcpPort,
  parseWhole,
  readShare,
} from "../../../src/cli/common/values.js"
import { bar, bigDigits, expandMarkup, readFraction, readNumber, sparkline } from "../../../src/host/index.js"

test("a number may have blanks around it, a decimal comma and a typeset minus", () => {
  const numbers = {
    " 30\r\n": 30,
    "\t2,5": 2.5,
    "\u00a0−5.2": -5.2,
    "0,125": 0.125,
    "+1e3": 1000,
    "４２": 42,
    "\u200f٢٥٫٥": 25.5,
    "\x1b[32m7\x1b[0m": 7,
  }
  assert.deepEqual(Object.keys(numbers).map(readNumber), Object.values(numbers))
})

test("what could be two numbers, or none, is not read", () => {
  for (const text of ["", " ", "1,000", "1.000,5", "1 000", "1,2,3", "0x10", "Infinity", "2²"]) {
    assert.equal(readNumber(text), NaN, text)
  }
  assert.equal(readFraction("500/1,000"), NaN)
})

test("a fraction and a level are read alike", () => {
  for (const text of [" 42,5%", "42.5 %\n", "42,500\u202f%", "0,425", " 17 / 40 ", "8,5/20", "%42,5"]) {
    assert.deepEqual([readFraction(text), readShare(text)], [0.425, 0.425], text)
  }
  assert.deepEqual(["101%", "-1%", "42"].map(readShare), [undefined, undefined, undefined])
})

test("a ratio may be of two sizes or two times, but not of two kinds", () => {
  const quarters = ["512Mi/2.0Gi", "1,5G / 6G", "250 MB/1 GB", "256B/1K", "0:56/3:44", "15:00/1:00:00"]
  for (const text of quarters) assert.equal(readFraction(text), 0.25, text)
  assert.equal(readFraction("0/8G"), 0)
  for (const text of ["3/8G", "3G/8", "30/3:45", "1:75/3:45", "1G/3:45", "0B/0B", "1,000M/2G"]) {
    assert.equal(readFraction(text), NaN, text)
  }
})

test("flags take blanks, and a decimal comma where they take a fraction", () => {
  assert.deepEqual([" 1,5 s\n", "2 min", "500MS ", " 3"].map(parseDuration), [1500, 120_000, 500, 3000])
  assert.deepEqual([parseNumber(" 0,5"), parseWhole("1\r\n"), parseTcpPort(" 8080 ")], [0.5, 1, 8080])
  for (const text of ["1,000ms", "-1s", "s", "1y"]) assert.throws(() => parseDuration(text), /Give a time/)
  for (const text of ["1.000", "1,5", "-1", ""]) assert.throws(() => parseWhole(text), /whole number/)
})

test("in markup a comma is decimal in a bar, and separates in a sparkline", () => {
  for (const amount of [" 42,5%", "42.5 %", "0,425\n", "17 / 40"]) {
    assert.equal(expandMarkup(`{bar ${amount} 8}`, 16), bar(0.425, 8), amount)
    assert.equal(expandMarkup(`{bar ${amount}}`, 16), bar(0.425, 16), amount)
  }
  for (const values of ["1,5,3", "1\n5\r\n3\n", "1% 5 % 3%", "[1, 5, 3]"]) {
    assert.equal(expandMarkup(`{spark ${values}}`, 16), sparkline([1, 5, 3]), values)
  }
})

test("big digits take a decimal comma, a typeset minus and a line end", () => {
  assert.deepEqual(bigDigits("−5,2\r\n"), bigDigits("-5.2"))
})
