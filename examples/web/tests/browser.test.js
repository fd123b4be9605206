// Builds and serves the demo with its own command, and drives it in headless Chromium.
// CHROMIUM names the browser if it is not `chromium` on the PATH. SCREENSHOTS names a folder for pictures.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { after, test } from "node:test";

import { chromium } from "playwright-core";

const server = spawn("cargo", ["run", "--", "0"], { stdio: ["ignore", "pipe", "inherit"] });
process.on("exit", () => server.kill());
const { value: banner } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
const origin = String(banner).replace("Serving ", "");

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
  args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
after(async () => {
  await browser.close();
  server.kill();
});

const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
/** @type {string[]} */
const surprises = [];
context.on("request", (request) => request.url().startsWith(origin) || surprises.push(request.url()));
/** @type {string[]} */
const modules = [];
context.on("request", (request) => modules.push(...(request.url().match(/\w+\.wasm$/) ?? [])));
const page = await context.newPage();
page.on("pageerror", (error) => surprises.push(error.message));
page.on("console", (message) => message.type() === "error" && surprises.push(message.text()));
await page.goto(origin);

/**
 * Fills a panel's fields and presses Enter.
 * @param {string} panel
 * @param {Record<string, string>} fields
 */
async function submit(panel, fields) {
  for (const [name, value] of Object.entries(fields)) await page.fill(`#${panel}-${name}`, value);
  await page.press(`#${panel}-power`, "Enter");
}

/**
 * The text of part of a panel, once its job has ended.
 * @param {string} panel
 * @param {string} part
 */
async function settled(panel, part) {
  await page.waitForSelector(`#${panel} .working`, { state: "hidden" });
  return (await page.textContent(`#${panel} ${part}`)) ?? "";
}

/** @param {string} form */
async function chooseForm(form) {
  await page.selectOption("#formula-form", form);
  await settled("formula", ".status");
}

/**
 * Presses a copy button, and gives what the clipboard then holds.
 * @param {string} button
 */
async function copied(button) {
  await page.click(button);
  await page.waitForSelector(`${button}:text('Copied')`);
  return page.evaluate(() => navigator.clipboard.readText());
}

