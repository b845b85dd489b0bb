// Plans an instance with the command line, and opens its report.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const args = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
const folder = mkdtempSync(join(tmpdir(), "lightpath-report-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

// Writes text or JSON, and returns its path.
export function saved(name, contents) {
  writeFileSync(join(folder, name), typeof contents === "string" ? contents : JSON.stringify(contents));
  return join(folder, name);
}

// Runs `check` on the page, the plan file, and a function that gives what another command says of that plan in JSON.
export async function withReport(instance, flags, check) {
  const input = saved(
    "instance",
    typeof instance === "string" ? instance : { format: "lightpath-instance/1", ...instance },
  );
  const [planFile, report] = ["plan.json", "plan.html"].map((name) => join(folder, name));
  const command = ["plan", input, "-o", planFile, "--report", report, "--algorithm", "greedy", ...flags];
  const run = spawnSync(process.env.LIGHTPATH, command, { encoding: "utf8" });
  assert.ok([0, 3].includes(run.status), run.stderr ?? run.error);

  const ask = (command, ...more) =>
    JSON.parse(execFileSync(process.env.LIGHTPATH, [command, input, planFile, "--json", ...more], { stdio: "pipe" }));

  await withPage(report, (page) => check(page, JSON.parse(readFileSync(planFile, "utf8")), ask));
}

// Runs `check` on a report, which must fetch nothing and raise no error.
export async function withPage(report, check) {
  const page = await browser.newPage({ viewport: { width: 1300, height: 800 }, offline: true });
  const [url, faults] = [pathToFileURL(report).href, []];
  page.on("request", (request) => request.url() === url || faults.push(`fetched ${request.url()}`));
  page.on("pageerror", (error) => faults.push(error.stack));
  // A fetch that the page's own policy stops shows up here.
  page.on("console", (message) => faults.push(message.text()));
  try {
    await page.goto(url);
    assert.deepEqual(faults, []);
    await check(page);
    assert.deepEqual(faults, []);
  } finally {
    await page.close();
  }
}

// Clicks with the mouse on a link, duct or node, which are numbered in that order.
export async function clickOnMap(page, failure) {
  const { x, y } = await page.locator(`[data-failure="${failure}"] > :first-child`).evaluate((shape) => {
    const isLink = shape.classList.contains("halo");
    const [box, map] = [shape, shape.ownerSVGElement].map((element) => element.getBoundingClientRect());
    if (!isLink) return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    const middle = shape.getPointAtLength(shape.getTotalLength() / 2);
    return { x: map.x + middle.x, y: map.y + middle.y };
  });
  await page.mouse.click(x, y);
}

export const text = (page, selector) => page.locator(selector).innerText();
export const tally = async (page) =>
  (await page.locator(".tally b").allInnerTexts()).map((count) => Number(count.replaceAll(",", "")));

// The colours of so many pixels of the grid, from a point to the right, each as `rrggbb`.
export const gridColours = (page, position, width) =>
  page.locator("#grid-canvas").evaluate(
    (canvas, { x, y, width }) => {
      const bytes = [...canvas.getContext("2d").getImageData(x, y, width, 1).data];
      const digits = bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
      return digits.match(/.{8}/g).map((pixel) => pixel.slice(0, 6));
    },
    { ...position, width },
  );
