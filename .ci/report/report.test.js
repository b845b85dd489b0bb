// Uses the report as a person would, and compares what it shows with the plan file.

import assert from "node:assert/strict";
import { test } from "node:test";
import { clickOnMap, gridColours, tally, text, withReport } from "./browser.js";

// A square with a diagonal, a parallel link, a duct, and a node that hangs on a bridge.
function square(named = (name) => name) {
  const places = { A: [0, 0], B: [4, 0], C: [4, 3], D: [0, 3], E: [6, 4] };
  const wanted = ["AB", "AC", "AD", "BD", "CA", "DB", "AE"];
  return {
    name: named("square"),
    wavelengths: 8,
    nodes: Object.entries(places).map(([id, [x, y]]) => ({ id: named(id), x, y })),
    links: ["AB", "AB2", "BC", "CD", "DA", "AC", "CE"].map((id) => ({
      id: named(id),
      ends: [named(id[0]), named(id[1])],
    })),
    risks: [{ id: named("river"), links: [named("AC"), named("DA")], ends: [named("A"), named("ford")] }],
    demands: wanted.map((id) => ({ id: named(`d${id}`), from: named(id[0]), to: named(id[1]) })),
  };
}
const [DUCT, FIRST_NODE] = [7, 8];

const cutBy = (plan, links) =>
  plan.connections.filter(({ working }) => working.links.some((link) => links.includes(link)));
const sorted = (names) => [...new Set(names)].sort();
const focused = (page) => page.evaluate(() => document.activeElement.dataset.failure ?? document.activeElement.id);

async function drawn(page, instance, kind) {
  const links = await page
    .locator(`#map .passive path.${kind}`)
    .evaluateAll((paths) => paths.map((path) => path.dataset.link));
  return sorted(links.map((link) => instance.links[link].id));
}

test("the figures and the blocked demands are the plan's", () =>
  withReport(square(), ["--bound"], async (page, plan) => {
    const figures = await text(page, "#figures");
    assert.match(figures, /6 of 7\s+1 blocked/);
    assert.match(figures, new RegExp(`Wavelength-links\\s+${plan.summary.wavelength_links}\\s`));
    const { cost, lower_bound: bound } = plan.summary;
    assert.match(figures, new RegExp(`Gap\\s+${((100 * (cost - bound)) / cost).toFixed(2)}%\\s.*lower bound ${bound}`));
    const blocked = await text(page, "#blocked");
    assert.ok(
      ["dAE", plan.blocked[0].reason, plan.blocked[0].detail].every((part) => blocked.includes(part)),
      blocked,
    );
  }));

test("a click fails each link and the duct, and shows the backups that take over", () =>
  withReport(square(), [], async (page, plan) => {
    const instance = square();
    const failures = [...instance.links.map(({ id }) => [id]), instance.risks[0].links];
    for (const [failure, links] of failures.entries()) {
      await clickOnMap(page, failure);
      const hit = cutBy(plan, links);
      assert.deepEqual(await tally(page), [hit.length, 0, 6 - hit.length]);
      assert.deepEqual(await drawn(page, instance, "cut"), sorted(links));
      assert.deepEqual(await drawn(page, instance, "spare"), sorted(hit.flatMap(({ backups }) => backups[0].links)));
      assert.equal(await page.locator("#switched .row").count(), hit.length);
    }
    assert.equal(await text(page, "#details h2"), "Duct river fails");
    await clickOnMap(page, DUCT);
    assert.ok(await page.locator("#browser").isVisible());
  }));

test("a failed node and a failed bridge lose connections, with the cause", () =>
  withReport(square(), ["--best-effort"], async (page) => {
    await clickOnMap(page, FIRST_NODE + 4);
    assert.deepEqual(await tally(page), [0, 1, 6]);
    assert.match(await text(page, "#lost"), /A → E[^]*starts or ends at this node/);
    await clickOnMap(page, 6);
    assert.match(await text(page, "#lost"), /A → E[^]*no backup/);
    assert.match(await text(page, "#exposed"), /A → E[^]*Link CE/);
  }));

test("a click on a connection, or on one of its channels, shows its two paths", () =>
  withReport(square(), [], async (page, plan) => {
    const instance = square();
    const { working, backups } = plan.connections.find(({ demand }) => demand === "dAC");
    const showsPaths = async () => {
      assert.deepEqual(await drawn(page, instance, "working"), sorted(working.links));
      assert.deepEqual(await drawn(page, instance, "backup"), sorted(backups[0].links));
      assert.match(
        await text(page, "#details"),
        new RegExp(`Demand dAC[^]*Backup on wavelength ${backups[0].wavelength}`),
      );
    };
    await page.getByRole("tab", { name: "Connections" }).click();
    await page.fill("#filter", "dac");
    await page.locator("#items .row").click();
    await showsPaths();
    await page.getByRole("button", { name: "Back" }).click();

    // The grid has 200 pixels of labels and 18 of ruler, then cells of 28 by 8 and 19 pixels for each link.
    const link = instance.links.findIndex(({ id }) => id === working.links[0]);
    const way = instance.links[link].ends.indexOf("A");
    const position = { x: 200 + 28 * working.wavelength + 10, y: 18 + 19 * link + 8 * way + 3 };
    assert.deepEqual(await gridColours(page, position, 1), ["0072b2"]);
    await page.locator("#grid-canvas").click({ position });
    await showsPaths();
  }));

