// The report of an audit.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { saved, text, withPage } from "./browser.js";

const links = "id,from,to,km,duct\nAB,A,B,10,bridge\nBC,B,C,10,\nAC,A,C,10,bridge\nAD,A,D,10,\nDB,D,B,10,\n";
const circuits =
  "circuit,Gbit/s,route,backup route,wavelength\nbank,400,A B,A C B,0\nweb,10,A B,,0\ngap,10,C D,,1\n";

test("it leads with the guilty duct, and lists the clashes and faults", async () => {
  const report = saved("audit.html", "");
  const command = ["audit", saved("links.csv", links), saved("circuits.csv", circuits), "--report", report];
  assert.equal(spawnSync(process.env.LIGHTPATH, command).status, 1);
  await withPage(report, async (page) => {
    assert.match(await text(page, "#figures"), /most by .*bridge/);
    assert.match(await text(page, "#items .row"), /bridge[^]*drops 1 protected circuit, 400 Gbit\/s/);
    assert.equal(await page.locator("#map .guilty").count(), 1);
    assert.match(await text(page, "#blocked"), /bank \(working.*\) and web[^]*gap/);
    await page.locator("#items .row").click();
    assert.match(await text(page, "#panel"), /bank/);
  });
});
