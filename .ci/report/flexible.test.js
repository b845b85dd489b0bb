// The report on a flexible-grid plan with regenerators, against the plan file.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gridColours, text, withReport } from "./browser.js";
import { translucent } from "./networks.js";

const instance = translucent();
const segmentsOf = (path) => path.segments ?? [path];
const lengthOf = ({ links }) =>
  links.reduce((sum, id) => sum + instance.links.find((link) => link.id === id).length_km, 0);
const grouped = (number) => number.toLocaleString("en-GB");
const assertHas = (shown, words) => assert.ok(shown.includes(words), `no "${words}" in:\n${shown}`);

// A link is named after its ends, so two segments meet at the letter that they share.
function junctionsOf(path) {
  const segments = segmentsOf(path);
  return segments
    .slice(1)
    .map(({ links }, index) => [...links[0]].find((node) => segments[index].links.at(-1).includes(node)));
}

const nodesMarked = async (page, selector) => {
  const marked = await page
    .locator(selector)
    .evaluateAll((marks) => marks.map((mark) => mark.closest("[data-node]").dataset.node));
  return marked.map((node) => instance.nodes[node].id).sort();
};

async function openConnection(page, demand) {
  await page.getByRole("tab", { name: "Connections" }).click();
  await page.fill("#filter", demand);
  await page.locator("#items .row").click();
}

test("the map and the figures tell working regenerators from spare ones", () =>
  withReport(instance, [], async (page, plan) => {
    const working = plan.connections.flatMap(({ working }) => junctionsOf(working));
    const spare = plan.summary.regenerators - working.length;
    assert.ok(working.length > 0 && spare > 0);
    assertHas(await text(page, "#figures"), `${working.length} working, ${spare} spare`);
    assert.deepEqual(await nodesMarked(page, "#map .regenerators .working"), [...new Set(working)].sort());

    let spareShown = 0;
    for (const badge of await page.locator("#map .badge").all()) {
      const { id } = instance.nodes[await badge.getAttribute("data-node")];
      const counts = (await badge.locator("text").allTextContents()).map(Number);
      assert.equal(counts[0], working.filter((node) => node === id).length);
      spareShown += counts[1];
    }
    assert.equal(spareShown, spare);
    const paths = plan.connections.flatMap(({ working, backups }) => [working, ...backups]);
    const longest = Math.max(
      ...paths.map((path) => lengthOf({ links: segmentsOf(path).flatMap(({ links }) => links) })),
    );
    assertHas(await text(page, "#figures"), `Longest route\n${grouped(longest)} km`);
  }));

test("a connection shows its segments, and its availability as the command gives it", () =>
  withReport(instance, ["--cuts", "5"], async (page, plan, ask) => {
    const position = plan.connections.findIndex(({ backups }) => backups[0]?.segments);
    const { demand, working, backups } = plan.connections[position];
    await openConnection(page, demand);
    const details = await text(page, "#details");
    for (const segment of [working, backups[0]].flatMap(segmentsOf)) {
      const { wavelength, slots, mode } = segment;
      const centre = Number((191.3 + (wavelength + slots / 2) * 0.0125).toFixed(6));
      assertHas(details, `slots ${wavelength}–${wavelength + slots - 1}`);
      assertHas(details, `${grouped(lengthOf(segment))} km, mode ${mode}, ${centre} THz`);
    }
    assertHas(details, `Regenerated at ${junctionsOf(backups[0]).join(", ")}`);
    assert.deepEqual(await nodesMarked(page, "#map .regenerators .spare"), junctionsOf(backups[0]).sort());

    const { connections } = ask("availability", "--cuts", "5");
    const minutesIn = (shown) => Number(shown.match(/down ([\d,.]+) minutes/)[1].replace(",", ""));
    assert.ok(Math.abs(minutesIn(details) / connections[position].minutes_a_year - 1) < 0.005);
    const worst = Math.max(...connections.map(({ minutes_a_year: minutes }) => minutes));
    assert.ok(Math.abs(minutesIn(await text(page, "#availability li:first-child")) / worst - 1) < 0.005);
    assertHas(await text(page, "#input"), "5 cuts a year");
  }));

test("the grid draws a block over all of its slots, and each of them opens its connection", () =>
  withReport(instance, [], async (page, plan) => {
    const { demand, working } = plan.connections.find(({ working }) => working.segments);
    const { links, wavelength, slots } = working.segments[1];
    // The grid has 200 pixels of labels and 18 of ruler, and 19 pixels for each link.
    const cell = Math.floor(((await page.locator("#grid").boundingBox()).width - 220) / instance.wavelengths);
    const [left, y] = [200 + cell * wavelength, 18 + 19 * instance.links.findIndex(({ id }) => id === links[0]) + 3];
    const block = [...Array(cell * slots - 1).fill("0072b2"), "ffffff"];
    assert.deepEqual(await gridColours(page, { x: left, y }, block.length), block);
    await page.locator("#grid-canvas").click({ position: { x: left + cell * slots - 3, y } });
    assertHas(await text(page, "#details"), `Demand ${demand}`);
  }));

test("a wide spectrum fits into view, until that is switched off", () =>
  withReport({ ...instance, wavelengths: 2000 }, [], async (page) => {
    const scrolls = () => page.locator("#grid").evaluate((grid) => grid.scrollWidth > grid.clientWidth);
    await page.getByLabel("Fit the whole spectrum").waitFor();
    assert.equal(await scrolls(), false);
    await page.getByLabel("Fit the whole spectrum").uncheck();
    assert.equal(await scrolls(), true);
  }));