test("the keyboard alone works the map, the lists and the grid", () =>
  withReport(square(), [], async (page, plan) => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const tabTo = async (id) => {
      for (let presses = 0; (await focused(page)) !== id; presses++) {
        assert.ok(presses < 30, `Tab never reaches ${id}`);
        await press("Tab");
      }
    };
    await press("Tab", "Enter");
    assert.equal(await text(page, "#details h2"), "Link AB fails");
    await press("Escape", "ArrowLeft", "Space");
    assert.equal(await text(page, "#details h2"), "Node A fails");
    await press("Escape");

    await tabTo("filter");
    await press("Shift+Tab", "ArrowRight", "Tab", "Tab", "Enter");
    assert.equal(await text(page, "#details h2"), "Duct river fails");
    await press("Tab", "Enter");
    assert.match(await text(page, "#details"), /Working path/);
    await press("Escape");
    assert.equal(await text(page, "#details h2"), "Duct river fails");
    await press("Escape");
    assert.match(await page.locator(":focus").innerText(), /^river/);

    const { demand, working } = plan.connections.find(({ demand }) => demand === "dAB");
    await tabTo("grid");
    await press(
      ...Array(working.wavelength).fill("ArrowRight"),
      ...Array(working.links[0] === "AB" ? 0 : 2).fill("ArrowDown"),
    );
    assert.match(await text(page, "#channel"), new RegExp(`${demand} \\(working\\)`));
    await press("Enter");
    assert.match(await text(page, "#details"), new RegExp(`Demand ${demand}`));
  }));

test("a second failure comes by Shift or by the button, and goes first", () =>
  withReport(square(), [], async (page) => {
    const heading = () => text(page, "#details h2");
    await clickOnMap(page, 0);
    await page.keyboard.down("Shift");
    await clickOnMap(page, DUCT);
    await page.keyboard.up("Shift");
    assert.equal(await heading(), "Link AB fails, then Duct river");
    assert.deepEqual(await drawn(page, square(), "cut"), ["AB", "AC", "DA"]);
    await page.locator("#details .row").first().click();
    await page.keyboard.press("Escape");
    assert.equal(await heading(), "Link AB fails, then Duct river");
    await page.keyboard.press("Escape");
    assert.equal(await heading(), "Link AB fails");

    await page.getByRole("button", { name: "Add a second failure" }).click();
    await clickOnMap(page, 2);
    assert.equal(await heading(), "Link AB fails, then Link BC");
    await clickOnMap(page, 0);
    assert.equal(await heading(), "Link BC fails");
    await page.locator('[data-failure="3"]').press("Shift+Enter");
    assert.equal(await heading(), "Link BC fails, then Link CD");
  }));

test("the warnings and assumptions of the input are listed, and why there is no availability", () =>
  withReport("from,to,<u>colour\nA,B,red\nB,C,red\nC,A,blue\n", ["--traffic", "uniform"], async (page) => {
    assert.match(await text(page, "#about"), /1 warning about the input/);
    assert.match(await text(page, "#input"), /not used: `<u>colour`\s+warning[^]*no risks that links share\s+assumed/);
    assert.match(await text(page, "#availability"), /Not known: link "A-B" has neither/);
  }));

test("names that look like markup stay text", async () => {
  const named = (name) => `${name}</script><!--<script><u id="markup" onclick='x'>&amp;"\\\u2028\${0}`;
  for (const flags of [[], ["--best-effort"]]) {
    await withReport(square(named), flags, async (page) => {
      assert.equal(await page.locator("h1").textContent(), named("square"));
      assert.ok((await page.locator("#problems").textContent()).includes(named("CE")));
      for (const [failure, name] of [
        [0, "AB"],
        [DUCT, "river"],
        [FIRST_NODE, "A"],
      ]) {
        await clickOnMap(page, failure);
        assert.ok((await page.locator("#details h2").textContent()).includes(named(name)));
        assert.equal(await page.locator("u").count(), 0);
      }
      await page.locator("#lost .row").first().click();
      await page.locator("#grid").focus();
      assert.deepEqual([await page.locator("u").count(), await page.locator("script").count()], [0, 2]);
    });
  }
});

test("a network with no link and no demand has a report", () =>
  withReport({ nodes: [{ id: "alone" }], links: [] }, [], async (page) => {
    await clickOnMap(page, 0);
    assert.deepEqual(await tally(page), [0, 0, 0]);
  }));

test("10,000 connections on an automatic layout need few elements", () => {
  const [side, count] = [12, 144];
  const nodes = Array.from({ length: count }, (_, index) => ({ id: `N${index}` }));
  const neighbours = (index) => [(index + 1) % side ? index + 1 : count, index + side].filter((other) => other < count);
  const links = nodes.flatMap(({ id }, index) =>
    neighbours(index).map((other) => ({ id: `${id}-${other}`, ends: [id, `N${other}`] })),
  );
  const demands = Array.from({ length: 10_000 }, (_, index) => ({
    id: `d${index}`,
    from: `N${index % count}`,
    to: `N${(index + 1 + 2 * Math.floor(index / count)) % count}`,
  }));
  return withReport({ nodes, links, demands }, ["--protection", "dedicated"], async (page, plan) => {
    assert.match(await text(page, "#figures"), /10,000 of 10,000/);
    await clickOnMap(page, 130);
    const hit = cutBy(plan, [links[130].id]).length;
    assert.ok(hit > 100);
    assert.deepEqual(await tally(page), [hit, 0, 10_000 - hit]);
    await page.locator("#switched .more").click();
    assert.equal(await page.locator("#switched .row").count(), Math.min(hit, 200));
    await page.keyboard.press("Escape");
    await page.getByRole("tab", { name: "Connections" }).click();
    assert.ok((await page.locator("*").count()) < 4000);
    await page.fill("#filter", "d9999");
    await page.locator("#items .row").click();
    assert.match(await text(page, "#details"), /Demand d9999/);
  });
});