/** @param {string} name */
async function picture(name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

test("it starts with the vector module for powers alone", async () => {
  for (const panel of ["sum", "formula", "row"]) assert.match(await settled(panel, ".value"), /\d/);
  assert.deepEqual([...new Set(modules)], ["powers_simd_bg.wasm"]);
  assert.ok(readFileSync("site/pkg/powers_simd_bg.wasm").length < 760_000);
});

test("right answers, for powers and terms", async () => {
  await submit("sum", { power: "9", n: "107" });
  assert.equal(await settled("sum", ".value"), "20603628525008761668");
  assert.match(await settled("sum", ".status"), /^20 digits · [\d.]+ ms$/);
  await submit("sum", { power: "1/k", n: "10" });
  assert.equal(await settled("sum", ".value"), "7381/2520");
  await submit("sum", { power: "-2", n: "3" });
  assert.equal(await settled("sum", ".value"), "49/36");
  await submit("sum", { power: "1/(k-7)", n: "10" });
  assert.match(await settled("sum", "#sum-power-error"), /k = 7/);
  await submit("formula", { power: "k*(-2)^k" });
  assert.equal(await settled("formula", ".value"), "(2n3+29)(−2)n−29");
  await submit("sum", { power: "3", n: "4", from: "−7", modulus: "100" });
  assert.equal(await settled("sum", ".value"), "16");
});

test("a term may have any index, binomials and the upper bound", async () => {
  await submit("sum", { power: "m^2", n: "10", from: "", modulus: "" });
  assert.equal(await settled("sum", ".value"), "385");
  await submit("sum", { power: "C(N, K)^2", from: "0" });
  assert.equal(await settled("sum", ".value"), "184756");
  await submit("sum", { power: "1/(t*(t+1))", n: "10^18", from: "" });
  assert.equal(await settled("sum", ".value"), "1000000000000000000/1000000000000000001");
  await submit("sum", { power: "(2l+1)^2", n: "10" });
  assert.equal(await settled("sum", ".value"), "1770");
  await submit("sum", { power: "H(n)/n", n: "3" });
  assert.match(await settled("sum", "#sum-power-error"), /Unknown function/);
});

test("a text with no index is a power, which may be real", async () => {
  await submit("sum", { power: "C(3,2)", n: "3", from: "", modulus: "" });
  assert.equal(await settled("sum", ".value"), "36");
  await submit("sum", { power: "1.5", modulus: "7" });
  assert.match(await settled("sum", "#sum-power-error"), /no residue/);
  await submit("sum", { power: "0.5", n: "100", modulus: "" });
  assert.match(await settled("sum", "#sum-digits-error"), /digits/);
  await submit("sum", { digits: "10" });
  assert.equal(await settled("sum", ".value"), "671.4629471");
  await submit("sum", { power: "e^(-k^2)", n: "inf" });
  assert.equal(await settled("sum", ".value"), "0.3863186024");
  await page.fill("#sum-digits", "");
});

test("a sum may be infinite, or rounded", async () => {
  for (const n of ["inf", " +Infinity", "oo", "∞"]) {
    await submit("sum", { power: "k^2/2^k", n, from: "", modulus: "" });
    assert.equal(await settled("sum", ".value"), "6");
  }
  await submit("sum", { modulus: "5" });
  assert.equal(await settled("sum", ".value"), "1");
  await submit("sum", { power: "-2", modulus: "", digits: "30" });
  assert.equal(await settled("sum", ".value"), "1.64493406684822643647241516665");
  await picture("digits");
  await submit("sum", { power: "1000", n: "10^6", digits: "6" });
  assert.equal(await settled("sum", ".value"), "9.99501e6002");
  assert.match(await settled("sum", ".status"), /^Rounded to 6 digits · /);
});

test("a bad infinite or rounded sum names its field", async () => {
  await submit("sum", { power: "2", n: "10", digits: "0" });
  assert.match(await settled("sum", "#sum-digits-error"), /1 or more/);
  await submit("sum", { digits: "5", modulus: "7" });
  assert.match(await settled("sum", "#sum-digits-error"), /modulus/);
  await submit("sum", { n: "inf", digits: "", modulus: "" });
  assert.match(await settled("sum", "#sum-power-error"), /diverges/);
  await submit("sum", { power: "-2" });
  assert.match(await settled("sum", "#sum-digits-error"), /digits/);
  await submit("sum", { power: "2", n: "-inf" });
  assert.match(await settled("sum", "#sum-n-error"), /-inf/);
  await submit("sum", { n: "10", from: "-inf" });
  assert.match(await settled("sum", "#sum-from-error"), /infinite/);
  await page.fill("#sum-from", "");
});

test("a long result is folded, and copied and downloaded whole", async () => {
  const n = 10n ** 3000n;
  const expected = String(((n * (n + 1n)) / 2n) ** 2n);
  await submit("sum", { power: "3", n: String(n), from: "", modulus: "" });
  assert.match(await settled("sum", ".value"), /^25\d+ … 11,760 more … 0+$/);
  await picture("desktop");
  await page.click("#sum .unfold");
  assert.equal(await settled("sum", ".value"), expected);
  assert.equal(await copied("#sum .copy"), expected);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#sum .download")]);
  assert.equal(readFileSync(await download.path(), "utf8"), `${expected}\n`);
});

test("errors stand beside their field, and what is typed stays text", async () => {
  await submit("sum", { power: "2", n: "1.5" });
  assert.match(await settled("sum", "#sum-n-error"), /fraction/);
  assert.equal(await page.getAttribute("#sum-n", "aria-invalid"), "true");
  await submit("sum", { n: "<b>1</b>" });
  assert.match(await settled("sum", "#sum-n-error"), /'<'/);
  await submit("sum", { n: "10", modulus: "0" });
  assert.match(await settled("sum", "#sum-modulus-error"), /1 or more/);
  assert.equal(await settled("sum", "#sum-n-error"), "");
  await submit("sum", { power: "10^8", modulus: "" });
  assert.match(await settled("sum", ".general"), /over the limit/);
});

test("a long job shows progress, and can be cancelled by keyboard", async () => {
  await submit("sum", { power: "100000", n: "10^18" });
  await page.waitForSelector("#sum progress[value]");
  await picture("working");
  await page.press("#sum .cancel", "Enter");
  assert.equal(await settled("sum", ".status"), "Cancelled.");
  await submit("sum", { power: "2", n: "10" });
  assert.equal(await settled("sum", ".value"), "385");
});

test("formulas are typeset, and rows are listed", async () => {
  await submit("formula", { power: "4" });
  assert.equal(await settled("formula", ".value"), "n55+n42+n33−n30");
  assert.equal(await page.locator("#formula math mfrac").count(), 4);
  await submit("row", { power: "5" });
  await settled("row", ".value");
  assert.deepEqual(await page.locator("#row .value > ol li").allTextContents(), ["0", "1", "15", "25", "10", "1"]);
});

test("formulas with factorials and denominators are typeset", async () => {
  await submit("formula", { power: "1/(4k^2-1)" });
  assert.equal(await settled("formula", ".value"), "n2n+1");
  await submit("formula", { power: "C(2k,k)/4^k" });
  assert.equal(await settled("formula", ".value"), "(2n+1)!n!2(14)n−1");
  assert.deepEqual(await page.locator("#formula msup").allTextContents(), ["n!2", "(14)n"]);
  await picture("factorials");
});

test("exponents, denominators and harmonic numbers are typeset with no needless brackets", async () => {
  // Each layout is written as its tag and its parts, such as mfrac[above|below].
  const layouts = {
    "2 - (n + 2)/2^n": "2−mfrac[n+2|msup[2|n]]",
    "n*(n - 1)*2^(n - 3)": "n(n−1)·msup[2|n−3]",
    "(2*n + 1)*binomial(2*n, n)/4^n": "mfrac[2n+1|msup[4|n]](mfrac[2n|n])",
    "(n + 1)*(2*n + 1)/(6*n^2)": "mfrac[(n+1)(2n+1)|6msup[n|2]]",
    "(2^(n + 1) - 1)/(n + 1)": "mfrac[msup[2|n+1]−1|n+1]",
    "3/4 - (2*n + 3)/(4*3^n)": "mfrac[3|4]−mfrac[2n+3|4·msup[3|n]]",
    "(-2)^(n + 1)/3": "mfrac[msup[(−2)|n+1]|3]",
    "harmonic(n)": "msub[H|n]",
    "harmonic(2*n, 2) - harmonic(n, 2)/4": "msubsup[H|2n|(2)]−mfrac[msubsup[H|n|(2)]|4]",
    "harmonic(floor(n/2)) - harmonic(n)": "msub[H|⌊n/2⌋]−msub[H|n]",
    "9*harmonic(n + 3) + n^2/2": "9msub[H|n+3]+mfrac[msup[n|2]|2]",
    "1 - 1/(n + 1)!": "1−mfrac[1|(n+1)!]",
    "harmonic(n, 2)^2*ceil(n/2)": "msup[(msubsup[H|n|(2)])|2]⌈mfrac[n|2]⌉",
    "n/2*mod(n, 3)": "mfrac[n|2]mod(n,3)",
  };
  const drawn = await page.evaluate(async (texts) => {
    const { typeset } = await import("./mathml.js");
    const layout = (element) => {
      const parts = [...element.children].map(layout);
      if (element.matches("mfrac, msup, msub, msubsup")) return `${element.localName}[${parts.join("|")}]`;
      return parts.join("") || element.textContent;
    };
    const formulas = texts.map(typeset);
    document.querySelector("#formula .value").replaceChildren(...formulas);
    return Object.fromEntries(texts.map((text, place) => [text, layout(formulas[place])]));
  }, Object.keys(layouts));
  assert.deepEqual(drawn, layouts);
});

test("a term's formula takes a start, a modulus and a form", async () => {
  await submit("formula", { power: "(-1)^k*C(n,k)*k^2", from: "0" });
  assert.match(await settled("formula", "#formula-from-error"), /try starting at k = 3/);
  await submit("formula", { power: "k*3^k", modulus: "101" });
  assert.equal(await settled("formula", ".value"), "(52n+75)·3n+26(mod\u00a0101)");
  assert.equal(await copied("#formula .copy"), "Mod((52*n + 75)*3^n + 26, 101)");
  assert.match(await copied("#formula .copy-latex"), /\\pmod\{101\}$/);
  await chooseForm("factored");
  await submit("formula", { power: "k*(n-k)", from: "", modulus: "" });
  assert.equal(await settled("formula", ".value"), "n(n−1)(n+1)6");
  await chooseForm("stirling");
  assert.match(await settled("formula", ".general"), /only for a plain power/);
  await submit("formula", { power: "k*k" });
  assert.equal(await settled("formula", ".value"), "(n+12)+2(n+13)");
});

test("a formula is copied as text or as LaTeX", async () => {
  await submit("formula", { power: "1" });
  await chooseForm("factored");
  assert.equal(await copied("#formula .copy-latex"), String.raw`\frac{n (n + 1)}{2}`);
  assert.equal(await copied("#formula .copy"), "n*(n + 1)/2");
  assert.equal(await page.textContent("#formula .copy-latex"), "Copy LaTeX");
  await chooseForm("expanded");
  await submit("formula", { power: "k*2^k" });
  assert.match(await copied("#formula .copy-latex"), /\\cdot 2\^\{n/);
  await submit("formula", { power: "400" });
  assert.match(await settled("formula", ".status"), /^Too long to typeset/);
  assert.match(await copied("#formula .copy-latex"), /^\\frac\{n\^\{401\}\}\{401\}/);
  assert.equal(await page.isVisible("#row .copy-latex"), false);
});

test("a term with no formula is sent to the Sum panel", async () => {
  await submit("formula", { power: "k!" });
  assert.match(await settled("formula", "#formula-power-error"), /Sum panel/);
});

const terms = () => page.locator("#row .steps li").allTextContents();

test("Stirling numbers make the sum, term by term", async () => {
  await submit("row", { power: "3", n: "4" });
  assert.equal(await settled("row", ".heading"), "Σ k! · s(3, k) · C(5, k+1), for k = 0 to 3");
  assert.deepEqual(await terms(), ["1 · 0 · 5 = 0", "1 · 1 · 10 = 10", "2 · 3 · 10 = 60", "6 · 1 · 5 = 30"]);
  assert.equal(await settled("row", ".total"), "1^3 + … + 4^3 = 100");
  assert.equal(await page.locator("#row .note").count(), 0);

  await submit("row", { power: "5", n: "2" });
  assert.equal(await settled("row", ".total"), "1^5 + 2^5 = 33");
  assert.deepEqual(await terms(), ["1 · 0 · 3 = 0", "1 · 1 · 3 = 3", "2 · 15 · 1 = 30"]);
  assert.match(await settled("row", ".note"), /k > 2 are 0/);

  await submit("row", { power: "0", n: "7" });
  assert.equal(await settled("row", ".total"), "1^0 + … + 7^0 = 7");
  assert.deepEqual(await terms(), ["1 · 1 · 8 = 8"]);
  assert.match(await settled("row", ".note"), /0\^0/);

  for (const power of ["0", "4"]) {
    await submit("row", { power, n: "0" });
    assert.equal(await settled("row", ".total"), "The empty sum = 0");
  }
});

test("long steps are shortened, and copied whole", async () => {
  let total = 0n;
  for (let k = 1n; k <= 1000n; k++) total += k ** 60n;
  await submit("row", { power: "60", n: "1e3" });
  assert.equal(await settled("row", ".gap"), "… 53 more terms …");
  assert.equal((await terms()).length, 8);
  await picture("steps");
  await page.click("#row .output:has(.steps) .unfold");
  assert.equal((await terms()).length, 61);
  const lines = (await copied("#row .output:has(.steps) .copy")).split("\n");
  assert.equal(lines.at(-1), `1^60 + … + 1000^60 = ${total}`);
  const products = lines.slice(1, -1).map((line) => BigInt(line.split(" = ").at(-1)));
  const added = products.reduce((sum, product) => sum + product);
  assert.equal(added, total);

  await submit("row", { power: "3", n: "10^5000" });
  assert.match(await settled("row", ".total"), / = 250+…0+ \(20,000\sdigits\)$/);
});

test("the row stands without its steps", async () => {
  const refusals = { "1.5": /fraction/, "-1": /0 or more/, "10^100000": /too large to show/, "10^10^10": /limit/, "": /^$/ };
  for (const [n, message] of Object.entries(refusals)) {
    await submit("row", { power: "30", n });
    assert.match(await settled("row", "#row-n-error"), message);
    assert.equal(await page.locator("#row li:visible").count(), 31);
    assert.equal(await page.locator("#row .steps").count(), 0);
  }
  await page.fill("#row-n", "bad");
  await page.selectOption("#row-form", "eulerian");
  assert.equal(await settled("row", "#row-n-error"), "");
  assert.equal(await page.isVisible("#row-n"), false);
  await page.selectOption("#row-form", "stirling");
});

test("long steps can be cancelled", async () => {
  await submit("row", { power: "2", n: "10^1500000" });
  await page.click("#row .cancel");
  assert.equal(await settled("row", ".status"), "Cancelled.");
  await submit("row", { power: "10", n: "10" });
  assert.equal(await settled("row", ".total"), "1^10 + … + 10^10 = 14914341925");
});

test("it fits a phone in every form", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await submit("sum", { n: "1,5" });
  await submit("formula", { power: "6" });
  for (let index = 0; index < (await page.locator("#formula option").count()); index++) {
    await page.selectOption("#formula-form", { index });
    assert.match(await settled("formula", ".value"), /n/);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
  await picture("phone");
});

/**
 * Opens the page in a tab of its own, at a phone's size, and waits for the first answers.
 * @param {string} [address]
 */
async function openPhone(address = origin) {
  const tab = await context.newPage();
  tab.on("pageerror", (error) => surprises.push(error.message));
  await tab.setViewportSize({ width: 360, height: 640 });
  // Then any scroll is over at once, so a test can tell that there was none.
  await tab.emulateMedia({ reducedMotion: "reduce" });
  await tab.goto(address);
  await idle(tab);
  return tab;
}

/** @param {import("playwright-core").Page} tab */
const idle = (tab) => tab.waitForFunction(() => document.querySelectorAll(".working[hidden]").length === 3);

/**
 * Whether all of an element is drawn within the screen. It runs in the page.
 * @param {string} selector
 */
function isOnScreen(selector) {
  const { top, bottom, height } = document.querySelector(selector).getBoundingClientRect();
  return height > 0 && top >= 0 && bottom <= innerHeight;
}

test("on a phone, an answer that was asked for glides onto the screen", async () => {
  const tab = await openPhone();
  assert.equal(await tab.evaluate(() => scrollY), 0);
  assert.equal(await tab.evaluate(isOnScreen, "#sum .value"), false);
  await tab.emulateMedia({ reducedMotion: "no-preference" });
  await tab.press("#sum-power", "Enter");
  await idle(tab);
  await tab.waitForFunction(isOnScreen, "#sum .answer");
  assert.ok(await tab.evaluate(isOnScreen, "#sum .value"));
  await tab.close();
});

test("with reduced motion, answers and errors are on the screen at once", async () => {
  const tab = await openPhone();
  const answerFor = async (/** @type {string} */ power) => {
    await tab.fill("#sum-power", power);
    await tab.press("#sum-power", "Enter");
    await idle(tab);
  };
  await answerFor("10^8");
  assert.ok(await tab.evaluate(isOnScreen, "#sum .general"));
  await answerFor("100");
  assert.ok(await tab.evaluate(isOnScreen, "#sum .value"));

  await tab.fill("#sum-power", "(");
  await tab.evaluate(() => document.querySelector("#sum [type=submit]").scrollIntoView());
  await tab.click("#sum [type=submit]");
  await idle(tab);
  assert.ok(await tab.evaluate(isOnScreen, "#sum-power-error"));
  await tab.close();
});

test("a slow job shows its progress, and does not pull back a reader who has left", async () => {
  const tab = await openPhone();
  await tab.fill("#sum-power", "100000");
  await tab.press("#sum-power", "Enter");
  await tab.waitForFunction(isOnScreen, "#sum .working");
  await tab.evaluate(() => {
    document.querySelector("#sum-power").value = "2";
    document.querySelector("#sum form").requestSubmit();
    document.querySelector("#row-power").focus();
  });
  await idle(tab);
  assert.ok(await tab.evaluate(isOnScreen, "#row-power"));
  await tab.close();
});

test("a reload and a link keep what was typed, and the history does not grow", async () => {
  const tab = await openPhone();
  assert.equal(tab.url(), origin);
  const visits = await tab.evaluate(() => history.length);
  await tab.fill("#sum-power", "k + 1");
  await tab.fill("#sum-n", "3");
  await tab.press("#sum-n", "Enter");
  await tab.selectOption("#formula-form", "factored");
  // This one is typed and never submitted.
  await tab.fill("#row-n", "");
  const link = `${origin}#sum-power=k%20%2B%201&sum-n=3&formula-form=factored&row-n=`;
  await tab.waitForFunction((link) => location.href === link, link);
  assert.equal(await tab.evaluate(() => history.length), visits);

  await tab.reload();
  await idle(tab);
  const other = await openPhone(link);
  assert.ok(await other.evaluate(isOnScreen, "#sum .value"));
  assert.ok(await tab.evaluate(isOnScreen, "#row .value"));
  for (const opened of [tab, other]) {
    assert.equal(await opened.inputValue("#sum-power"), "k + 1");
    assert.equal(await opened.textContent("#sum .value"), "9");
    assert.equal(await opened.inputValue("#formula-form"), "factored");
    assert.equal(await opened.inputValue("#row-n"), "");
    await opened.close();
  }
});

test("an address is only text, and what it does not know is ignored", async () => {
  const markup = '"><b id="marked">1</b>';
  const tab = await openPhone(`${origin}#sum-n=${encodeURIComponent(markup)}&row-form=nothing&panel=1&row-n=%E0%`);
  assert.equal(await tab.inputValue("#sum-n"), markup);
  assert.notEqual(await tab.textContent("#sum-n-error"), "");
  assert.equal(await tab.locator("#marked").count(), 0);
  assert.equal(await tab.inputValue("#row-form"), "stirling");
  assert.equal(await tab.locator("#row li").count(), 11);
  assert.ok(await tab.evaluate(isOnScreen, "#sum-n-error"));
  await tab.close();
});

test("a link shows the answer of its panel", async () => {
  for (const [panel, fields] of [["sum", "sum-power=9&sum-n=107"], ["row", "row-power=3&row-n=4"], ["formula", "formula-power=4"]]) {
    const tab = await openPhone(`${origin}#${fields}`);
    assert.ok(await tab.evaluate(isOnScreen, `#${panel} .value`), panel);
    await tab.close();
  }
});

test("an answer goes when its input changes, and only one button says that it was copied", async () => {
  await submit("sum", { power: "9", n: "107", from: "", modulus: "", digits: "" });
  await settled("sum", ".value");
  await copied("#sum .copy");
  await copied("#formula .copy");
  assert.equal(await page.textContent("#sum .copy"), "Copy");
  await page.fill("#sum-n", "108");
  assert.equal(await page.isVisible("#sum .value"), false);
  assert.equal(await page.textContent("#sum .status"), "");
});

test("notes and errors speak of the page", async () => {
  for (const [power, hasNote] of [["n^2", true], ["k*n", false], ["j^2", false], ["5n", false]]) {
    await submit("sum", { power, n: "4" });
    assert.equal(/n was taken as the index/.test(await settled("sum", ".status")), hasNote, power);
  }
  await submit("sum", { power: "1/k", modulus: "6" });
  assert.match(await settled("sum", "#sum-power-error"), /no inverse for this modulus/);
  await submit("sum", { power: "2$", modulus: "" });
  assert.match(await settled("sum", "#sum-power-error"), /a decimal such as 0.5, or a term/);
});

test("a failed download says to try again, and then that works", async () => {
  const offline = await browser.newContext();
  const tab = await offline.newPage();
  await offline.route("**/terms_*.wasm", (route) => route.abort());
  await tab.goto(`${origin}#sum-power=1/k&sum-n=2`);
  await tab.waitForSelector("#sum .general:has-text('try again')");
  await offline.unrouteAll();
  await tab.press("#sum-n", "Enter");
  await tab.waitForSelector("#sum .value:text-is('3/2')");
  await offline.close();
});

test("on a phone, a long formula wraps and a long label has room", async () => {
  const tab = await openPhone(`${origin}#formula-power=20&formula-form=factored&row-power=1500&row-n=2000`);
  const box = tab.locator("#formula .value");
  assert.ok(await box.evaluate(({ scrollWidth, clientWidth }) => scrollWidth <= clientWidth));
  await box.screenshot({ path: process.env.SCREENSHOTS && join(process.env.SCREENSHOTS, "factored.png") });
  const spare = await tab.locator("#row .steps ol").last().evaluate((list) => {
    const { font, paddingLeft } = getComputedStyle(list);
    const pen = Object.assign(document.createElement("canvas").getContext("2d"), { font });
    return parseFloat(paddingLeft) - pen.measureText(`${list.start + list.children.length - 1}:  `).width;
  });
  assert.ok(spare >= 0, String(spare));
  await tab.close();
});

test("a changed address applies in an open tab", async () => {
  const tab = await openPhone(`${origin}#sum-power=2&sum-n=10&sum-modulus=100`);
  assert.equal(await tab.textContent("#sum .value"), "85");
  await tab.goto(`${origin}#sum-power=k+1&sum-n=20`);
  await tab.waitForSelector("#sum .value:text-is('230')");
  assert.equal(await tab.inputValue("#sum-modulus"), "");
  await tab.goBack();
  await tab.waitForSelector("#sum .value:text-is('85')");
  assert.equal(await tab.inputValue("#sum-power"), "2");
  await tab.close();
});

test("it loads the plain modules only in a browser without vectors", async () => {
  assert.deepEqual([...new Set(modules.splice(0))], ["powers_simd_bg.wasm", "terms_simd_bg.wasm"]);
  await context.route("**/worker.js", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `WebAssembly.validate = () => false;${await response.text()}` });
  });
  await page.goto(origin);
  await submit("sum", { power: "3000", n: "10^6", modulus: "" });
  assert.match(await settled("sum", ".value"), /^333722509246880231601641636007/);
  await submit("sum", { power: "(2k-1)^3", n: "10" });
  assert.equal(await settled("sum", ".value"), "19900");
  assert.deepEqual([...new Set(modules)], ["powers_plain_bg.wasm", "terms_plain_bg.wasm"]);
});

test("idle connections do not hold up the server", async () => {
  const idlers = Array.from({ length: 12 }, () => connect(Number(new URL(origin).port), "127.0.0.1"));
  assert.equal((await fetch(`${origin}dom.js`)).status, 200);
  assert.equal((await fetch(`${origin}nothing.js`)).status, 404);
  for (const idler of idlers) idler.destroy();
});

test("nothing came from another host, and nothing went wrong", () => assert.deepEqual(surprises, []));
